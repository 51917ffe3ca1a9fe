"""Compares a designer's figures with the right ones, and finds where the calculation first goes wrong."""

from typing import Any

from normcheck.design.model import Claim, Element
from normcheck.design.supplying import supplied
from normcheck.evaluate.checks import FAIL_NO_RATIO
from normcheck.evaluate.columns import Supplied
from normcheck.evaluate.running import evaluating, step_of
from normcheck.evaluate.trace import reached
from normcheck.language import units
from normcheck.log.values import Entry, rounded, valued
from normcheck.rules.model import CHECK, Symbol
from normcheck.texts import text

TOLERANCE = 0.03
_ROUNDING = text("the difference is that of coarse rounding", "расхождение объясняется грубым округлением")


def audit(element: Element, entry: Entry, tolerance: float = TOLERANCE) -> Entry:
    """The element's claims, in the order of the calculation."""
    order = {step["id"]: number for number, step in enumerate(entry["steps"])}
    names = sorted(element.claimed, key=lambda name: order.get(name, len(order)))
    claims = {name: _compared(element.ruleset.symbols[name], element.claimed[name], entry, tolerance) for name in names}
    for name, claim in claims.items():
        if claim["status"] == "differs":
            recomputed, upstream = _from_own_figures(element, name)
            if upstream:
                claim |= {"recomputed": recomputed, "from": upstream}
                claim["status"] = "follows" if _agrees(claim["claimed"], recomputed, tolerance) else "differs"
    return {name.removeprefix(CHECK): claim for name, claim in claims.items()}


def _in_unit(value: Any, scale: float) -> Any:
    if isinstance(value, list):
        return [_in_unit(part, scale) for part in value]
    return rounded(value / scale) if isinstance(value, float) else value


def _is_known(value: Any) -> bool:
    return all(map(_is_known, value)) if isinstance(value, list) else value is not None


def _agrees(claimed: Any, right: Any, tolerance: float) -> bool:
    if isinstance(claimed, list) and isinstance(right, list):
        return len(claimed) == len(right) and all(_agrees(a, b, tolerance) for a, b in zip(claimed, right, strict=True))
    if isinstance(claimed, float) and isinstance(right, int | float):
        return abs(claimed - right) <= tolerance * abs(right) * (1 + 1e-9) + (1e-9 if claimed == 0 else 0)
    return bool(claimed == right)


def _compared(symbol: Symbol, claim: Claim, entry: Entry, tolerance: float) -> Entry:
    scale = units.unit(symbol.unit).scale
    if symbol.role == "check":
        found = entry["checks"].get(
            symbol.name.removeprefix(CHECK), {"reason": text("it does not apply", "не применяется")}
        )
        right = found.get("utilisation")
    else:
        found = entry["values"].get(symbol.name, {})
        right = found.get("value")
    claimed = _in_unit(claim.value, scale)
    told = {"value": right, "unit": symbol.unit, "clause": found.get("clause"), "about": symbol.about}
    words = (word for side in (claimed, right) for word in (side if isinstance(side, list) else [side]))
    choices = symbol.input.choices if symbol.input else {}
    if labels := {word: choices[word] for word in words if isinstance(word, str) and choices.get(word)}:
        told["labels"] = labels
    if not _is_known(right) and found.get("status") != "fail":
        return {"claimed": claimed, "status": "unchecked", **told, "reason": found.get("reason")}
    agrees = _agrees(claimed, right, tolerance)
    if isinstance(claimed, float) and isinstance(right, int | float):
        told["deviation"] = rounded(claimed / right - 1) if right else None
        is_neutral = claimed in (0, 1) and claim.step / scale >= 1  # a term or factor left out, not rounded
        if not agrees and not is_neutral and abs(claimed - right) <= claim.step / scale / 2:
            told["note"] = _ROUNDING
    return {"claimed": claimed, "status": "agrees" if agrees else "differs", **told}


def _from_own_figures(element: Element, name: str) -> tuple[Any, list[str]]:
    """A value as it comes out of the designer's other figures, and which of those it rests on."""
    ruleset = element.ruleset
    pins = {
        other: Supplied(ruleset.words.encoded(claim.value), is_soft=True)
        for other, claim in element.claimed.items()
        if other != name
        and ruleset.symbols[other].input
        and not ruleset.symbols[other].type.axes
        and other not in ruleset.axes
    }
    with evaluating(ruleset, supplied(element.given, ruleset) | pins, traced=True) as frame:
        step, symbol = step_of(name, frame), ruleset.symbols[name]
        upstream = [
            used.source for used in reached([step]) if used.kind == "value" and used.source and used.source in pins
        ]
        no_ratio = symbol.role == "check" and (step.column[1] is not None or not 0 <= step.column[0] < FAIL_NO_RATIO)
        value = None if no_ratio else valued(step.column, symbol.type.axes, symbol.unit, frame, whole=True)["value"]
    frame.release()
    return value, [] if no_ratio else list(dict.fromkeys(upstream))
