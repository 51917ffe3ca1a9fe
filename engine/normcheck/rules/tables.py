"""A table as the evaluator reads it, and the index that finds rows for whole columns at once."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from normcheck import limits
from normcheck.errors import Invalid, RuleError
from normcheck.language.bands import Band, margin
from normcheck.rules.kinds import Type
from normcheck.rules.sources import Remarks
from normcheck.texts import Text


def _unchanged(x: Any) -> Any:
    return x


Match = tuple[Band, ...] | None  # what a key cell accepts; None is "*". A word is the band of its code
SCALES: dict[str | None, tuple[Callable[[Any], Any], Callable[[Any], Any]]] = {
    None: (_unchanged, _unchanged),
    "log": (np.log, np.exp),
    "reciprocal": (np.reciprocal, np.reciprocal),
    "square": (np.square, np.sqrt),
}
DEAD, START = 0, 1


@dataclass(slots=True)
class Key:
    name: str
    kind: str
    unit: str
    type: Type
    is_column: bool
    matches: list[Match]  # one for each row, or each column
    labels: list[Any]  # the same, as written
    hold_below: bool = False
    hold_above: bool = False
    convention: Text | None = None
    scale: str | None = None
    instead_of: str | None = None


class Result(NamedTuple):
    name: str
    unit: str
    type: Type


class Level(NamedTuple):
    """One key's step. Edges cut the key's line into slots: even ones between nodes, odd ones on a node.

    The arrays are indexed by group * slots + slot, a group being the rows that the earlier keys leave.
    """

    edges: NDArray[np.float64]
    low: NDArray[np.intp]
    high: NDArray[np.intp]
    origin: NDArray[np.float64]
    slope: NDArray[np.float64]
    held: NDArray[np.bool_]
    needed: NDArray[np.bool_]  # by group: whether this key makes a difference there


class Index(NamedTuple):
    levels: list[Level]
    lines: NDArray[np.intp]  # the row or column of each final group


@dataclass(slots=True, eq=False)
class Table:
    name: str
    about: Text | None
    clause: str
    file: str
    remarks: Remarks
    keys: list[Key]
    results: list[Result]  # one, named "", unless the table has `results`
    cells: NDArray[np.float64]  # SI numbers or codes; NaN where empty or a formula
    formulas: dict[tuple[int, int], str]
    cell_remarks: dict[tuple[int, int], Remarks]
    scale: str | None
    indexes: dict[tuple[int, ...], Index] = field(default_factory=dict)

    def index(self, keys: tuple[int, ...]) -> Index:
        if keys not in self.indexes:
            try:
                with np.errstate(all="ignore"):
                    self.indexes[keys] = _index([self.keys[key] for key in keys])
            except Invalid as fault:
                raise RuleError(fault.at(self.file, key=f"table.{self.name}")) from None
        return self.indexes[keys]


def _index(keys: list[Key]) -> Index:
    groups: list[tuple[int, ...]] = [(), tuple(range(len(keys[0].matches))) if keys else (0,)]
    levels = []
    for key in keys:
        level, groups = _level(key, groups)
        levels.append(level)
    return Index(levels, np.array([group[0] if group else 0 for group in groups]))


def _level(key: Key, groups: list[tuple[int, ...]]) -> tuple[Level, list[tuple[int, ...]]]:
    nodes = sorted({end for match in key.matches for band in match or () for end in band[:2]})
    slot_of = {node: 2 * i + 1 for i, node in enumerate(nodes)}
    slots = 2 * len(nodes) + 1
    if max(len(groups), sum(map(len, groups)) if key.kind == "band" else 0) * slots > limits.TABLE_INDEX_CELLS:
        raise Invalid("the table is larger than the limit")
    shape = (len(groups), slots)
    low, high = np.zeros(shape, np.intp), np.zeros(shape, np.intp)
    origin, slope, held = np.zeros(shape), np.zeros(shape), np.zeros(shape, bool)
    numbers: dict[tuple[int, ...], int] = {(): DEAD}
    for group, lines in enumerate(groups):
        anything = [line for line in lines if key.matches[line] is None]
        found: dict[int, set[int]] = {}
        for line in lines:
            for band in key.matches[line] or ():
                for slot in range(slot_of[band.low] + (not band.with_low), slot_of[band.high] + band.with_high):
                    found.setdefault(slot, set(anything)).add(line)
        low[group] = numbers.setdefault(tuple(anything), len(numbers))
        for slot, matching in found.items():
            low[group, slot] = numbers.setdefault(tuple(sorted(matching)), len(numbers))
        high[group] = low[group]
        if key.kind == "linear" and found:
            own = sorted(found)
            scaled = SCALES[key.scale][0](np.array([nodes[slot // 2] for slot in own]))
            for i in range(len(own) - 1):
                between = slice(own[i] + 1, own[i + 1])
                low[group, between], high[group, between] = low[group, own[i]], low[group, own[i + 1]]
                origin[group, between], slope[group, between] = scaled[i], 1 / (scaled[i + 1] - scaled[i])
            ends = (key.hold_below, slice(0, own[0]), own[0]), (key.hold_above, slice(own[-1] + 1, None), own[-1])
            for holds, beyond, edge in ends:
                if holds:
                    low[group, beyond] = high[group, beyond] = low[group, edge]
                    held[group, beyond] = True
    edges = np.array([end for n in nodes for end in (n - margin(n), math.nextafter(n + margin(n), math.inf))])
    needed = ((low != low[:, :1]) | (high != low)).any(axis=1)
    return Level(edges, low.ravel(), high.ravel(), origin.ravel(), slope.ravel(), held.ravel(), needed), list(numbers)
