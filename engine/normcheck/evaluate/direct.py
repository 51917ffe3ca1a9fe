"""The quick look-up of long columns, for tables without interpolation.

Each key sorts the cells into a few classes. The table is searched once for each combination of classes, and the
cells then take their answers in one pass.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from normcheck.evaluate.columns import Column
from normcheck.evaluate.masks import anywhere
from normcheck.evaluate.places import FEW_EDGES, passed, pick, slot_range
from normcheck.rules import tree
from normcheck.rules.kinds import BLANK
from normcheck.rules.tables import DEAD, START

_COMBINATIONS = 4096


def _classes(edges: Any, following: Any, x: Any) -> tuple[Any, Any] | None:
    """A slot for each class, and each cell's class. `following` says where each slot leads."""
    if not x.ndim:
        return [edges.searchsorted(x, "right")], np.uint8(0)
    if x.dtype.kind == "b":
        return edges.searchsorted((0, 1), "right"), x.view(np.uint8)
    if x.dtype.kind == "i":
        least, most = x.min(), x.max()
        return edges.searchsorted(np.arange(least, most + 1), "right"), x - least
    first, last = slot_range(edges, x)
    cuts = first + (following[:, first:last] != following[:, first + 1 : last + 1]).any(0).nonzero()[0]
    return ([first, *cuts + 1], passed(edges[cuts], x) if len(cuts) else None) if len(cuts) <= FEW_EDGES else None


def look_up(node: tree.Lookup, key: Callable[[str], Column]) -> Any:
    """The result, or None unless every cell has known keys that lead to a plain entry."""
    table = node.table
    place: Any = np.uint8(0)  # each cell's combination
    lines: list[Any] = []  # each combination's row, then its column; -1 where it has none
    groups: Any = np.array([START])
    for of_columns in (False, True):
        numbers = tuple(number for number in node.keys if table.keys[number].is_column == of_columns)
        if not numbers:
            lines.append(np.full(len(groups), node.result or 0))
            continue
        index, groups = table.index(numbers), np.full(len(groups), START)
        for number, level in zip(numbers, index.levels, strict=True):
            following, needed = level.low.reshape(len(level.needed), -1)[groups], level.needed[groups]
            if not needed.all() and not (needed.any() and anywhere(pick(needed, place))):
                groups = following[:, 0]
                continue
            x, state = key(table.keys[number].name)
            found = _classes(level.edges, following, x) if state is None else None
            if found is None or len(groups) * len(found[0]) > _COMBINATIONS:
                return None
            slots, chosen = found
            if len(slots) > 1 and len(groups) > 1:
                narrow = np.uint8 if len(groups) * len(slots) < 256 else np.int16
                place = place.astype(narrow, copy=False) * narrow(len(slots)) + chosen.astype(narrow, copy=False)
            elif len(slots) > 1:
                place = chosen
            groups, lines = following[:, slots].ravel(), [each.repeat(len(slots)) for each in lines]
        lines.append(np.where(groups == DEAD, -1, index.lines[groups]))
    entries = table.cells[lines[0], lines[1]]
    lacking = np.isnan(entries) | (np.minimum(*lines) < 0)
    if not lacking.any():
        return pick(entries.astype(BLANK[node.type.kind].dtype), place)
    # The lacking entries are marked with a value that no other has.
    mark = -np.inf if node.type.kind == "number" else np.int32(-1)
    data = pick(np.where(lacking, mark, entries).astype(type(mark)), place)
    return None if anywhere(data == mark) else data.astype(BLANK[node.type.kind].dtype, copy=False)
