"""What a run records when it is traced. It only records: the log words it."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, NamedTuple

from normcheck.evaluate.columns import Column
from normcheck.rules import tree
from normcheck.rules.sources import Remarks

if TYPE_CHECKING:
    from normcheck.evaluate.frames import Frame


class Corner(NamedTuple):
    """A cell that a look-up used."""

    row: Any
    column: Any
    weight: Any
    value: Column


class TableUse(NamedTuple):
    node: tree.Lookup
    keys: dict[str, Column]
    held: list[int]  # the keys that were beyond an edge which the table holds
    corners: list[Corner]
    result: Column


class CatalogueUse(NamedTuple):
    node: tree.CatalogueCell
    entry: Column
    result: Column


@dataclass(slots=True, eq=False)
class Step:
    """One value as it was worked out.

    Its kind is `value` (any symbol), `changed` (a name bound by a view or an ask), `call`, `local` (a function's
    step), `test` (of whether a name is given) or `condition`.
    """

    kind: str
    name: str
    frame: Frame
    column: Column = (None, None)
    source: str | None = None  # the input that supplied it
    formula: tree.Formula | None = None
    call: tree.Call | None = None
    within: Step | None = None  # the step that made this call, or the call that this is a step of
    arguments: dict[str, Column] | None = None
    settled_by: tree.Node | None = None  # the operand that settled its last `and` or `or` alone
    remarks: list[tuple[str, str | None, Remarks]] | None = None  # gathered by the log, once
    uses: list[Step] = field(default_factory=list)
    outcomes: list[tree.Outcome] = field(default_factory=list)
    seen: dict[tree.Node, Column] = field(default_factory=dict)
    lookups: list[TableUse | CatalogueUse] = field(default_factory=list)
    limits: list[tuple[tree.Limit, Column]] = field(default_factory=list)


def reached(roots: list[Step], known: dict[Step, None] | None = None) -> list[Step]:
    """The steps that these rest on and that are not yet known, each after those that it uses."""
    found: list[Step] = []
    _visit(roots, {} if known is None else known, found)
    return found


def _visit(steps: list[Step], seen: dict[Step, None], found: list[Step]) -> None:
    for step in steps:
        if step not in seen:
            seen[step] = None
            if step.uses:
                _visit(step.uses, seen, found)
            found.append(step)
