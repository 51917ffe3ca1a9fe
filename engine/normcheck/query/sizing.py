"""Finds the choices, or the range of a number, with which an element passes."""

import math
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby
from typing import Any

import numpy as np

from normcheck.design.model import Element, Scalar
from normcheck.errors import Invalid, nearest, quoted, with_suggestion
from normcheck.language import units
from normcheck.language.spelling import fold
from normcheck.log.elements import element_entry
from normcheck.log.values import Entry, rounded, why
from normcheck.query.candidates import Trial, tabulated, trials
from normcheck.rules.catalogues import Catalogue
from normcheck.rules.inputs import Input
from normcheck.rules.model import Symbol
from normcheck.texts import text

_STEPS_A_DECADE = 200
_DECADES = 3  # either side of the value that is given
_NO_CHECK = text("no check applies", "нет применимых проверок")


def _outcome(element: Element, symbol: Symbol, value: Scalar) -> Entry:
    entry = element_entry(replace(element, given=element.given | {symbol.name: value}, claimed={}, want=[]))
    shown = rounded(value / units.unit(symbol.unit).scale) if isinstance(value, float) else value
    return (
        {"value": shown}
        | {key: entry[key] for key in ("verdict", "utilisation", "governing", "warnings")}
        | {
            "clause": entry["checks"].get(entry["governing"], {}).get("clause"),
            "left": {"judgement": len(entry["judgement"]), "gaps": len(entry["gaps"])},
        }
    )


def _undecided(tried: Sequence[tuple[Any, Trial]]) -> list[Entry]:
    """By cause, the commonest first."""
    groups: dict[Trial, list[Any]] = {}
    for value, trial in tried:
        if trial.verdict not in ("pass", "fail"):
            groups.setdefault(trial, []).append(value)
    return [
        (why(trial.cause) if trial.cause else {"reason": _NO_CHECK})
        | {"verdict": trial.verdict, "count": len(values), "first": values[0]}
        for trial, values in sorted(groups.items(), key=lambda group: -len(group[1]))
    ]


def _weight(catalogue: Catalogue, name: str) -> float:
    entry = catalogue.entries[name]
    weight = entry.number(entry.series.weight) if entry.series.weight else math.nan
    return math.inf if math.isnan(weight) else weight


def _in_series(catalogue: Catalogue, typed: str) -> list[str]:
    """By the series' name, by the letters of the entries' names, or by a part of the series' name."""
    key = fold(typed, catalogue.spellings)
    series = {each.name: fold(each.name, catalogue.spellings) for each in catalogue.series}
    entries = catalogue.entries
    for found in (
        [name for name, entry in entries.items() if series[entry.series.name] == key],
        [name for name in entries if re.match(rf"[\d.]*{re.escape(key)}(\d|$)", fold(name, catalogue.spellings))],
        [name for name, entry in entries.items() if key in series[entry.series.name]],
    ):
        if found and key:
            return found
    listed = ", ".join(series)
    raise with_suggestion(
        f"no series {quoted(typed)}; there are: {listed}",
        f"нет серии {quoted(typed)}; есть: {listed}",
        nearest(typed, series),
    )


def choices_of(element: Element, symbol: Symbol, series: Sequence[str]) -> list[Scalar]:
    """The lightest, or the least, first. None for a number that may take any value."""
    accepted = symbol.input
    assert accepted is not None
    if catalogue := accepted.catalogue:
        names = {name: None for typed in series for name in _in_series(catalogue, typed)} or catalogue.entries
        return [*sorted(names, key=lambda name: _weight(catalogue, name))]
    if series:
        raise Invalid(
            "is not chosen from a catalogue, so it has no series", "выбирается не из сортамента, серий у него нет"
        )
    if accepted.kind == "number":
        return [*sorted(accepted.numbers or filter(accepted.accepts, tabulated(element, symbol.name)))]
    return [*accepted.choices] or [False, True]


def passing_choices(element: Element, symbol: Symbol, values: list[Scalar], top: int) -> Entry:
    catalogue = symbol.input.catalogue if symbol.input else None
    tried = list(
        zip(
            values,
            trials(element, symbol.name, np.array([element.ruleset.words.encoded(v) for v in values])),
            strict=True,
        )
    )
    places = [place for place, (_, trial) in enumerate(tried) if trial.verdict == "pass"]
    passing = [_outcome(element, symbol, values[place]) for place in places[:top]]
    for found in passing:
        if catalogue:
            entry = catalogue.entries[found["value"]]
            column = entry.series.weight or ""
            weight = float(entry.cell(column)) if entry.cell(column) else None
            found |= {"series": entry.series.name, "weight": weight, "weight_unit": entry.series.units.get(column, "")}
    scale = units.unit(symbol.unit).scale
    before = [
        (rounded(v / scale) if isinstance(v, float) else v, trial)
        for v, trial in tried[: places[0] if places else None]
    ]
    counts = Counter(trial.verdict for _, trial in tried)
    return {"tried": dict(counts), "passing": passing, "undecided": _undecided(before)}


def _grid(accepted: Input, given: Any, low: float | None, high: float | None) -> Any:
    """Steps of about one per cent, with the sign of the value that is given."""
    centre = given if isinstance(given, float) and given else units.unit(accepted.unit).scale
    decades = _DECADES if given else 2 * _DECADES
    grid = np.append(centre * np.logspace(-decades, decades, 2 * decades * _STEPS_A_DECADE + 1), [] if given else 0.0)
    if low is not None or high is not None:
        low, high = (
            min(grid.min(), high or 0) if low is None else low,
            max(grid.max(), low or 0) if high is None else high,
        )
        grid = np.append(grid, np.linspace(low, high, _DECADES * _STEPS_A_DECADE))
        grid = grid[(grid >= low) & (grid <= high)]
    if accepted.range:
        grid = np.append(grid, [edge for edge in accepted.range[:2] if grid.size and grid.min() <= edge <= grid.max()])
    grid = np.unique(np.rint(grid) if accepted.is_integer else grid)
    grid = grid[np.broadcast_to(accepted.accepts(grid), grid.shape)]
    if not grid.size:
        raise Invalid("has no possible value between these bounds", "не имеет допустимых значений в этих границах")
    return grid


def _edge(element: Element, symbol: Symbol, inside: float, outside: float | None) -> Entry:
    """The last value that passes on the way out, and what stops it. With no `outside`, the search ended there."""
    if outside is None:
        return _outcome(element, symbol, inside) | {"beyond": None}
    is_integer, start, end = bool(symbol.input and symbol.input.is_integer), inside, outside
    for _ in range(4):
        points = np.linspace(inside, outside, 40)
        points = np.rint(points) if is_integer else points
        stop = next(
            (n for n, trial in enumerate(trials(element, symbol.name, points)) if n and trial.verdict != "pass"), -1
        )
        inside, outside = float(points[stop - 1]), float(points[stop])
    scale, beyond = units.unit(symbol.unit).scale, _stop(element, symbol, outside)
    if inside and not is_integer:
        # To four digits, on the side that passes.
        step = 10.0 ** (math.floor(math.log10(abs(inside / scale))) - 3) * scale
        nearby = sorted({math.floor(inside / step) * step, math.ceil(inside / step) * step}, reverse=outside > start)
        tried = trials(element, symbol.name, np.array(nearby))
        inside = next((value for value, trial in zip(nearby, tried, strict=True) if trial.verdict == "pass"), inside)
        # A reason may quote a figure, which so near the edge would print as the edge itself.
        further = (round(outside / step) + math.copysign(1, end - start)) * step
        if "reason" in beyond:
            clearer = _stop(element, symbol, min(further, end) if end > start else max(further, end))
            beyond = clearer if clearer | {"reason": beyond["reason"]} == beyond else beyond
    return _outcome(element, symbol, inside) | {"beyond": beyond}


def _stop(element: Element, symbol: Symbol, value: float) -> Entry:
    """Why a value does not pass."""
    outcome, (trial,) = _outcome(element, symbol, value), trials(element, symbol.name, np.array([value]))
    told = {key: outcome[key] for key in ("governing", "clause")} | {"verdict": trial.verdict}
    return told | (why(trial.cause) if trial.cause else {})


def passing_ranges(element: Element, symbol: Symbol, low: float | None, high: float | None, top: int) -> Entry:
    assert symbol.input is not None
    grid = _grid(symbol.input, element.given.get(symbol.name), low, high)
    tried, scale = trials(element, symbol.name, grid), units.unit(symbol.unit).scale
    runs = [list(run) for passes, run in groupby(range(len(grid)), lambda n: tried[n].verdict == "pass") if passes]
    ranges = [
        {
            "low": _edge(element, symbol, float(grid[run[0]]), float(grid[run[0] - 1]) if run[0] else None),
            "high": _edge(
                element, symbol, float(grid[run[-1]]), float(grid[run[-1] + 1]) if run[-1] + 1 < len(grid) else None
            ),
        }
        for run in runs[:top]
    ]
    return {
        "tried": dict(Counter(trial.verdict for trial in tried)),
        "searched": [rounded(grid[0] / scale), rounded(grid[-1] / scale)],
        "ranges": ranges,
        "undecided": [] if ranges else _undecided([(rounded(v / scale), t) for v, t in zip(grid, tried, strict=True)]),
    }
