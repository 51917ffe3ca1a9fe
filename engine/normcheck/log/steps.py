"""The steps of a trace as entries of the log."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from normcheck.evaluate.columns import is_wholly_unknown
from normcheck.evaluate.frames import Frame
from normcheck.evaluate.masks import everywhere
from normcheck.evaluate.trace import Step
from normcheck.log import lookups
from normcheck.log.values import Entry, unit_for, valued, worked
from normcheck.rules import tree
from normcheck.rules.model import Symbol
from normcheck.rules.sources import Remarks


def plain_name(step: Step) -> str:
    """Without the mark of a definition that another replaces."""
    return step.name.partition("@")[0]


def remarks(step: Step) -> list[tuple[str, str | None, Remarks]]:
    """What the rules remark on what a step used, each with its subject and its clause."""
    if step.remarks is None:
        step.remarks = [each for each in _remarks(step) if _is_worth_telling(each[2])]
    return step.remarks


def _is_worth_telling(said: Remarks) -> bool:
    is_recalled = said.evidence is not None and said.evidence.grade == "recalled"
    return is_recalled or bool(said.notes or said.conventions or said.warnings)


def _remarks(step: Step) -> Iterator[tuple[str, str | None, Remarks]]:
    for outcome in step.outcomes:
        yield plain_name(step), outcome.clause, outcome.remarks
    for limit, _ in step.limits:
        if limit.remarks.conventions:
            yield plain_name(step), limit.reason.clause, Remarks(conventions=limit.remarks.conventions)
    for use in step.lookups:
        yield from lookups.remarks(use, step.frame)


def is_absent_fact(step: Step) -> bool:
    """Such a fact is listed as missing, and is no step of the calculation."""
    if step.kind != "value" or step.source or step.outcomes or not is_wholly_unknown(step.column[1]):
        return False
    symbol = step.frame.run.symbols[step.name]
    cause = step.frame.run.causes[step.column[1]]
    own = {step.frame.sources.get(step.name, step.name), symbol.owner and symbol.owner.name}
    return symbol.role in ("fact", "list") and not own.isdisjoint(cause.missing)


class Steps:
    """Gives each step an id that says where it was computed."""

    def __init__(self) -> None:
        self.ids: dict[Step, str] = {}
        self._taken: dict[str, int] = {}
        self._paths: dict[Frame, str] = {}
        self.scopes: dict[str, Entry] = {}

    def _unique(self, name: str) -> str:
        self._taken[name] = count = self._taken.get(name, 0) + 1
        return name if count == 1 else f"{name}#{count}"

    def scope(self, frame: Frame) -> str:
        if frame.parent and frame not in self._paths:
            outer, change = self.scope(frame.parent), frame.change
            is_named = change.key == change.label
            path = self._paths[frame] = (
                self._unique(f"{outer}{change.label if is_named else f'({change.label})'}") + "/"
            )
            kind = "item" if change.item else "view" if is_named else "ask"
            self.scopes[path[:-1]] = {
                "kind": kind,
                "label": change.label,
                "about": change.about,
                "within": outer[:-1] or None,
            }
        return self._paths.get(frame, "")

    def id(self, step: Step) -> str:
        if step not in self.ids:
            prefix = f"{self.id(step.within)}/" if step.within and step.within.name else self.scope(step.frame)
            is_own = not prefix and step.kind == "value"
            self.ids[step] = step.name if is_own else self._unique(prefix + step.name + "()" * (step.kind == "call"))
        return self.ids[step]

    def entry(self, step: Step, whole: bool = False) -> Entry:
        entry: Entry = {
            "id": self.id(step),
            "kind": step.kind,
            "name": plain_name(step),
            "scope": self.scope(step.frame)[:-1] or None,
        }
        if step.call:
            entry |= _call(step, step.call)
        elif step.kind == "local" and step.formula and step.within and step.within.call:
            found = step.formula.type
            entry |= {"about": None, "clause": step.within.call.function.clause, "origin": "formula"}
            entry |= valued(step.column, found.axes, unit_for(found, None), step.frame)
        else:
            entry |= _symbol(step, step.frame.run.symbols[step.name], whole)
        if step.within and step.within.name:
            entry["within"] = self.id(step.within)
        return entry | working(step) | {"uses": self.uses(step)}

    def uses(self, step: Step) -> list[str]:
        return [self.id(used) for used in dict.fromkeys(step.uses) if used.kind != "test" and not is_absent_fact(used)]


def _call(step: Step, call: tree.Call) -> Entry:
    function, arguments = call.function, {}
    for operand, (name, column) in zip(call.operands, (step.arguments or {}).items(), strict=True):
        found = function.arguments[name]
        unit = unit_for(found, operand.unit if isinstance(operand, tree.Shown) else None)
        arguments[name] = {"value": valued(column, found.axes, unit, step.frame)["value"], "unit": unit}
    entry = {"about": function.about, "symbol": function.symbol, "clause": function.clause, "origin": "formula"}
    return (
        entry
        | {"arguments": arguments}
        | valued(step.column, function.type.axes, unit_for(function.type, function.unit), step.frame)
    )


def _symbol(step: Step, symbol: Symbol, whole: bool) -> Entry:
    entry: Entry = {"about": symbol.about, "symbol": symbol.symbol}
    entry |= valued(step.column, symbol.type.axes, symbol.unit, step.frame, whole or step.source is not None)
    value = entry["value"]
    if isinstance(value, float) and (symbol.role == "list" or (symbol.input and symbol.input.is_integer)):
        entry["value"] = int(value) if value.is_integer() else value
    if step.kind == "changed":
        entry |= {"origin": "changed", "clause": None}
    elif step.source:
        entry |= {"origin": "pinned" if symbol.role in ("value", "parameter") else "given", "clause": None}
    else:
        entry |= {"origin": "formula", "clause": next(iter(symbol.clauses), None)}
    return entry | described(symbol, value)


def described(symbol: Symbol, value: Any) -> Entry:
    """A value in words: its label, its sign, or its catalogue entry."""
    accepted = symbol.input
    if symbol.signs and isinstance(value, float) and value:
        return {"sign": symbol.signs["positive" if value > 0 else "negative"]}
    if accepted and accepted.choices and isinstance(value, list):
        labels = {word: label for word in np.array(value, object).flat if (label := accepted.choices.get(word))}
        return {"labels": labels} if labels else {}
    if not accepted or not isinstance(value, str):
        return {}
    if accepted.catalogue and value in accepted.catalogue.entries:
        return {
            "series": accepted.catalogue.entries[value].series.name,
            "alternatives": accepted.catalogue.alternatives(value),
        }
    return {"label": label} if (label := accepted.choices.get(value)) else {}


def working(step: Step) -> Entry:
    """How a step came about. Where the items of a list take different cases, the others follow the first."""
    entry = worked(step.formula, step) if step.formula else {}
    cases = [_case(outcome, step) for outcome in dict.fromkeys(step.outcomes)]
    if cases and not step.source:
        entry |= cases.pop(0)
    if cases:
        entry["other_cases"] = cases
    if step.lookups:
        entry["lookups"] = [lookups.lookup_entry(use, step.frame) for use in step.lookups]
    if step.limits:
        entry["limits"] = [
            worked(limit.formula, step)
            | {"clause": limit.reason.clause, "ref": limit.remarks.ref}
            | {"holds": None if state is not None else everywhere(holds)}
            for limit, (holds, state) in step.limits
        ]
    said = remarks(step)
    for key in ("notes", "conventions", "warnings") if said else ():
        texts = {words["en"]: words for _, _, remarked in said for words in getattr(remarked, key)}
        entry |= {key: list(texts.values())} if texts else {}
    return entry


def _case(outcome: tree.Outcome, step: Step) -> Entry:
    evidence = outcome.remarks.evidence
    entry: Entry = {
        "origin": outcome.origin,
        "clause": outcome.clause,
        "ref": outcome.remarks.ref,
        "evidence": evidence and evidence.grade,
    }
    if outcome.when:
        entry["when"] = worked(outcome.when, step)
    formulas = outcome.formulas
    if "formula" in formulas:
        return entry | worked(formulas["formula"], step)
    if "item 1" in formulas:
        entry["items"] = [worked(formula, step) for formula in formulas.values()]
    return entry
