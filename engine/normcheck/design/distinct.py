"""Finds the different entries of a long column, so that each is read only once."""

from collections import defaultdict
from functools import reduce
from itertools import count, pairwise
from operator import or_
from typing import Any, NamedTuple

import numpy as np

from normcheck.evaluate.places import pick

_BLOCK = 32_768  # entries that are worked on at a time, within the processor's cache
_HASH_BITS = 14
_HASHES = 1 << _HASH_BITS
_POLARS_TEXT = ("String", "Categorical", "Enum")
_MIXER = np.uint64(0x9E3779B97F4A7C15)


class Distinct(NamedTuple):
    entries: dict[int, Any]  # by their numbers
    numbers: Any  # of each cell's entry


def of_objects(cells: list[Any]) -> Distinct:
    """Raises TypeError if a cell cannot be hashed."""
    found: dict[Any, int] = defaultdict(count().__next__)
    numbers = np.fromiter(map(found.__getitem__, cells), np.int32, len(cells))
    return Distinct(dict(enumerate(found)), numbers)


def is_polars_text(typed: Any) -> bool:
    return hasattr(typed, "to_physical") and type(getattr(typed, "dtype", None)).__name__ in _POLARS_TEXT


def of_polars(series: Any) -> Distinct:
    import polars

    if series.dtype == polars.String:
        series = series.cast(polars.Enum(series.unique().drop_nulls()))
    numbers, words = series.to_physical(), series.head(_BLOCK).unique().drop_nulls()
    if len(words) <= (numbers.max() or 0) - (numbers.min() or 0):  # so the first rows may not hold them all
        words = series.unique().drop_nulls()
    entries = dict(zip(words.to_physical().to_list(), words.to_list(), strict=True))
    if series.null_count():
        absent = max(entries, default=0) + 1
        numbers, entries[absent] = numbers.cast(polars.Int64).fill_null(absent), None
    return Distinct(entries, numbers.to_numpy())


def of_strings(array: Any) -> Distinct:
    """For numpy's strings of a fixed width, whose characters take four bytes but seldom need them."""
    cells = np.ravel(array)
    return next(filter(None, (_of_packed(cells, narrow) for narrow in (np.uint8, np.uint16, np.uint32))))


def _of_packed(cells: Any, narrow: Any) -> Distinct | None:
    """An entry's number is its hash, unless another has that. None if a character does not fit the narrow type."""
    numbers, found = np.empty(len(cells), np.int32), dict[str, int]()
    owners: Any = None  # for each hash the packed entry that has it
    is_owned = np.zeros(_HASHES, bool)
    # The first block is short, since all of its cells go the slow way.
    for start, end in pairwise([0, *range(_BLOCK // 128, len(cells), _BLOCK), len(cells)] if len(cells) else []):
        block = cells[start:end]
        if block.view(np.uint32).max() > np.iinfo(narrow).max:
            return None
        lanes = _packed(block, narrow)
        hashes = _hashes(lanes)
        numbers[start:end] = hashes
        if owners is None:
            owners = np.zeros((len(lanes), _HASHES), np.uint64)
            owners[-1, 0] = 1  # a free hash holds what cannot have it: zeros have the hash 0, and this has not
        is_new = reduce(or_, (pick(own, hashes) != lane for own, lane in zip(owners, lanes, strict=True)))
        new = np.flatnonzero(is_new)
        words = block[new].tolist()
        for word, place in dict(zip(words, new.tolist(), strict=True)).items():
            if word not in found and is_owned[hashes[place]]:
                found[word] = _HASHES + len(found)
            elif word not in found:
                found[word] = number = int(hashes[place])
                is_owned[number], owners[:, number] = True, [lane[place] for lane in lanes]
        numbers[start + new] = [found[word] for word in words]
    return Distinct({number: word for word, number in found.items()}, numbers)


def _packed(block: Any, narrow: Any) -> list[Any]:
    """Each entry as a few numbers of eight bytes."""
    size = block.itemsize // 4 * np.dtype(narrow).itemsize
    packed = np.empty(len(block) * size + 8, np.uint8)
    packed[:-8].view(narrow)[:] = block.view(np.uint32)
    lanes = [np.ndarray(len(block), "<u8", packed, start, (size,)) for start in range(0, size, 8)]
    if size % 8:
        lanes[-1] = lanes[-1] & np.uint64(256 ** (size % 8) - 1)
    return lanes


def _hashes(lanes: list[Any]) -> Any:
    mixed = lanes[0] * _MIXER
    for lane in lanes[1:]:
        mixed ^= mixed >> np.uint64(32)
        mixed += lane
        mixed *= _MIXER
    mixed >>= np.uint64(64 - _HASH_BITS)
    return mixed.view(np.int64)
