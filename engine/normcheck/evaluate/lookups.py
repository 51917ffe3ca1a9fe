"""Look-ups in tables and catalogues, for whole columns at once."""

from typing import Any

import numpy as np

from normcheck.evaluate import direct
from normcheck.evaluate.arithmetic import finite_only
from normcheck.evaluate.columns import Column, is_wholly_unknown, known, only_where, select, tidy
from normcheck.evaluate.frames import Frame, Locals, evaluate, handles
from normcheck.evaluate.masks import LONG, anywhere, both, either, everywhere
from normcheck.evaluate.places import numbers_in, pick, pick_nearest, slots_of
from normcheck.evaluate.trace import CatalogueUse, Corner, TableUse
from normcheck.language import units
from normcheck.rules import tree
from normcheck.rules.kinds import BATCH_AXES, BLANK
from normcheck.rules.sources import Reason
from normcheck.rules.tables import DEAD, SCALES, START, Key, Level, Table
from normcheck.texts import russian_ref

_WHOLE = np.float64(1.0)
Path = tuple[Any, Any]  # a group of the table's lines, or at the end one line; and its weight


class _Search:
    """One look-up. A key is evaluated only where it makes a difference."""

    def __init__(self, node: tree.Lookup, frame: Frame, local: Locals) -> None:
        self.node, self.table, self.frame, self.local = node, node.table, frame, local
        self.causes = frame.run.causes
        self.operands = {node.table.keys[key].name: each for key, each in zip(node.keys, node.operands, strict=True)}
        self.keys: dict[str, Column] = {}
        self.held: list[int] = []

    def key(self, name: str, *_: object) -> Column:
        if name not in self.keys:
            self.keys[name] = evaluate(self.operands[name], self.frame, self.local)
            if self.keys[name][0].ndim > BATCH_AXES:
                self.frame.run.make_room(*(data.shape for data, _ in self.keys.values()))
        return self.keys[name]

    def side(self, of_columns: bool) -> tuple[list[Path], Any]:
        """The rows, or the columns, that the keys lead to."""
        numbers = tuple(number for number in self.node.keys if self.table.keys[number].is_column == of_columns)
        if not numbers:
            return [(np.intp(self.node.result or 0), _WHOLE)], None
        index = self.table.index(numbers)
        paths: list[Path] = [(np.intp(START), _WHOLE)]
        state = None
        for number, level in zip(numbers, index.levels, strict=True):
            needed: Any = np.False_ if state is None else ~known(state) & ~self.causes.is_out_of_scope(state)
            if anywhere(needed) and not level.needed.any():
                needed = np.False_
            for group, _ in paths:
                needed = either(needed, pick(level.needed, group))
            if anywhere(needed):
                paths, state = self._step(number, level, paths, needed, state)
            else:
                paths = [(pick(level.low, group * (len(level.edges) + 1)), weight) for group, weight in paths]
        return [(pick(index.lines, group), weight) for group, weight in paths], state

    def _step(self, number: int, level: Level, paths: list[Path], needed: Any, state: Any) -> tuple[list[Path], Any]:
        key = self.table.keys[number]
        x, cause = self.key(key.name)
        state = self.causes.merge(state, only_where(needed, cause))
        slot = slots_of(level.edges, x)
        found: list[Path] = []
        for group, weight in paths:
            at = group * (len(level.edges) + 1) + slot
            low = pick(level.low, at)
            if anywhere(outside := both(low == DEAD, known(state))):
                state = self.causes.mark(state, outside, self._outside(key, x, level, group))
            if self.frame.run.step is not None and anywhere(both(level.held[at], known(state))):
                self.held.append(number)
            if key.kind == "linear" and anywhere(between := low != (high := pick(level.high, at))):
                origin, slope = pick(level.origin, at), pick(level.slope, at)
                with np.errstate(all="ignore"):
                    share = tidy(np.where(between, (SCALES[key.scale][0](x) - origin) * slope, 0))
                found += [(low, weight * (1 - share)), (high, weight * share)]
            else:
                found.append((low, weight))
        return found, state

    def _outside(self, key: Key, x: Any, level: Level, group: Any) -> Reason:
        en = ru = key.name
        if not x.ndim and not group.ndim and key.type.kind == "number":
            scale, slots = units.unit(key.unit).scale, len(level.edges) + 1
            alive = np.flatnonzero(level.low[group * slots : (group + 1) * slots])
            after = level.edges.searchsorted(x)
            digits = _digits_apart(x / scale, level.edges[max(after - 1, 0) : after + 1] / scale)
            en, ru = (f"{key.name} = {shown}" for shown in _shown(x / scale, key.unit, digits))
            if key.kind != "exact" and alive.size and alive[-1] < slots - 1 and x > level.edges[alive[-1] - 1]:
                edge = _shown(level.edges[alive[-1]] / scale, key.unit)
                en, ru = f"{en} (it ends at {edge[0]})", f"{ru} (таблица кончается на {edge[1]})"
        elif not x.ndim and key.type.kind == "word":
            en = ru = f"{key.name} = '{self.frame.run.ruleset.words.names[x]}'"
        return _lacking(self.table, f"no entry for {en}", f"нет значения для {ru}")

    def cell(self, row: Any, column: Any, wanted: Any) -> Column:
        table = self.table
        width = table.cells.shape[1]
        places = row * width + column
        data = pick(table.cells.ravel(), places)
        blank = np.isnan(data)
        if not anywhere(blank):
            return data, None
        parts = []
        for place in (number - 1 for number in numbers_in((places + 1) * both(blank, wanted)) if number):
            formula = self.node.cell_formulas.get(divmod(place, width))
            found = formula and evaluate(formula.node, self.frame, Locals({}, self.key))
            parts.append((places == place, found or (_WHOLE, self.causes.out_of_scope(_empty(table)))))
        return select(parts, (np.where(blank, _WHOLE, data), None))


def _empty(table: Table) -> Reason:
    return _lacking(table, "no value in the cell needed", "нужная ячейка пуста")


def _lacking(table: Table, en: str, ru: str) -> Reason:
    """A table is named as it is printed, if it has a number of its own."""
    ref = table.remarks.ref or ""
    name, russian = (ref, russian_ref(ref)) if ref.startswith("table") else (table.name, table.name)
    return Reason(table.clause, f"{name} has {en}", f"в {russian} {ru}")


def _digits_apart(number: float, edges: Any) -> int:
    """Enough digits that a number beside an edge is not printed as the edge itself."""
    return next((n for n in range(6, 11) if all(f"{number:.{n}g}" != f"{edge:.{n}g}" for edge in edges)), 6)


def _shown(number: float, unit: str, significant: int = 6) -> tuple[str, str]:
    digits = f"{number:.{significant}g}"
    return f"{digits} {unit}".rstrip(), f"{digits.replace('.', ',')} {units.pretty(unit, 'ru')}".rstrip()


@handles(tree.Lookup)
def lookup(node: tree.Lookup, frame: Frame, local: Locals) -> Column:
    search, causes, blank = _Search(node, frame, local), frame.run.causes, BLANK[node.type.kind]
    is_quick = frame.run.rows >= LONG and frame.run.step is None and all(k.kind != "linear" for k in node.table.keys)
    if is_quick and (data := direct.look_up(node, search.key)) is not None:
        return data, None
    (rows, state), (columns, column_state) = search.side(False), search.side(True)
    state = causes.merge(state, column_state)
    corners: list[Corner] = []
    result = blank, state
    if not is_wholly_unknown(state):
        found = known(state)
        frame.run.spend(len(rows) * len(columns))
        corners = [Corner(r, c, a * b, search.cell(r, c, found)) for r, a in rows for c, b in columns]
        for corner in corners:
            state = causes.merge(state, only_where(found, corner.value[1]))
        if len(corners) == 1:
            result = corners[0].value[0].astype(blank.dtype, copy=False), state
        else:
            result = finite_only(_interpolated, (node.table, corners), state, _empty(node.table), frame)
    if frame.run.step is not None:
        frame.run.step.lookups.append(TableUse(node, search.keys, search.held, corners, result))
    return result


def _interpolated(table: Table, corners: list[Corner]) -> Any:
    there, back = SCALES[table.scale]
    return back(sum(corner.weight * there(corner.value[0]) for corner in corners))


@handles(tree.CatalogueCell)
def catalogue_cell(node: tree.CatalogueCell, frame: Frame, local: Locals) -> Column:
    entry = code, state = evaluate(node.operands[0], frame, local)
    if is_wholly_unknown(state):
        return BLANK[node.type.kind], state
    column = node.catalogue.columns[node.column]
    if not everywhere(present := pick_nearest(column.present, code)):
        reason = Reason(
            node.catalogue.series[0].clause,
            f"the catalogue gives no {node.column} for this entry",
            f"в сортаменте нет {node.column} для этой позиции",
            is_vague=True,
        )
        state = frame.run.causes.mark(state, ~present, reason)
    result = pick_nearest(column.values, code), state
    if frame.run.step is not None:
        frame.run.step.lookups.append(CatalogueUse(node, entry, result))
    return result
