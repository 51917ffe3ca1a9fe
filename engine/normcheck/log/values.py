"""Columns of one element as plain values, and formulas with those values put in."""

import math
from collections.abc import Iterable
from functools import lru_cache
from typing import Any

import numpy as np

from normcheck.evaluate.columns import Cause, Column, is_wholly_unknown, known
from normcheck.evaluate.frames import Frame
from normcheck.evaluate.trace import Step
from normcheck.language import units
from normcheck.rules import tree
from normcheck.rules.kinds import Axis, Type
from normcheck.texts import Text, text

Entry = dict[str, Any]
SHORT_LIST = 16  # a list of more cells is summarised


def unit_for(found: Type, stated: str | None) -> str:
    return stated or (units.usual_unit(found.dimension) if found.kind == "number" and found.dimension else "")


def rounded(number: float) -> float:
    """Without the noise of a unit conversion. Twelve digits keep the tolerance of a pass."""
    return float(f"{number if -1e308 < number < 1e308 else math.copysign(1e308, number):.12g}") + 0.0


def scalar(data: Any, unit: str, frame: Frame) -> float | bool | str:
    if data.dtype.kind == "f":
        return rounded(float(data) / units.unit(unit).scale)
    return bool(data) if data.dtype.kind == "b" else frame.run.ruleset.words.names[data]


def lists_of(column: Column, stated: Iterable[Axis], frame: Frame) -> list[Axis]:
    """The lists that a column runs along: its own, and those that it has taken on in this frame."""
    arrays = [array for array in column if array is not None and array.ndim]
    if not arrays:
        return sorted(stated, key=lambda axis: axis.name)
    taken = (
        axis
        for axis in frame.run.ruleset.axes.values()
        if any(array.ndim >= -axis.position and array.shape[axis.position] > 1 for array in arrays)
    )
    return sorted({*stated, *taken}, key=lambda axis: axis.name)


def along(array: Any, axes: list[Axis], frame: Frame) -> Any:
    """An array with just those axes, in that order, and without its padding."""
    rank = max(array.ndim, *(-axis.position for axis in axes))
    array = np.reshape(array, (1,) * (rank - array.ndim) + array.shape)
    array = np.moveaxis(array, [axis.position for axis in axes], range(len(axes)))
    array = array.reshape(array.shape[: len(axes)])
    counts = [int(frame.get(axis.name)[0].max()) for axis in axes]
    shape = [size if size > 1 else count for size, count in zip(array.shape, counts, strict=True)]
    return np.broadcast_to(array, shape)


def valued(column: Column, stated: Iterable[Axis], unit: str, frame: Frame, whole: bool = False) -> Entry:
    """The keys `value` and `unit`; for a list `along`, and `summary` if it is long; and why it is unknown."""
    data, state = column
    if state is None and not data.ndim and not stated:
        return {"value": scalar(data, unit, frame), "unit": unit}
    axes = lists_of(column, stated, frame)
    absent = next((cause for axis in axes if is_wholly_unknown(cause := frame.get(axis.name)[1])), None)
    is_empty = absent is None and any(not frame.get(axis.name)[0].any() for axis in axes)
    if absent is not None or (is_wholly_unknown(state) and not is_empty):
        return {"value": None, "unit": unit, **why(frame.run.causes[state if is_wholly_unknown(state) else absent])}
    cells, present = along(data, axes, frame), along(known(state), axes, frame)
    cells, present = np.broadcast_arrays(cells, present)
    entry: Entry = {"value": None, "unit": unit, "along": [axis.name for axis in axes]}
    if whole or cells.size <= SHORT_LIST:
        plain = [
            scalar(cell, unit, frame) if there else None for cell, there in zip(cells.flat, present.flat, strict=True)
        ]
        entry["value"] = np.array(plain, object).reshape(cells.shape).tolist()
    else:
        entry["summary"] = {"count": cells.size}
        if cells.dtype.kind == "f" and present.any():
            entry["summary"] |= {
                "min": scalar(cells[present].min(), unit, frame),
                "max": scalar(cells[present].max(), unit, frame),
            }
    if not present.all():
        entry |= why(frame.run.causes.of_any(along(state, axes, frame)))
    return entry


def why(cause: Cause) -> Entry:
    if cause.reasons:
        told = [each for each in cause.reasons if not each.is_vague] or cause.reasons
        reason = text(
            "; ".join(dict.fromkeys(each.en for each in told)), "; ".join(dict.fromkeys(each.ru for each in told))
        )
        clauses = list(dict.fromkeys(each.clause for each in told if each.clause))
        return {"state": "out_of_scope", "missing": [], "reason": reason, "reason_clauses": clauses}
    entry = {"state": "missing", "missing": [*cause.missing, *cause.stale], "reason": _needs(cause)}
    return entry | ({"stale": list(cause.stale)} if cause.stale else {})


def _needs(cause: Cause) -> Text:
    missing, stale = ", ".join(cause.missing), ", ".join(cause.stale)
    parts = [(f"needs {missing}", f"нужно задать {missing}")] if missing else []
    if stale:
        parts.append(
            (
                f"the pinned {stale} does not hold where the facts behind it change; give those facts instead",
                f"заданное {stale} не действует, когда меняются данные для его расчёта; задайте сами эти данные",
            )
        )
    en, ru = zip(*parts or [("it depends on itself", "зависит от самого себя")], strict=True)
    return text("; ".join(en), "; ".join(ru))


def literal(data: Any, unit: str, frame: Frame) -> str:
    """A value as a formula would write it."""
    kind = data.dtype.kind
    if kind == "f":
        return _number_literal(float(data), unit)
    return f"'{frame.run.ruleset.words.names[data]}'" if kind != "b" else "true" if data else "false"


@lru_cache(maxsize=4096)
def _number_literal(in_si: float, unit: str) -> str:
    number = f"{in_si / units.unit(unit).scale + 0.0:.6g}" + (f"[{unit}]" if unit else "")
    return f"({number})" if number[0] == "-" else number


def substituted(formula: tree.Formula, step: Step, span: tuple[int, int] | None = None) -> str | None:
    """The formula, or a part of it, with numbers put in. None where that would say nothing new."""
    whole, seen = formula.text, step.seen
    start, end = span or (0, len(whole))
    done, position = "", start
    for part, first, last, unit, is_raised in _places(formula, start, end):
        column = seen.get(part)
        if column is not None and first >= position and column[1] is None and not column[0].ndim:
            written = literal(column[0], unit, step.frame)
            done += whole[position:first] + (f"({written})" if is_raised and written[-1] == "]" else written)
            position = last
    return done + whole[position:end] if done else None


@lru_cache(maxsize=8192)
def _places(formula: tree.Formula, start: int, end: int) -> list[tuple[tree.Shown, int, int, str, bool]]:
    """The parts that a number may replace: each with its ends, its unit, and whether a power follows."""
    return [
        (part, first, last, unit_for(part.type, part.unit), formula.text[last:].lstrip().startswith(("^", "**")))
        for part in formula.shown
        for first, last in [part.span]
        if last <= end and (first, last) != (start, end) and not part.type.axes
    ]


def worked(formula: tree.Formula, step: Step) -> Entry:
    return {"formula": formula.text, "substituted": substituted(formula, step)}
