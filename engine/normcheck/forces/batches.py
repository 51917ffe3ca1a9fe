"""Lays elements and their rows out for the evaluator: facts of shape (elements, 1), forces (elements, rows)."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from normcheck.design.model import Element
from normcheck.design.supplying import supplied_rows
from normcheck.evaluate.columns import Supplied
from normcheck.forces.rows import COMBINATION, M_Y, M_Z, V_Y, V_Z, Rows, X
from normcheck.forces.sorting import order_of
from normcheck.rules.model import Ruleset

CELLS = 65_536  # rows in a batch, with its padding
_WORTH_APART = 12_000  # rows from which like elements are quicker in a batch of their own
_MIXER = np.arange(1, X + 1, dtype=np.uint64) * np.uint64(0x9E3779B97F4A7C16) + np.uint64(1)


def likeness(element: Element) -> tuple[str, str, str]:
    """Elements that agree in the first two parts take the same branches of the rules, or nearly."""
    symbols, choices, entries = element.ruleset.symbols, [], []
    for name, value in sorted(element.given.items()):
        accepted = symbols[name].input
        is_entry = accepted is not None and accepted.catalogue is not None
        choices.append((name, value if isinstance(value, bool | str) and not is_entry else None))
        entries += [value] * is_entry
    return element.ruleset.id, repr(choices), repr(entries)


def spans(likenesses: Sequence[tuple[str, str, str]], counts: Sequence[int]) -> Iterator[tuple[int, int]]:
    """Cuts the elements, sorted by likeness, into batches."""
    first = height = width = rows = 0
    for place, count in enumerate(counts):
        cells = (height + 1) * max(width, count)
        own, before = likenesses[place], likenesses[place - 1]
        is_unlike = own[0] != before[0] or (own[1] != before[1] and rows >= _WORTH_APART)
        if height and (is_unlike or cells > min(CELLS, 2 * (rows + count) + _WORTH_APART)):
            yield first, place
            height = width = rows = 0
        if count:
            first = first if height else place
            height, width, rows = height + 1, max(width, count), rows + count
    if height:
        yield first, len(counts)


def padded(counts: Any) -> Any:
    """For runs of these lengths, a row of places for each. A short run repeats its last, which changes no extreme."""
    return (counts.cumsum() - counts)[:, None] + np.minimum(np.arange(counts.max()), counts[:, None] - 1)


class Digest(NamedTuple):
    """Of an element's rows. Neither part changes with their order, units or labels."""

    forces: int
    grouping: int  # which rows share a combination; 0 if none joins rows that differ


@dataclass(slots=True)
class Batch:
    ruleset: Ruleset
    elements: list[Element]
    facts: dict[str, Supplied]
    counts: Any  # of each element's rows
    owners: Any  # each row's element
    forces: Any  # (6, rows), sorted by element and combination, in the axes of each element's section
    table: Rows  # the same rows as they were read
    order: Any  # each row's place in `table`

    @classmethod
    def of(cls, elements: list[Element], owners: Any, rows: Rows) -> "Batch":
        """`owners` are places in `elements`, of which some may have no rows."""
        counts = np.bincount(owners, minlength=len(elements))
        elements = [element for element, count in zip(elements, counts, strict=True) if count]
        order = order_of(rows.keys[:, COMBINATION])
        order = order[order_of(owners[order])]
        counts = counts[counts > 0]
        owners = np.repeat(np.arange(len(elements)), counts)
        forces = np.ascontiguousarray(rows.numbers.take(order, axis=0)[:, :X].T)
        quarters = np.array([(element.turn or 0) // 90 for element in elements])
        for quarter in range(int(quarters.max())):
            turned = quarters[owners] > quarter
            for y, z in ((V_Y, V_Z), (M_Y, M_Z)):
                forces[y, turned], forces[z, turned] = forces[z, turned], -forces[y, turned]
        ruleset = elements[0].ruleset
        facts = supplied_rows([element.given for element in elements], ruleset)
        return cls(ruleset, elements, facts, counts, owners, forces, rows, order)

    @property
    def starts(self) -> Any:
        return self.counts.cumsum() - self.counts

    def combination_starts(self) -> Any:
        """The first row of each combination of each element."""
        combinations = self.table.keys[:, COMBINATION].take(self.order)
        return np.flatnonzero(np.append(True, (np.diff(combinations) != 0) | (np.diff(self.owners) != 0)))

    def digests(self) -> list[Digest]:
        """For each element. Stamps in users' files rest on these numbers, so the arithmetic must not change."""
        mixed = np.zeros(len(self.owners), np.uint64)
        for force, factor in zip(self.forces, _MIXER, strict=True):
            with np.errstate(over="ignore"):
                mixed += (force + 0.0).astype(np.float32).view(np.uint32) * factor
            mixed ^= mixed >> np.uint64(29)
        starts = self.combination_starts()
        combinations = _scrambled(np.add.reduceat(_scrambled(mixed), starts))
        combinations[np.minimum.reduceat(mixed, starts) == np.maximum.reduceat(mixed, starts)] = 0
        groupings = np.add.reduceat(combinations, starts.searchsorted(self.starts))
        return list(map(Digest, np.add.reduceat(mixed, self.starts).tolist(), groupings.tolist()))


def _scrambled(numbers: Any) -> Any:
    """SplitMix64. Without it, a sum of sums would be the same however the rows were grouped."""
    numbers = numbers + np.uint64(0x9E3779B97F4A7C15)
    for shift, factor in ((30, 0xBF58476D1CE4E5B9), (27, 0x94D049BB133111EB)):
        numbers ^= numbers >> np.uint64(shift)
        numbers *= np.uint64(factor)
    return numbers ^ (numbers >> np.uint64(31))
