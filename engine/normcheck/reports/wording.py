"""Statuses, values and citations as a report prints them, in either language."""

import re
from collections.abc import Iterable
from typing import Any

from normcheck.errors import Invalid
from normcheck.language.parser import parse
from normcheck.language.syntax import Expression
from normcheck.reports import Options
from normcheck.reports.blocks import Amount, Ratio, Rich, Status, Tone
from normcheck.reports.formulas.boxes import linear
from normcheck.reports.formulas.layout import LaidOut, Setter
from normcheck.reports.numbers import Numbers
from normcheck.texts import Text, russian_ref, say

Entry = dict[str, Any]

_STATUSES: dict[str, tuple[str, str, Tone]] = {
    "pass": ("pass", "выполнено", "good"),
    "fail": ("FAIL", "НЕ ВЫПОЛНЕНО", "bad"),
    "undetermined": ("undetermined", "не определено", "open"),
    "out_of_scope": ("out of scope", "вне области норм", "open"),
    "not_applicable": ("not applicable", "не применяется", "quiet"),
    "agrees": ("agrees", "совпадает", "good"),
    "follows": ("follows", "следствие", "open"),
    "differs": ("DIFFERS", "РАСХОДИТСЯ", "bad"),
    "unchecked": ("unchecked", "не проверено", "open"),
    "in_force": ("in force", "действует", "good"),
    "superseded": ("superseded", "заменён", "open"),
    "not_a_norm": ("not a norm", "не является нормой", "open"),
    "open": ("open", "не подтверждён", "open"),
    "confirmed": ("confirmed", "подтверждён", "good"),
    "lapsed": ("LAPSED", "УСТАРЕЛО", "bad"),
}
_UNPRINTABLE = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]+")
_PART = re.compile(r" \([A-Za-z][A-Za-z_ -]{2,}\)")  # the English word in "6.7 (supports)"


def plain(text: str) -> str:
    """A user's text on one line, with nothing that a terminal would obey or that XML forbids."""
    return text if text.isprintable() else _UNPRINTABLE.sub(" ", text)


def parsed(formula: str | None) -> Expression | None:
    """Numbers put in may take a formula past the parser's limits, and it is then printed without them."""
    try:
        return parse(formula) if formula else None
    except Invalid:
        return None


def tone_of(status: str) -> Tone:
    return _STATUSES[status][2]


class Wording(Numbers):
    """Formulas are `typeset` with the norm's symbols, or else are lines of text with the names that a user types."""

    def __init__(self, log: Entry, options: Options, typeset: bool = False) -> None:
        super().__init__(options)
        self.typeset = typeset
        self.rulesets: Entry = log.get("rulesets", {})
        self.norms = {name: norm for ruleset in self.rulesets.values() for name, norm in ruleset["norms"].items()}
        self._notations: dict[tuple[str | None, frozenset[str]], tuple[dict[str, str], LaidOut]] = {}
        self._cited: dict[tuple[str | None, ...], str] = {}

    def say(self, words: Text | None) -> str:
        return say(words, self.lang)

    def status(self, status: str) -> str:
        return self(*_STATUSES[status][:2])

    def badge(self, status: str) -> Status:
        return Status(self.status(status), tone_of(status))

    def ratio(self, ratio: float | None, status: str) -> Rich:
        return "" if ratio is None else Ratio(self.utilisation(ratio), ratio, tone_of(status))

    def amount(self, value: Any, unit: str = "", significant: int = 4) -> Rich:
        text = self.quantity(value, unit, significant)
        number, shown = self.converted(value, unit)
        return Amount(text, number, self.unit(shown)) if type(value) in (int, float) else text

    def worded(self, entry: Entry, key: str = "value") -> Any:
        """A value with the label of each word in its place."""

        def put(value: Any) -> Any:
            if isinstance(value, list):
                return list(map(put, value))
            return (isinstance(value, str) and self.say(labels.get(value))) or value

        labels = entry.get("labels") or {}
        return put(entry[key]) if labels else entry[key]

    def label(self, entry: Entry, significant: int = 4) -> str:
        """The word that a value is, or the words of a list, as the rules describe them."""
        if label := self.say(entry.get("label")):
            return label
        return self.as_printed(*self.converted(self.worded(entry), entry["unit"]), significant)

    def digits_for(self, entries: Iterable[Entry]) -> int:
        """As many as it takes to show that these values differ."""
        values = [self.converted(entry["value"], entry["unit"])[0] for entry in entries]
        counts = (count for count in range(4, 12) if len({self.as_printed(each, "", count) for each in values}) > 1)
        return next(counts, 5)

    def count(self, entry: Entry) -> str:
        return f"{entry['summary']['count']} {self('values', 'знач.')}"

    def value(self, entry: Entry) -> str:
        """A step's or a value's result, with its sign in words."""
        if summary := entry.get("summary"):
            count = self.count(entry)
            if "min" not in summary:
                return count
            least = self.number(self.converted(summary["min"], entry["unit"])[0])
            start = f"{least} … " if summary["min"] != summary["max"] else ""
            return f"{start}{self.quantity(summary['max'], entry['unit'])} ({count})"
        shown = self.quantity(self.worded(entry), entry["unit"], 8 if entry.get("origin") in ("given", "pinned") else 4)
        return self.say(entry.get("label")) or ", ".join(filter(None, [shown, self.say(entry.get("sign"))]))

    def setter(self, ruleset: str | None = None, own: frozenset[str] = frozenset()) -> Setter:
        """`own` are a function's own names, which are not the ruleset's."""
        if (ruleset, own) not in self._notations:
            stated = self.rulesets.get(ruleset or "", {}).get("symbols", {}) | dict.fromkeys(own, "")
            self._notations[ruleset, own] = stated, {}
        stated, rows = self._notations[ruleset, own]
        return Setter(self, stated, not self.typeset, rows)

    def formula(self, text: str, significant: int | None = None) -> str:
        """On one line. `significant` rounds the numbers that were put in."""
        tree = parsed(text)
        return linear(Setter(self, {}, flat=True).formula(tree, significant)) if tree else text

    def ref(self, ref: str | None) -> str:
        return self(ref or "", russian_ref(ref or ""))

    def cite(self, clause: str | None, ref: str | None = None, within: str | None = None) -> str:
        """The norm goes unnamed if it is that of the clause `within`."""
        if (key := (clause, ref, within)) not in self._cited:
            self._cited[key] = self._citation(*key)
        return self._cited[key]

    def _citation(self, clause: str | None, ref: str | None, within: str | None) -> str:
        norm, _, number = (clause or "").partition(":")
        number = self(number, _PART.sub("", number))
        named = self.say(self.norms[norm]["cite"]) if norm in self.norms else norm
        is_understood = within and self.cite(within.partition(":")[0]) == named
        return ", ".join(part for part in ("" if is_understood else named, number, self.ref(ref)) if part)

    def cite_all(self, clauses: list[str]) -> str:
        numbers: dict[str, list[str]] = {}
        for norm, _, number in (clause.partition(":") for clause in dict.fromkeys(clauses)):
            numbers.setdefault(norm, []).append(self(number, _PART.sub(" (часть)", number)))
        return "; ".join(f"{self.cite(norm)}: {', '.join(dict.fromkeys(listed))}" for norm, listed in numbers.items())

    def title(self, ruleset: str, clause: str | None) -> str:
        return self.say(self.rulesets[ruleset]["clauses"].get(clause, {}).get("title"))

    def standing(self, ruleset: str) -> str:
        entry = self.rulesets[ruleset]
        status, successor = self.status(entry["status"]) if entry["status"] else "", entry["superseded_by"]
        named = self.say(entry.get("successor")) or successor
        return f"{status} {self('by', 'на')} {named}" if named else status

    def basis(self, ruleset: str) -> str:
        """A ruleset's title, edition, amendments and standing."""
        entry = self.rulesets[ruleset]
        told = [self.say(entry["edition"]), *map(self.say, entry["amendments"]), self.standing(ruleset)]
        notes = "; ".join(filter(None, told))
        return self.say(entry["title"]) + (f" ({notes})" if notes else "")
