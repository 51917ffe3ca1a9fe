"""The entry of a check: its status, its two sides, and what its verdict rests on."""

from collections.abc import Iterable
from itertools import chain

import numpy as np

from normcheck.evaluate import checks
from normcheck.evaluate.columns import Column, known
from normcheck.evaluate.frames import NO_LOCALS
from normcheck.evaluate.masks import anywhere
from normcheck.evaluate.trace import Step
from normcheck.log import steps
from normcheck.log.values import Entry, along, lists_of, rounded, scalar, why, worked
from normcheck.rules import tree


def status_of(step: Step) -> str:
    return checks.STATUSES[int(checks.status(step.column, step.frame.run.causes))]


def check_entry(step: Step, clause: str | None) -> Entry:
    """`clause` is cited where no case of the check was reached."""
    symbol, (data, state) = step.frame.run.symbols[step.name], step.column
    has_ratio = state is None and 0 <= data < checks.FAIL_NO_RATIO
    entry: Entry = {"status": status_of(step), "utilisation": rounded(data) if has_ratio else None, "clause": clause}
    entry |= {"missing": [], "about": symbol.about, "ref": None, "scope": symbol.scope, "applies": True}
    if state is not None:
        entry |= why(step.frame.run.causes[state])
        del entry["state"]
        if checks.applies(step.name, step.frame, NO_LOCALS)[1] is not None:
            entry["applies"] = None
    if outcome := _governing(step):
        entry |= {"clause": outcome.clause, "ref": outcome.remarks.ref, "about": outcome.about or symbol.about}
        entry |= {"when": worked(outcome.when, step)} if outcome.when else {}
        entry |= _sides(outcome, step)
    return entry


def _governing(step: Step) -> tree.Outcome | None:
    for outcome in step.outcomes:
        found = step.seen.get(outcome.operands[0])
        if found and anywhere((found[0] == step.column[0]) & known(found[1])):
            return outcome
    return next(iter(step.outcomes), None)


def _sides(outcome: tree.Outcome, step: Step) -> Entry:
    """Each formula with its value; over a list, at the item that governs."""
    ratio, frame = step.seen.get(outcome.operands[0]), step.frame
    if ratio is None:
        return {}
    unit = outcome.unit or ""
    columns: dict[str, Column] = {key: step.seen[formula.node] for key, formula in outcome.formulas.items()}
    entry: Entry = {"unit": unit}
    stated = {axis for formula in outcome.formulas.values() for axis in formula.type.axes}
    if axes := lists_of(ratio, stated, frame):
        worst = along((ratio[0] == step.column[0]) & known(ratio[1]) & known(step.column[1]), axes, frame)
        if worst.any():
            place = np.unravel_index(worst.argmax(), worst.shape)
            entry["item"] = {axis.name: int(index) + 1 for axis, index in zip(axes, place, strict=True)}
            columns = {key: (along(data, axes, frame)[place], None) for key, (data, _) in columns.items()}
    for key, (data, state) in columns.items():
        value = scalar(data, unit, frame) if state is None and not data.ndim else None
        entry["ratio" if key == "utilisation" else key] = worked(outcome.formulas[key], step) | {"value": value}
    return entry


def grounds(reached: Iterable[Step]) -> dict[str, list[Entry]]:
    """The recalled figures and the conventions in these steps."""
    recalled, conventions = dict[object, Entry](), dict[object, Entry]()
    for subject, clause, remarks in chain.from_iterable(map(steps.remarks, reached)):
        name = subject.rpartition(":")[2]
        if remarks.evidence and remarks.evidence.grade == "recalled":
            recalled[clause, name] = {"name": name, "clause": clause, "ref": remarks.ref}
        for convention in remarks.conventions:
            conventions[clause, convention["en"]] = {"name": name, "clause": clause, "text": convention}
    return {"recalled": list(recalled.values()), "conventions": list(conventions.values())}
