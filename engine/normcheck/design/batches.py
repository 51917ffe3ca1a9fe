"""Reads facts given as arrays: one value a row, or one a member."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from normcheck.design import distinct, facts
from normcheck.design.model import Value
from normcheck.design.supplying import supplied, supplied_lists
from normcheck.errors import InputError, Invalid, Problem
from normcheck.evaluate.chunks import CELLS
from normcheck.evaluate.columns import Deferred, Supplied, tidy
from normcheck.evaluate.places import pick
from normcheck.language import quantities
from normcheck.rules.inputs import Input
from normcheck.rules.kinds import BATCH_AXES, BLANK
from normcheck.rules.model import Ruleset, Symbol

_MOST_FAULTS = 20  # different bad entries, of which the earliest is reported


@dataclass(slots=True)
class Batch:
    ruleset: Ruleset
    inputs: dict[str, Supplied]
    shape: tuple[int, ...]  # as the user's arrays broadcast: (rows,) or (members, rows)

    @property
    def grid(self) -> tuple[int, int]:
        return (1, self.shape[0]) if len(self.shape) == 1 else (self.shape[0], self.shape[1])

    def given(self, member: int, row: int) -> dict[str, Value]:
        """The facts of one row."""
        given: dict[str, Any] = {}
        for name, (data, present, _) in self.inputs.items():
            cells = [self._plain(cell) for cell in _at(data, member, row)]
            there = _at(np.True_ if present is None else present, member, row)
            listed, _, key = name.partition(".")
            if key:
                for number, item in enumerate(given.get(listed, ())):
                    item |= {key: cells[number % len(cells)]} if there[number % len(there)] else {}
            elif there[0]:
                given[name] = cells[0] if name not in self.ruleset.axes else [{} for _ in range(int(cells[0]))]
        return given

    def shares_memory(self, array: Any) -> bool:
        held = (data.raw if isinstance(data, Deferred) else data for data, _, _ in self.inputs.values())
        return any(each.ndim and np.may_share_memory(each, array) for each in held)

    def _plain(self, cell: Any) -> Any:
        return self.ruleset.words.names[cell] if cell.dtype.kind == "i" else cell.item()


def _at(array: Any, member: int, row: int) -> Any:
    if isinstance(array, Deferred):
        return array.convert(_at(array.raw, member, row))
    return np.ravel(array[..., member % array.shape[-2], row % array.shape[-1]] if array.ndim else array)


class _InRow(Exception):
    def __init__(self, place: int, shape: tuple[int, ...], fault: Invalid) -> None:
        self.key, self.fault = str([int(index) for index in np.unravel_index(place, shape)]), fault


def read_batch(ruleset: Ruleset, written: Mapping[str, Any]) -> Batch:
    inputs: dict[str, Supplied] = {}
    problems: list[Problem] = []
    shape: tuple[int, ...] = (1,)
    if not isinstance(written, Mapping):
        raise InputError(Invalid("the facts must be a dict", "исходные данные должны быть словарём").at())
    for key, typed in written.items():
        try:
            columns, own = _read(ruleset, facts.givable(ruleset, str(key)), typed, problems)
            shape = _joined(shape, own)
            inputs |= columns
        except Invalid as fault:
            problems.append(fault.at(key=str(key)))
        except _InRow as error:
            problems.append(error.fault.at(key=f"{key}{error.key}"))
    if problems:
        raise InputError(problems)
    return Batch(ruleset, inputs, shape)


def _joined(shape: tuple[int, ...], own: tuple[int, ...]) -> tuple[int, ...]:
    try:
        return np.broadcast_shapes(shape, own)
    except ValueError:
        raise Invalid(
            f"has the shape {own}, which does not fit the others' {shape}",
            f"размер {own} не совпадает с размером {shape}",
        ) from None


def _read(
    ruleset: Ruleset, symbol: Symbol, typed: Any, problems: list[Problem]
) -> tuple[dict[str, Supplied], tuple[int, ...]]:
    accepted, unit = symbol.input, None
    assert accepted is not None
    if symbol.members is not None and typed is not None:
        return _read_lists(ruleset, symbol, typed, problems)
    if (
        isinstance(typed, tuple)
        and len(typed) == 2
        and isinstance(typed[1], str)
        and not isinstance(typed[0], str | None)
    ):
        typed, unit = typed
    if typed is None or (unit is None and isinstance(typed, str | int | float | np.generic)):
        return {} if typed is None else supplied({symbol.name: accepted.read(typed)}, ruleset), ()
    if distinct.is_polars_text(typed):
        shape = (len(typed),)
        return _as_grid(symbol, *_one_by_one(distinct.of_polars(typed), shape, unit, accepted, ruleset), shape), shape
    array = _as_array(typed)
    if array.ndim > BATCH_AXES:
        raise Invalid("has more than two dimensions: members and rows", "больше двух измерений: элементы и строки")
    if array.size <= CELLS:
        array = array.copy()  # the caller may refill it, and then ask for a row's log
    present = ~np.ma.getmaskarray(typed) if hasattr(typed, "mask") and isinstance(typed, np.ma.MaskedArray) else None
    if array.dtype.kind in "iuf" and accepted.kind == "number":
        data = _numbers(array, present, unit or "", accepted)
    elif array.dtype.kind == "b" and accepted.kind == "boolean":
        data = array
    else:
        data, present = _one_by_one(_distinct(array, present, accepted), array.shape, unit, accepted, ruleset)
    return _as_grid(symbol, data, present, array.shape), array.shape


def _as_grid(symbol: Symbol, data: Any, present: Any, shape: tuple[int, ...]) -> dict[str, Supplied]:
    grid = (1,) * (BATCH_AXES - len(shape)) + shape
    mask = None if present is None or present.all() else tidy(present.reshape(grid))
    if isinstance(data, Deferred):
        return {symbol.name: Supplied(data._replace(raw=data.raw.reshape(grid)), mask)}
    return {symbol.name: Supplied(tidy(data.reshape(grid)), mask)}


def _as_array(typed: Any) -> Any:
    if isinstance(typed, list | tuple) and typed and isinstance(typed[0], str):
        return np.fromiter(typed, object, len(typed))
    if isinstance(typed, list | tuple) and set(map(type, typed)) - {int, float}:
        return np.array(typed, object)
    if hasattr(typed, "null_count") and hasattr(typed, "to_list") and typed.null_count():  # a polars series
        return np.array(typed.to_list(), object)
    return np.asarray(typed)


def _converted(raw: Any, convert: Callable[[Any], Any]) -> Any:
    """At once, unless it is longer than a chunk."""
    return Deferred(raw, convert) if raw.size > CELLS else convert(raw)


def _in_si(scale: float, numbers: Any) -> Any:
    data = numbers.astype(float, copy=False)
    return data if scale == 1 else data * scale


def _numbers(array: Any, present: Any, unit: str, accepted: Input) -> Any:
    scale = quantities.scale_for(unit, accepted.unit)
    convert = partial(_in_si, scale)
    with np.errstate(all="ignore"):
        if not array.size:
            return convert(array)
        # Where only a range is asked for, the two extremes answer for all the rows; NaN spoils them both.
        ends = convert(array if accepted.is_integer or accepted.numbers else np.array([array.min(), array.max()]))
        if (np.isfinite(ends) & accepted.accepts(ends)).all():
            return _converted(array, convert)
        data = convert(array)
        wrong = ~(np.isfinite(data) & accepted.accepts(data))
    for place in np.flatnonzero(wrong if present is None else wrong & present)[:1].tolist():
        number, typed = float(data.flat[place]), f"{array.flat[place]} {unit}".rstrip()
        try:
            raise accepted.refusal(typed, quantities.finite(number, typed))
        except Invalid as fault:
            raise _InRow(place, array.shape, fault) from None
    return np.where(wrong, BLANK["number"], data)


def _distinct(array: Any, present: Any, accepted: Input) -> distinct.Distinct:
    if array.dtype.kind == "U" and array.itemsize and present is None:
        return distinct.of_strings(array)
    cells = np.ravel(array if present is None else np.where(present, array.astype(object), np.array(None))).tolist()
    if accepted.kind == "number":
        cells = [str(cell) if isinstance(cell, bool) else cell for cell in cells]  # True would pass for 1
    try:
        return distinct.of_objects(cells)
    except TypeError:
        raise Invalid("each entry must be a single value", "каждая запись должна быть одним значением") from None


def _one_by_one(
    found: distinct.Distinct, shape: tuple[int, ...], unit: str | None, accepted: Input, ruleset: Ruleset
) -> tuple[Any, Any]:
    """Text, or a mixture: each different entry is read once, as in a design file."""
    values = np.full(max(found.entries, default=0) + 1, BLANK[accepted.kind])
    faults, present = {}, None
    for number, entry in found.entries.items():
        try:
            if entry is None:
                present = found.numbers != number
            else:
                values[number] = ruleset.words.encoded(accepted.read(f"{entry} {unit}" if unit else entry))
        except Invalid as fault:
            faults[number] = fault
            if len(faults) == _MOST_FAULTS:
                break
    if faults:
        place = int(np.isin(found.numbers, list(faults)).argmax())
        raise _InRow(place, shape, faults[int(found.numbers[place])])
    return _converted(found.numbers, partial(pick, values)), present


def _read_lists(
    ruleset: Ruleset, symbol: Symbol, typed: Any, problems: list[Problem]
) -> tuple[dict[str, Supplied], tuple[int, ...]]:
    """One list of items for all the rows, or a list of such lists."""
    rows: list[Any]
    if isinstance(typed, np.ndarray) and typed.dtype == object and 0 < typed.ndim <= BATCH_AXES:
        shape, rows = typed.shape, np.ravel(typed).tolist()
    elif isinstance(typed, list | tuple) and typed and not isinstance(typed[0], Mapping):
        shape, rows = (len(typed),), list(typed)
    else:
        shape, rows = (), [typed]
    read = []
    for place, items in enumerate(rows):
        faults: facts.Faults = []
        try:
            read.append(None if items is None else facts.read_items(ruleset, symbol, items, faults))
        except Invalid as fault:
            faults.append((symbol.name, fault))
        if faults:
            problems += [fault.at(key=f"{key} (row {place})" if shape else key) for key, fault in faults]
            return {}, shape
    return supplied_lists(symbol.name, read, (1,) * (BATCH_AXES - len(shape)) + shape, ruleset), shape
