"""Writes an element's entry of the log from its governing rows."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import Any, Literal

import numpy as np

from normcheck.design.model import Element, hash_of
from normcheck.forces import scores
from normcheck.forces.rows import Labels
from normcheck.forces.search import Finding, Row, Worst, remarks
from normcheck.language import units
from normcheck.log.clauses import left_to_checker
from normcheck.log.elements import missing_entry, pinned_names, summary
from normcheck.log.values import Entry, rounded, why
from normcheck.rules.model import CHECK, FORCE_UNITS, Ruleset
from normcheck.texts import text

Traces = Literal["all", "governing", "none"]
Tracer = Callable[[Element, Sequence[str], bool], Entry]  # an element, the checks to make, whether to screen clauses
_LISTS = (
    *("left_out", "wanted", "missing", "assumptions", "pinned", "unused", "not_given", "warnings", "decisive"),
    *("judgement", "gaps", "ruled_out", "steps", "figures"),
)


class Writer:
    def __init__(self, element: Element, finding: Finding, labels: Labels, present: tuple[str, ...]) -> None:
        self.element, self.finding, self.labels, self.present = element, finding, labels, present
        self.ruleset = element.ruleset
        self.facts = scores.taken(self.ruleset, present)
        self.worst = finding.worst
        self.described: dict[Row, Entry] = {}

    def entry(self, traces: Traces, trace: Tracer) -> Entry:
        ranked = {name: self._ranked(name) for name in self.worst}
        governing = summary(ranked)["governing"]
        main = self.worst[governing].row if governing else self.finding.first
        governed: dict[Row, list[str]] = {main: []}
        for name, worst in self.worst.items():
            governed.setdefault(worst.row, []).append(name)
        is_traced = traces != "none" or self.element.claimed or self.element.want
        entry = trace(self._under(main, main), governed[main], True) if is_traced else self._untraced()
        others = []
        for row, names in list(governed.items())[1:]:
            if traces == "all" or any(CHECK + name in self.element.claimed for name in names):
                others.append(trace(self._under(row, main), names, False) | {"row": self._row(row)})
        parts = [entry, *others]
        traced = {name: check for part in parts for name, check in part["checks"].items()}
        checks = {
            name: (traced.get(name) or ranked[name] | _explained(self.ruleset, name, worst))
            | {"row": self._row(worst.row)}
            for name, worst in self.worst.items()
        }
        entry = entry | {"checks": checks, "left_out": [], **self._merged(parts, checks)}
        for other in others:
            other |= {"checks": {name: checks[name] for name in other["checks"]}, "claims": {}}
            other |= {key: [] for key in ("left_out", "judgement", "gaps", "ruled_out", "decisive")}
        entry |= summary(checks) | self._hashes()
        entry |= {"row": self._row(main), "rows": self.finding.rows, "traces": others}
        self._add_remarks(entry)
        entry["warnings"] += self._not_taken() + self._not_following()
        return entry

    def _hashes(self) -> Entry:
        facts, digest = self.element.fingerprint(), self.finding.digest
        ungrouped = hash_of([facts, digest.forces])
        return {"facts_hash": hash_of([facts, *digest]) if digest.grouping else ungrouped, "ungrouped_hash": ungrouped}

    def _under(self, row: Row, main: Row) -> Element:
        """A claimed utilisation is compared at its check's own row, and any other figure at the element's."""
        rows = {CHECK + name: worst.row for name, worst in self.worst.items()}
        element, facts = self.element, scores.facts_from(self.ruleset, np.array(row.forces), self.present)
        return replace(
            element,
            given=element.given | {name: float(value) + 0.0 for name, value in facts.items()},
            claimed={name: claim for name, claim in element.claimed.items() if rows.get(name, main) == row},
            want=element.want if row == main else [],
        )

    def _row(self, row: Row) -> Entry:
        if (described := self.described.get(row)) is None:
            labels, (member, combination, station, sheet, line) = self.labels, row.keys
            described = self.described[row] = {
                "member": labels.members.names[member] or None,
                "combination": labels.combinations.names[combination],
                "station": labels.stations.names[station] or None,
                "x": None if row.x is None else rounded(row.x),
                "sheet": labels.sheets.names[sheet] or None,
                "line": line or None,
                "largest": not line,
                "forces": {
                    name: {"value": round(force * 1e6) / 1e9 + 0.0, "unit": unit}  # from N and N*m
                    for (name, unit), force in zip(FORCE_UNITS.items(), row.forces, strict=True)
                    if name in self.present
                },
                "facts": list(self.facts),
            }
        return described

    def _ranked(self, name: str) -> Entry:
        status, ratio = scores.outcome(self.worst[name].rank)
        return {"status": status, "utilisation": None if ratio is None else rounded(ratio)}

    def _untraced(self) -> Entry:
        element = self.element
        entry: Entry = {"id": element.id, "ruleset": self.ruleset.id, "title": element.title, "source": element.source}
        entry |= {key: {} for key in ("checks", "values", "claims", "scopes")} | {key: [] for key in _LISTS}
        return entry | {"pinned": pinned_names(element)}

    def _merged(self, parts: list[Entry], checks: Entry) -> Entry:
        """The lists that speak of the element, and not of one row."""
        needed: dict[str, list[str]] = {}
        for check, entry in checks.items():
            for name in entry["missing"]:
                if name not in entry.get("stale", ()):
                    needed.setdefault(name, []).append(check)
        main = parts[0]
        elsewhere = [each | {"step": None} for part in parts[1:] for each in part["assumptions"]]
        is_whole = checks.keys() <= {name for part in parts for name in part["checks"]}
        return {
            "claims": {name: claim for part in parts for name, claim in part["claims"].items()},
            "missing": [
                missing_entry(self.ruleset, name, needed[name])
                for name in sorted(needed, key=lambda n: -len(needed[n]))
            ],
            "assumptions": _unique([*main["assumptions"], *elsewhere], "name"),
            "not_given": _unique((each for part in parts for each in part["not_given"]), "name"),
            "warnings": _unique((each for part in parts for each in part["warnings"]), "clause", "text"),
            "decisive": _unique((each for part in parts for each in part["decisive"]), "name", "choice", "checks"),
            "unused": [name for name in main["unused"] if is_whole and all(name in part["unused"] for part in parts)],
            "ruled_out": [each for each in main["ruled_out"] if checks.keys().isdisjoint(each["checks"])],
        }

    def _add_remarks(self, entry: Entry) -> None:
        """The clauses left to the checker, and the warnings, of any of the element's rows."""
        left: dict[str, list[Entry]] = {"judgement": [], "gap": []}
        known = remarks(self.ruleset)
        for key, cause in self.finding.remarks.items():
            clause, warning, _ = known[key]
            if warning is None:
                left[clause.type].append(left_to_checker(clause, cause))
            elif cause is None and {"clause": clause.cite, "text": warning} not in entry["warnings"]:
                entry["warnings"].append({"clause": clause.cite, "text": warning})
        cited = {each["clause"] for entries in left.values() for each in entries}
        entry["ruled_out"] = [each for each in entry["ruled_out"] if each["clause"] not in cited]
        entry["judgement"], entry["gaps"] = left["judgement"], left["gap"]

    def _not_taken(self) -> list[Entry]:
        taken = set[str]().union(*self.facts.values())
        found = []
        for (name, unit), size in zip(FORCE_UNITS.items(), self.finding.largest, strict=True):
            if size and name not in taken:
                figure = f"{size / units.unit(unit).scale:.4g}"
                en = f"The table's {name}, up to {figure} {units.pretty(unit)}, is not checked under {self.ruleset.id}"
                ru = f"{name} из таблицы, до {figure.replace('.', ',')} {units.pretty(unit, 'ru')}"
                found.append({"clause": None, "text": text(en, f"{ru}, в {self.ruleset.id} не проверяется")})
        return found

    def _not_following(self) -> list[Entry]:
        """A pin takes the place of the forces that it is derived from, so they may reach no check."""
        symbols = self.ruleset.symbols
        if not (pinned := [name for name in self.element.given if symbols[name].role == "value"]):
            return []
        acting = {name for name, size in zip(FORCE_UNITS, self.finding.largest, strict=True) if size}
        affected = self.ruleset.graph.affected(frozenset(fact for fact, made in self.facts.items() if made & acting))
        if not (listed := ", ".join(name for name in pinned if name in affected.names)):
            return []
        en = f"The same in every row, since given and not derived from the table's forces: {listed}"
        ru = f"Задано вручную и не меняется с усилиями из таблицы: {listed}"
        return [{"clause": None, "text": text(en, ru)}]


def _explained(ruleset: Ruleset, name: str, worst: Worst) -> Entry:
    """Of a check that is not traced."""
    symbol = ruleset.symbols[CHECK + name]
    entry: Entry = {
        "clause": symbol.clauses[0] if len(symbol.clauses) == 1 else worst.clause,
        "missing": [],
        "about": symbol.about,
        "ref": None,
        "scope": symbol.scope,
        "applies": True,
        "recalled": [],
        "conventions": [],
    }
    if worst.cause is not None:
        entry |= why(worst.cause)
        del entry["state"]
    return entry


def _unique(entries: Iterable[Entry], *keys: str) -> list[Entry]:
    found: dict[Any, Entry] = {}
    for entry in entries:
        found.setdefault(repr([entry[key] for key in keys]), entry)
    return list(found.values())


def without_rows(element: Element, entry: Entry, absent: list[str], present: tuple[str, ...]) -> Entry:
    """An element for which the table has no rows. A force that defaults to zero must not let it pass.

    It stands on its own only if it gives a force that the table would. Those with rows may give any other.
    """
    entry = entry | {"row": None, "rows": 0, "traces": []}
    forces = element.ruleset.forces
    assumes = any(each["name"] in forces for each in entry["assumptions"])
    expected = scores.taken(element.ruleset, present).keys() or forces.keys()
    if absent or (assumes and expected.isdisjoint(element.given)):
        return short_of_rows(entry, absent or [element.id])
    return entry


def short_of_rows(entry: Entry, members: list[str]) -> Entry:
    listed = ", ".join(members[:20]) + (", …" if members[20:] else "")
    words = text(f"The force table has no rows for member {listed}", f"В таблице усилий нет строк для стержня {listed}")
    undecided = {"verdict": "undetermined", "utilisation": None, "governing": None}
    warned = entry | {"warnings": [{"clause": None, "text": words}, *entry["warnings"]]}
    return warned | undecided if entry["verdict"] == "pass" else warned
