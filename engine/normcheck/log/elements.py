"""Checks one element with recording on, and writes its entry of the log."""

from collections.abc import Mapping, Sequence
from functools import lru_cache

import numpy as np

from normcheck.design.facts import member_of
from normcheck.design.model import Element
from normcheck.design.supplying import supplied
from normcheck.evaluate import checks as statuses
from normcheck.evaluate.columns import NOT_APPLICABLE, Supplied
from normcheck.evaluate.frames import Frame
from normcheck.evaluate.masks import everywhere
from normcheck.evaluate.running import evaluating, step_of
from normcheck.evaluate.trace import Step, reached
from normcheck.log import checks, clauses, figures
from normcheck.log.steps import Steps, described, is_absent_fact, plain_name, remarks, working
from normcheck.log.values import Entry, valued
from normcheck.rules.model import CHECK, Ruleset, Symbol

_ALWAYS_IN_VALUES = ("value", "unit", "origin", "clause")
_IN_VALUES = (
    *("about", "symbol", "label", "labels", "sign", "series", "alternatives", "along"),
    *("state", "missing", "stale", "reason", "reason_clauses"),
)


def element_entry(element: Element, only: Sequence[str] | None = None, is_whole: bool = True) -> Entry:
    """`only` names the checks to make; the log then lists the others as left out.

    Unless `is_whole`, the entry has no figures, and says nothing of the other clauses.
    """
    with evaluating(element.ruleset, supplied(element.given, element.ruleset), traced=True) as frame:
        entry = _Writer(element, frame, element.ruleset.checks if only is None else only, is_whole).entry()
    frame.release()
    return entry


def summary(entries: Mapping[str, Entry]) -> Entry:
    """The verdict, and the check that governs it. An undecided element has no utilisation."""
    verdict = statuses.verdict(entry["status"] for entry in entries.values())
    deciding = {name: entry["utilisation"] for name, entry in entries.items() if entry["status"] == verdict}
    no_ratio = np.inf if verdict == "fail" else -1.0
    governing = max(deciding, key=lambda name: no_ratio if deciding[name] is None else deciding[name], default=None)
    return {"verdict": verdict, "utilisation": deciding[governing] if governing else None, "governing": governing}


def pinned_names(element: Element) -> list[str]:
    return [name for name in element.given if element.ruleset.symbols[name].role in ("value", "parameter")]


def missing_entry(ruleset: Ruleset, name: str, needed_by: list[str]) -> Entry:
    symbol = _symbol(ruleset, name)
    choices = list(symbol.input.choices) if symbol.input else []
    return {"name": name, "about": symbol.about, "unit": symbol.unit, "choices": choices, "checks": needed_by}


def _symbol(ruleset: Ruleset, name: str) -> Symbol:
    """`layers.R` may be the ordinary `R` of each item."""
    return ruleset.symbols.get(name) or ruleset.symbols[name.partition(".")[2]]


class _Writer:
    def __init__(self, element: Element, frame: Frame, names: Sequence[str], is_whole: bool) -> None:
        self.element, self.frame, self.names, self.ruleset = element, frame, names, element.ruleset
        self.steps, self.is_whole = Steps(), is_whole
        made = {name: step_of(CHECK + name, frame) for name in names}
        self.checks = {name: step for name, step in made.items() if step.column[1] != NOT_APPLICABLE}
        self.wanted = [step_of(name, frame) for name in (*element.want, *element.claimed) if not name.startswith(CHECK)]
        # A check that reached none of its cases takes its clause from the screening.
        is_screened = is_whole or not all(step.outcomes for step in self.checks.values())
        self.screening = clauses.screen(frame, set(self.checks)) if is_screened else clauses.Screening()
        self.seen: dict[Step, None] = {}
        self.purposes = {step: name for name, root in self.checks.items() for step in reached([root], self.seen)}
        self.calculated = [*self.purposes, *reached(self.wanted, self.seen)]
        self.screened = reached(self.screening.steps, self.seen)

    def entry(self) -> Entry:
        element, screening = self.element, self.screening
        entries = {
            name: checks.check_entry(step, screening.open_clauses.get(name)) | checks.grounds(reached([step]))
            for name, step in self.checks.items()
        }
        steps = self._steps()
        made = set(self.names)
        used = {step.source for step in self.seen if step.source}
        return {
            **{"id": element.id, "ruleset": self.ruleset.id, **summary(entries)},
            **{"title": element.title, "source": element.source, "facts_hash": element.fingerprint()},
            "checks": entries,
            "left_out": [name for name in self.ruleset.checks if name not in made],
            "values": self._values(steps),
            "claims": {},
            "wanted": [name for name in element.want if not name.startswith(CHECK)],
            "missing": self._missing(entries),
            "assumptions": [_assumption(step, entry) for step, entry in steps.items() if clauses.is_default(step)],
            "pinned": pinned_names(element),
            "unused": [name for name in self.frame.run.inputs if name not in used],
            "not_given": self._optional_left_out(),
            "warnings": screening.warnings + self._warnings(),
            "decisive": self._decisive(entries),
            "judgement": screening.left["judgement"],
            "gaps": screening.left["gap"],
            "ruled_out": screening.ruled_out,
            "screening": checks.grounds(self.screened),
            "steps": list(steps.values()),
            "scopes": self.steps.scopes,
            "figures": figures.figures(self.frame) if self.is_whole else [],
        }

    def _steps(self) -> dict[Step, Entry]:
        entries, wanted = {}, set(self.wanted)
        for group, otherwise in ((self.calculated, "wanted"), (self.screened, "screening")):
            for step in group:
                if step.kind in ("test", "condition") or (is_absent_fact(step) and step not in wanted):
                    continue
                entry = (
                    self._check_step(step) if step.name.startswith(CHECK) else self.steps.entry(step, step in wanted)
                )
                check = self.purposes.get(step)
                entry["purpose"], entry["check"] = "check" if check else otherwise, check
                entries[step] = entry
        return entries

    def _check_step(self, step: Step) -> Entry:
        scope = self.steps.scope(step.frame)[:-1] or None
        entry = {"id": self.steps.id(step), "kind": "check", "name": step.name.removeprefix(CHECK), "scope": scope}
        if step.frame is self.frame and entry["name"] in self.checks:
            told = {}
        else:
            told = {
                "result": None if step.column[0].ndim or np.ndim(step.column[1]) else checks.check_entry(step, None)
            }
        return entry | working(step) | told | {"uses": self.steps.uses(step)}

    def _values(self, steps: dict[Step, Entry]) -> Entry:
        """The element's own values. A long list is here only if it is given or wanted."""
        values, through = self._given(), dict[Step, list[str]]()
        own = {step for step in self.seen if self._is_own(step)}
        for step, entry in steps.items():
            if step in own and "summary" not in entry and (entry["purpose"] != "screening" or "state" not in entry):
                values[step.name] = {key: entry[key] for key in _ALWAYS_IN_VALUES} | {
                    key: entry[key] for key in _IN_VALUES if entry.get(key) is not None
                }
                values[step.name]["uses"] = _own_uses(step, own, through)
        return values

    def _is_own(self, step: Step) -> bool:
        if step.kind != "value" or step.frame is not self.frame:
            return False
        symbol = self.ruleset.symbols[step.name]
        return symbol.role != "check" and "@" not in step.name and (symbol.owner is not None or "." not in step.name)

    def _given(self) -> Entry:
        values = {}
        for name, (data, present, _) in self.frame.run.inputs.items():
            listed, _, key = name.partition(".")
            symbol = member_of(self.ruleset, self.ruleset.symbols[listed], key) if key else self.ruleset.symbols[name]
            entry = valued(
                (data, None), [self.ruleset.axes[listed]] if key else (), symbol.unit, self.frame, whole=True
            )
            if present is not None:
                entry["value"] = [
                    cell if there else None for cell, there in zip(entry["value"], present.flat, strict=True)
                ]
            origin = "pinned" if symbol.role in ("value", "parameter") else "given"
            entry |= {"origin": origin, "clause": None, "about": symbol.about, "uses": []}
            values[name] = (
                entry | described(symbol, entry["value"]) | ({"symbol": symbol.symbol} if symbol.symbol else {})
            )
        return values

    def _missing(self, entries: dict[str, Entry]) -> list[Entry]:
        needed: dict[str, list[str]] = {}
        for check, entry in entries.items():
            for name in entry["missing"]:
                needed.setdefault(name, []).append(check)
        stale = {name for entry in entries.values() for name in entry.get("stale", ())}
        names = sorted(needed.keys() - stale, key=lambda name: (-len(needed[name]), list(needed).index(name)))
        return [missing_entry(self.ruleset, name, needed[name]) for name in names]

    def _optional_left_out(self) -> list[Entry]:
        tested = (step.source for step in self.seen if step.kind == "test" and not everywhere(step.column[0]))
        names = [name for name in dict.fromkeys(tested) if name and _symbol(self.ruleset, name).optional]
        return [{"name": name, "about": _symbol(self.ruleset, name).about} for name in names]

    def _warnings(self) -> list[Entry]:
        found = {
            (clause, words["en"]): {"clause": clause, "text": words}
            for step in self.calculated
            for _, clause, remarked in remarks(step)
            for words in remarked.warnings
        }
        return list(found.values())

    def _decisive(self, entries: dict[str, Entry]) -> list[Entry]:
        """Choices that the rules ask to be told of, where another would change a check's status."""
        found, words = [], self.ruleset.words
        now = {name: entry["status"] for name, entry in entries.items()}
        for symbol in _told_if_decisive(self.ruleset):
            name, step = symbol.name, self.frame.steps.get(symbol.name)
            if step is None or step.column[1] is not None or symbol.input is None or symbol.owner:
                continue
            choices: Sequence[str | bool] = [*symbol.input.choices] or [False, True]
            for choice in choices:
                if words.encoded(choice) != step.column[0]:
                    then = _statuses(self.frame, name, Supplied(words.encoded(choice)), self.names)
                    changed = {
                        check: status for check, status in then.items() if status != now.get(check, "not_applicable")
                    }
                    told = {"name": name, "about": symbol.about, "choice": choice, "checks": changed}
                    found += [told | {"verdict": statuses.verdict(then.values())}] if changed else []
        return found


def _own_uses(step: Step, own: set[Step], through: dict[Step, list[str]]) -> list[str]:
    """The element's own values that a step uses, looking through the other steps."""
    if step not in through:
        through[step] = []
        names = [name for used in step.uses for name in ([used.name] if used in own else _own_uses(used, own, through))]
        through[step] = list(dict.fromkeys(names))
    return through[step]


@lru_cache(maxsize=64)
def _told_if_decisive(ruleset: Ruleset) -> list[Symbol]:
    return [symbol for symbol in ruleset.symbols.values() if symbol.tell_if_decisive]


def _statuses(before: Frame, fact: str, choice: Supplied, names: Sequence[str]) -> dict[str, str]:
    """With another choice for one fact. What that cannot reach is not computed again."""
    ruleset, causes = before.run.ruleset, before.run.causes
    affected = ruleset.graph.affected(frozenset({fact})).names | {fact}
    with evaluating(ruleset, {**before.run.inputs, fact: choice}) as frame:
        frame.run.causes = causes
        frame.cache = {name: column for name, column in before.cache.items() if name not in affected}
        return {name: statuses.STATUSES[int(statuses.status(frame.get(CHECK + name), causes))] for name in names}


def _assumption(step: Step, entry: Entry) -> Entry:
    told = {key: entry.get(key) for key in ("about", "value", "unit", "label", "formula", "purpose")}
    told |= {"labels": entry["labels"]} if "labels" in entry else {}
    return {"name": step.frame.sources.get(step.name, plain_name(step)), "step": entry["id"]} | told
