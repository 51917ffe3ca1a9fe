"""A member's largest forces under each combination, for the checks of the whole member."""

from collections.abc import Iterator
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from normcheck.forces.batches import Batch, padded
from normcheck.forces.rows import M_Y, M_Z, N
from normcheck.rules import tree
from normcheck.rules.guards import bare
from normcheck.rules.model import Ruleset

REVERSALS = ((M_Y,), (M_Z,), (M_Y, M_Z))
_EVEN = ("abs", "square", "hypot")


class Envelope(NamedTuple):
    """Arrays of elements by cases. A combination is two cases, one with each extreme of the axial force."""

    largest: Any  # (6, ...): each force's extreme of the greater size
    other: Any  # its other extreme
    rows: Any  # a row of that combination


def envelope(batch: Batch) -> Envelope:
    """Less compression may be worse than more, as when it makes an eccentricity larger; so both extremes are kept."""
    starts = batch.combination_starts()
    low, high = _extremes(batch.forces, starts)
    places = padded(np.bincount(batch.owners[starts]))
    is_high = high >= -low
    largest, other = (np.where(is_high, *ends).take(places, axis=1) for ends in ((high, low), (low, high)))
    if (largest[N] == other[N]).all():
        return Envelope(largest, other, starts[places])
    twice = np.concatenate([largest, largest], axis=-1)
    twice[N, :, places.shape[1] :] = other[N]
    return Envelope(twice, np.concatenate([other, other], axis=-1), np.tile(starts[places], 2))


def _extremes(forces: Any, starts: Any) -> tuple[Any, Any]:
    size = forces.shape[1] // len(starts)
    if size > 16 or (np.diff(starts, append=forces.shape[1]) != size).any():
        return np.minimum.reduceat(forces, starts, axis=1), np.maximum.reduceat(forces, starts, axis=1)
    low, high = forces[:, ::size].copy(), forces[:, ::size].copy()  # far quicker for a few stations each
    for station in range(1, size):
        np.minimum(low, forces[:, station::size], out=low)
        np.maximum(high, forces[:, station::size], out=high)
    return low, high


@lru_cache(maxsize=16)
def sign_readers(ruleset: Ruleset) -> dict[str, set[str]]:
    """For each fact from the table, the symbols that may come out otherwise when its sign is reversed."""
    readers: dict[str, set[str]] = {fact: set() for fact in ruleset.forces}
    for name, symbol in ruleset.symbols.items():
        for read in _read_with_sign(symbol.body):
            if read in readers:
                readers[read].add(name)
    return readers


def _read_with_sign(body: tree.Node) -> Iterator[str]:
    waiting, seen = [body], set[object]()
    while waiting:
        node = waiting.pop()
        if isinstance(node, tree.Reference | tree.Ask):
            yield node.name
        if isinstance(node, tree.Apply) and _is_even(node):
            waiting += [each for each in node.operands if not isinstance(bare(each), tree.Reference)]
        else:
            waiting += node.children()
        if isinstance(node, tree.Root):
            waiting += node.sides
        elif isinstance(node, tree.Lookup):
            waiting += [formula.node for formula in node.cell_formulas.values()]
        elif isinstance(node, tree.Call) and node.function not in seen:
            seen.add(node.function)
            waiting += [node.function.body, *(formula.node for formula in node.function.steps.values())]


def _is_even(node: tree.Apply) -> bool:
    last = bare(node.operands[-1])
    is_zero = isinstance(last, tree.Constant) and last.value == 0
    return node.function in _EVEN or (node.function in ("==", "!=") and is_zero)
