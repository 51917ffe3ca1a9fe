"""Finds, for each element of a batch, the row that governs each check."""

from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from normcheck.errors import InputError
from normcheck.evaluate.columns import Cause
from normcheck.forces import envelopes
from normcheck.forces.batches import CELLS, Batch, Digest, padded
from normcheck.forces.citing import cited
from normcheck.forces.rows import COMBINATION, LINE, MEMBER, SHEET, Labels, X
from normcheck.forces.scores import (
    NOTHING,
    OUT_OF_SCOPE,
    UNDETERMINED,
    Impossible,
    Scores,
    facts_from,
    refusal,
    scores,
)
from normcheck.rules import tree
from normcheck.rules.model import CHECK, Clause, Ruleset


class Row(NamedTuple):
    """With no line, it is no row of the table, but the member's largest forces under a combination."""

    keys: tuple[int, ...]
    x: float | None
    forces: tuple[float, ...]


class Worst(NamedTuple):
    rank: float
    cause: Cause | None  # if it is undecided
    clause: str | None  # if the check has several
    row: Row


@dataclass(slots=True)
class Finding:
    """What one element's rows come to."""

    rows: int
    digest: Digest
    first: Row
    largest: list[float]  # the size of each force
    worst: dict[str, Worst] = field(default_factory=dict)  # by the check's name, in the ruleset's order
    remarks: dict[str, Cause | None] = field(default_factory=dict)  # those that hold, or may for this cause


class Remark(NamedTuple):
    """A clause left to the checker, or a warning. Either may hold in a row that governs nothing."""

    clause: Clause
    warning: dict[str, str] | None
    condition: tree.Node


@lru_cache(maxsize=16)
def remarks(ruleset: Ruleset) -> dict[str, Remark]:
    found = []
    for clause in (clause for clause in ruleset.clauses.values() if not clause.is_borrowed):
        applies = clause.applies.node if clause.applies else tree.TRUE
        found += [Remark(clause, None, applies)] * (clause.type != "rule")
        found += [Remark(clause, words, tree.Logic((applies, when.node), False)) for when, words in clause.warnings]
    return {f"remark:{number}": remark for number, remark in enumerate(found)}


class _Leader(NamedTuple):
    """For each element, the worst so far."""

    rank: Any
    cause: Any
    row: Any  # in the batch
    is_largest: Any
    forces: Any


class Search:
    def __init__(self, batch: Batch, present: tuple[str, ...], labels: Labels, file: str) -> None:
        self.batch, self.ruleset, self.present, self.labels, self.file = batch, batch.ruleset, present, labels, file
        self.leaders: dict[str, _Leader] = {}
        members = batch.table.keys[:, MEMBER].take(batch.order)
        lowest, highest = (extreme.reduceat(members, batch.starts) for extreme in (np.minimum, np.maximum))
        self.has_several_members = lowest < highest
        self.conditions = {key: remark.condition for key, remark in remarks(self.ruleset).items()}
        self.names: dict[str, list[str]] = {"station": [], "member": []}
        for name in self.ruleset.checks:
            self.names[self.ruleset.symbols[CHECK + name].scope].append(CHECK + name)

    def findings(self) -> list[Finding]:
        batch = self.batch
        places = padded(batch.counts)
        is_padded = places.size != len(batch.owners)
        forces = batch.forces.take(places, axis=1) if is_padded else batch.forces.reshape(-1, *places.shape)
        for part in self._parts(places):
            self._offer(self._scores(forces[part], places[part], "station"), forces[part], places[part], False)
        if self.names["member"]:
            whole = envelopes.envelope(batch)
            for part in self._parts(whole.rows):
                self._member(envelopes.Envelope(*(array[part] for array in whole)))
        return self._gathered()

    def _parts(self, rows: Any) -> list[Any]:
        width = max(CELLS // len(rows), 1)
        return [np.s_[..., start : start + width] for start in range(0, rows.shape[1], width)]

    def _member(self, envelope: envelopes.Envelope) -> None:
        """Where a moment changes sign along the member and its sign matters, its other extreme is checked too."""
        largest, other, rows = envelope
        found = self._scores(largest, rows, "member")
        self._offer(found, largest, rows, True)
        for moments in envelopes.REVERSALS:
            reverses = np.all([np.sign(largest[each]) * np.sign(other[each]) < 0 for each in moments], axis=0)
            if not reverses.any():
                continue
            forces = largest.copy()
            for each in moments:
                np.negative(largest[each], out=forces[each], where=reverses)
            matters = reverses & self._differs(found, largest, forces, rows)
            if matters.any():
                for each in moments:
                    forces[each] = np.where(matters, other[each], largest[each])
                self._offer(self._scores(forces, rows, "member"), forces, rows, True)

    def _differs(self, found: Scores, forces: Any, mirrored: Any, rows: Any) -> Any:
        try:
            before, after = (facts_from(self.ruleset, each, self.present) for each in (forces, mirrored))
        except Impossible:
            return np.True_
        readers = envelopes.sign_readers(self.ruleset)
        changed = [fact for fact in before if (before[fact] != after[fact]).any()]
        if all(found.computed.isdisjoint(readers[f]) and (abs(before[f]) == abs(after[f])).all() for f in changed):
            return np.False_
        ranks, differs = scores(self.batch, after, rows.shape, self.names["member"], {}).ranks, np.False_
        for name in self.names["member"]:
            differs = differs | (ranks.get(name, NOTHING) != found.ranks.get(name, NOTHING))
        return differs

    def _scores(self, forces: Any, rows: Any, scope: str) -> Scores:
        try:
            facts = facts_from(self.ruleset, forces, self.present)
        except Impossible as error:
            row = rows[error.mask][0]
            keys = self.batch.table.keys[self.batch.order[row]]
            sheet, element = self.labels.sheets.names[keys[SHEET]], self.batch.elements[self.batch.owners[row]]
            fault = refusal(error, self.ruleset)
            raise InputError(fault.at(f"{self.file}:{sheet}:{keys[LINE]}".replace("::", ":"), element.id)) from None
        return scores(self.batch, facts, rows.shape, self.names[scope], self.conditions)

    def _offer(self, found: Scores, forces: Any, rows: Any, is_largest: bool) -> None:
        """Of equals the first stays, so that the result does not depend on how the rows are cut."""
        size = len(rows)
        everyone = np.arange(size)
        for key, rank in found.ranks.items():
            column = rank.argmax(axis=-1) if rank.ndim and rank.shape[-1] > 1 else 0
            worst = np.broadcast_to(rank, rows.shape)[everyone, column]
            if key not in self.leaders:
                blanks = np.full(size, None), np.zeros(size, np.intp), np.zeros(size, bool), np.zeros((X, size))
                self.leaders[key] = _Leader(np.full(size, NOTHING), *blanks)
            leader = self.leaders[key]
            if (ahead := worst > leader.rank).any():
                causes, columns = np.full(size, None), np.broadcast_to(column, size)
                for place in np.flatnonzero(ahead & ((worst == UNDETERMINED) | (worst == OUT_OF_SCOPE))).tolist():
                    causes[place] = found.cause(key, place, columns[place])
                offered: list[Any] = [worst, causes, rows[everyone, column], is_largest, forces[:, everyone, column]]
                for kept, new in zip(leader, offered, strict=True):
                    np.copyto(kept, new, where=ahead)

    def _gathered(self) -> list[Finding]:
        batch, starts = self.batch, self.batch.starts
        first = self._rows(starts, np.zeros(len(starts), bool), batch.forces[:, starts])
        largest = np.maximum.reduceat(abs(batch.forces), starts, axis=1).T.tolist()
        found = list(map(Finding, batch.counts.tolist(), batch.digests(), first, largest))
        # An element to which a check does not apply has no row for it; its first stands in.
        governing = {
            key: np.where(leader.rank > NOTHING, leader.forces, batch.forces[:, starts])
            for key, leader in self.leaders.items()
            if key.startswith(CHECK)
        }
        clauses = cited(batch, governing, self.present)
        for name in self.ruleset.checks:
            if leader := self.leaders.get(CHECK + name):
                places = np.flatnonzero(leader.rank > NOTHING)
                rank, cause, *row = (array[..., places] for array in leader)
                worsts = map(Worst, rank.tolist(), cause.tolist(), clauses[CHECK + name][places], self._rows(*row))
                for place, worst in zip(places.tolist(), worsts, strict=True):
                    found[place].worst[name] = worst
        for key in self.conditions:
            if leader := self.leaders.get(key):
                for place in np.flatnonzero(leader.rank > NOTHING).tolist():
                    found[place].remarks[key] = leader.cause[place]
        return found

    def _rows(self, rows: Any, is_largest: Any, forces: Any) -> list[Row]:
        places = self.batch.order[rows]
        keys, x = self.batch.table.keys[places], self.batch.table.numbers[places, X]
        keys[is_largest, COMBINATION + 1 :] = 0
        keys[is_largest & self.has_several_members[self.batch.owners[rows]], MEMBER] = 0
        stations = np.where(is_largest | np.isnan(x), np.array(None), x).tolist()
        return list(map(Row, map(tuple, keys.tolist()), stations, map(tuple, forces.T.tolist())))
