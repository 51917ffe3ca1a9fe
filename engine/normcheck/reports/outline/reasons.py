"""Why a condition held or did not, in words and figures: "h = 510 mm ≥ 300 mm", "end restraint: pinned"."""

import re
from collections.abc import Hashable, Iterable, Mapping

from normcheck.language import syntax
from normcheck.language.syntax import Expression
from normcheck.reports.blocks import Inline, Link, Maths, Rich, joined, parts_of
from normcheck.reports.formulas.boxes import Atom, Row
from normcheck.reports.formulas.layout import Setter, bare
from normcheck.reports.numbers import telling_apart
from normcheck.reports.outline.branches import Term, constant, nodes, taken, terms
from normcheck.reports.remembering import by_identity
from normcheck.reports.wording import Entry, Wording, parsed

_OPPOSITES = {"<": ">=", "<=": ">", ">": "<=", ">=": "<", "==": "!=", "!=": "==", "in": "not in", "not in": "in"}


def trees(entry: Entry) -> tuple[Expression, Expression]:
    """A formula of the log, and the same with its values put in."""
    formula = parsed(entry["formula"]) or syntax.Name((0, 0), entry["formula"])
    return formula, parsed(entry.get("substituted")) or formula


def terms_of(entry: Entry | None, holds: bool = True) -> list[Term]:
    return list(_terms(*trees(entry), holds)) if entry else []


@by_identity
def _terms(formula: Expression, numbers: Expression, holds: bool) -> tuple[Term, ...]:
    return tuple(terms(formula, numbers, holds))


def key_of(told: Rich) -> Hashable:
    """The same for reasons that read the same."""
    return tuple(part if isinstance(part, str) else getattr(part, "row", None) or repr(part) for part in parts_of(told))


def digits_in(condition: Expression | None) -> int:
    """For a condition with its values put in, so that none is rounded onto the edge that it is compared with."""
    found = nodes(condition) if condition else ()
    return min(telling_apart(constant(node) for node in found if isinstance(node, syntax.Number)), 6)


def in_a_sentence(about: str) -> str:
    return about[0].lower() + about[1:] if about[1:2].islower() or about[:2] in ("A ", "В ", "У ", "К ") else about


@by_identity
def is_numeric(term: Term) -> bool:
    """Whether it compares figures, as against words and flags."""
    return not isinstance(term.formula, syntax.Name | syntax.Call | syntax.Truth) and not any(
        isinstance(node, syntax.Word) for node in (*nodes(term.numbers), *nodes(term.formula))
    )


def _bracketed(parts: list[Inline]) -> list[Inline]:
    """A bracket joins the formula next to it, so that no line breaks between them."""
    first, *rest = parts
    parts = [Maths((Atom("mark", "("), *first.row), first.links), *rest] if isinstance(first, Maths) else ["(", *parts]
    *rest, last = parts
    return [*rest, Maths((*last.row, Atom("mark", ")")), last.links)] if isinstance(last, Maths) else [*parts, ")"]


class Reasons:
    """`known` holds the steps that a condition may name."""

    def __init__(self, say: Wording, setter: Setter, known: Mapping[str, Entry], links: Mapping[str, str]) -> None:
        self.say, self.setter, self.known, self.links = say, setter, known, links

    def told(self, found: Iterable[Term]) -> list[Inline]:
        unique = {key_of(told): told for told in map(self.term, found)}
        return joined(unique.values())

    def term(self, term: Term) -> Rich:
        say, (formula, numbers, holds, _) = self.say, term
        match formula:
            case syntax.Truth():
                return ""
            case syntax.Name(_, name):
                return self._flag(name, holds)
            case syntax.Call(_, "given", (syntax.Name(_, name),)):
                given = say(" is given", " задано") if holds else say(" is not given", " не задано")
                return [self._maths(self.setter.name(name)), given]
            case syntax.Comparison(_, marks, operands) if isinstance(numbers, syntax.Comparison):
                word = constant(numbers.operands[0])
                if isinstance(word, str) and isinstance(operands[0], syntax.Name):
                    return self._choice(operands[0].name, word)
                if holds or len(marks) == 1:
                    marks = marks if holds else (_OPPOSITES[marks[0]],)
                    return self._comparison(marks, operands, numbers.operands)
        told: list[Inline] = [say("not so: ", "неверно, что ") * (not holds), self._maths(self.setter.formula(formula))]
        is_plain = not any(isinstance(node, syntax.Word | syntax.Truth) for node in nodes(numbers))
        if is_plain and numbers is not formula:
            told += [" ", *_bracketed([self._maths(self.setter.formula(numbers, digits_in(numbers)))])]
        return told

    def fact(self, step: Entry) -> Rich:
        """What a name is, in the words that a condition on it would have."""
        name, value = step["name"], step.get("value")
        if value is None or step["kind"] == "call":
            return ""
        if isinstance(value, bool):
            return self._flag(name, value)
        if isinstance(value, str):
            return self._choice(name, value)
        if step.get("labels"):
            return [self._subject(name), f": {self.say.label(step)}"]
        setter = self.setter
        return self._maths((*setter.name(name), setter.operator("=="), *setter.quantity(value, step["unit"])))

    def _maths(self, row: Row) -> Maths:
        return Maths(row, self.links)

    def _about(self, name: str) -> str:
        return in_a_sentence(self.say.say(self.known.get(name, {}).get("about")))

    def _flag(self, name: str, holds: bool) -> Rich:
        about = self._about(name)
        if about and holds:
            step = self.known[name]
            figures = self.told(filter(is_numeric, terms_of(step if step.get("substituted") else None)))
            linked = Link(about, self.links[name]) if name in self.links else about
            return [linked, " ", *_bracketed(figures)] if figures else linked
        return [about or self._maths(self.setter.name(name)), f": {self.say.quantity(holds)}"]

    def _subject(self, name: str) -> Inline:
        return re.split(r"[:;(]|, ", self._about(name))[0].strip() or self._maths(self.setter.name(name))

    def _choice(self, name: str, word: str) -> Rich:
        entry = self.known.get(name, {})
        label = self.say.say(entry.get("label")) if entry.get("value") == word else ""
        return [self._subject(name), f": {label or word}"]

    def _comparison(
        self, marks: tuple[str, ...], sides: tuple[Expression, ...], values: tuple[Expression, ...]
    ) -> Rich:
        setter = self.setter
        pairs = [taken(bare(side), bare(value))[:2] for side, value in zip(sides, values, strict=True)]
        if marks in (("==",), ("in",)) and constant(values[0]) is not None and constant(sides[1]) is not None:
            return self._maths(self._side(*pairs[0], 4))
        # Two figures that differ must not be rounded into one.
        figures = [number for value in values if isinstance(number := constant(value), float)]
        significant = 4 if len({f"{number:.2e}" for number in figures}) == len(set(figures)) else 6
        row = self._side(*pairs[0], significant)
        for mark, pair in zip(marks, pairs[1:], strict=True):
            row += (setter.operator(mark), *self._side(*pair, significant))
        return self._maths(row)

    def _side(self, side: Expression, value: Expression, significant: int) -> Row:
        formula, numbers = self.setter.formula(side), self.setter.formula(value, significant)
        if any(isinstance(node, syntax.Name) for node in nodes(value)) or formula == numbers:
            return formula
        return numbers if constant(side) is not None else (*formula, self.setter.operator("=="), *numbers)
