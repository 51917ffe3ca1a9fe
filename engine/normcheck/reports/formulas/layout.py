"""Lays a formula's tree out as boxes. A bracket is dropped only where a bar, a root or an exponent does its work."""

from collections.abc import Iterable, Mapping
from typing import Any

from normcheck.language import syntax
from normcheck.language.syntax import Expression
from normcheck.reports.formulas import symbols
from normcheck.reports.formulas.boxes import Atom, Box, Fence, Fraction, Named, Root, Row, Script, width
from normcheck.reports.numbers import Numbers, digits

LaidOut = dict[tuple[object, ...], tuple[Row, Expression]]  # each tree is kept, so that its id stays its own
WIDEST = 56  # a wider fraction, root or bracket is set in line, where it can break
_MOST_KEPT = 4096
_OPERATORS = {"*": "·", "<=": "≤", ">=": "≥", "==": "=", "!=": "≠"}
_TYPESET = {"-": "−", "in": "∈", "not in": "∉"}
_KEYWORDS = {"and": "и", "or": "или", "not": "не", "if": "если", "else": "иначе", "in": "из", "not in": "не из"}
_FENCES = {"abs": "||", "floor": "⌊⌋", "ceil": "⌈⌉"}
_ROOTS = {"sqrt": "", "cbrt": "3"}
_FUNCTIONS = {"sum": "Σ", "product": "Π", "asin": "arcsin", "acos": "arccos", "atan": "arctan"}
_RUSSIAN_FUNCTIONS = {"tan": "tg", "atan": "arctg", "sinh": "sh", "cosh": "ch", "tanh": "th", "log10": "lg"}


def bare(tree: Expression) -> Expression:
    while isinstance(tree, syntax.Brackets):
        tree = tree.inner
    return tree


class Setter:
    """`stated` are the symbols that the rules give. Set `flat`, a formula is one line of atoms, with plain names.

    Setters that are alike may share the `rows` that they have laid out.
    """

    def __init__(
        self, numbers: Numbers, stated: Mapping[str, str], flat: bool = False, rows: LaidOut | None = None
    ) -> None:
        self.say, self.stated, self.flat = numbers, stated, flat
        self.significant: int | None = None
        self.replaced: tuple[str, int] | None = None  # the name that this word stands for, and its primes
        self._rows: LaidOut = {} if rows is None else rows

    def formula(self, tree: Expression, significant: int | None = None) -> Row:
        """With `significant` the numbers are ones put in: they are rounded, and in the output's units."""
        if (key := (id(tree), significant, self.replaced)) not in self._rows:
            if len(self._rows) >= _MOST_KEPT:
                self._rows.clear()
            self.significant = significant
            self._rows[key] = self.name(tree.name) if isinstance(tree, syntax.Name) else self._row(tree, False), tree
        return self._rows[key][0]

    def name(self, name: str, primes: int = 0) -> Row:
        """Primes mark a value as it stood before another clause amended it."""
        shown, primes = self.replaced if name == "replaced" and self.replaced else (name, primes)
        if self.flat:
            return (Named(name, (Atom("word", shown + "'" * primes),)),)
        row = symbols.symbol(shown, self.stated.get(shown))
        return (Named(name, (Script(row, (), (Atom("mark", "′" * primes),)),) if primes else row),)

    def operator(self, operator: str) -> Atom:
        if self.flat and operator in _KEYWORDS:
            return self._keyword(operator)
        return Atom(
            "operator", _OPERATORS.get(operator) or (operator if self.flat else _TYPESET.get(operator, operator))
        )

    def quantity(self, value: Any, unit: str, significant: int = 4) -> Row:
        value, unit = self.say.converted(value, unit)
        return self._value(value, significant) + self._unit(unit if value is not None else "")

    def listed(self, rows: Iterable[Row]) -> Row:
        comma = Atom("comma", self.say.separator.strip())
        return tuple(box for place, row in enumerate(rows) for box in ((comma, *row) if place else row))

    def fenced(self, body: Row, marks: str = "()", after: Row = ()) -> Row:
        """No line can break between the brackets and what they come `after`."""
        if self.flat or width(after + body) > WIDEST:
            return (Atom("mark", marks[0]), *body, Atom("mark", marks[1]))
        return (Fence(marks[0], body, marks[1]),)

    def _value(self, value: Any, significant: int) -> Row:
        if isinstance(value, list):
            return self.fenced(self.listed(self._value(part, significant) for part in value), "[]")
        if isinstance(value, bool | str) or value is None:
            return (Atom("word", self.say.as_printed(value)),)
        return self._digits(digits(value, significant))

    def _digits(self, written: str) -> Row:
        if self.flat:
            return (Atom("number", self.say.point(written)),)
        mantissa, _, exponent = written.lower().partition("e")
        row: list[Box] = [Atom("mark", "−")] * mantissa.startswith("-")
        row.append(Atom("number", self.say.point(mantissa.lstrip("-"))))
        if exponent:
            row += [Atom("mark", "×"), Script((Atom("number", "10"),), (), self._digits(str(int(exponent))))]
        return tuple(row)

    def _unit(self, unit: str) -> Row:
        return (Atom("unit", self.say.unit(unit)),) if unit else ()

    def _keyword(self, word: str) -> Atom:
        return Atom("keyword", self.say(word, _KEYWORDS[word]))

    def _row(self, tree: Expression, small: bool) -> Row:
        """Inside a fraction or an exponent, which are `small`, a division is a slash."""
        match tree:
            case syntax.Number(_, value, unit, written):
                if self.significant:
                    return self.quantity(value, unit, self.significant)
                return self._digits(written) + self._unit(unit)
            case syntax.Name(_, name):
                is_compound = not self.flat and symbols.is_compound(self.stated.get(name))
                return self.fenced(self.name(name)) if is_compound else self.name(name)
            case syntax.Word(_, word):
                return (Atom("word", self.say(f"'{word}'" if self.flat else f"‘{word}’", f"«{word}»")),)
            case syntax.Truth(_, truth):
                return self._value(truth, 0)
            case syntax.Brackets(_, inner):
                return self.fenced(self._row(inner, small))
            case syntax.Unary(_, operator, operand):
                sign = self._keyword("not") if operator == "not" else Atom("mark", "-" if self.flat else "−")
                return (sign, *self._row(operand, small))
            case syntax.Binary():
                return self._binary(tree, small)
            case syntax.Comparison(_, operators, operands):
                return self._joined(operands, map(self.operator, operators), small)
            case syntax.Logic(_, operator, operands):
                return self._joined(operands, [self._keyword(operator)] * (len(operands) - 1), small)
            case syntax.Conditional(_, then, condition, otherwise):
                return self._joined((then, condition, otherwise), map(self._keyword, ("if", "else")), small)
            case syntax.Items(_, items):
                return self.fenced(self.listed(self._row(item, small) for item in items), "[]")
            case syntax.Subscript(_, target, index):
                return self._row(target, small) + self.fenced(self._row(index, True), "[]")
        assert isinstance(tree, syntax.Call)
        return self._call(tree, small)

    def _joined(self, operands: tuple[Expression, ...], marks: Iterable[Atom], small: bool) -> Row:
        row = self._row(operands[0], small)
        for mark, operand in zip(marks, operands[1:], strict=True):
            row += (mark, *self._row(operand, small))
        return row

    def _binary(self, tree: syntax.Binary, small: bool) -> Row:
        if tree.operator == "^":
            return self._power(tree, small)
        if tree.operator == "/" and not (self.flat or small):
            top, bottom = self._row(bare(tree.left), True), self._row(bare(tree.right), True)
            if max(width(top), width(bottom)) <= WIDEST:
                return (Fraction(top, bottom),)
        small = small or tree.operator == "/"
        right = self._row(tree.right, small)
        if tree.operator == "/" and Atom("mark", "×") in right and not isinstance(tree.right, syntax.Brackets):
            right = self.fenced(right)
        left = self._row(tree.left, small)
        # In print, a / b · c is often meant as a / (b · c).
        is_quotient = isinstance(tree.left, syntax.Binary) and tree.left.operator == "/"
        is_stacked = len(left) == 1 and isinstance(left[0], Fraction)
        if is_quotient and tree.operator in "*/" and not (self.flat or is_stacked):
            left = self.fenced(left)
        return (*left, self.operator(tree.operator), *right)

    def _power(self, tree: syntax.Binary, small: bool) -> Row:
        base = self._row(tree.left, small)
        if isinstance(tree.left, syntax.Number) and len(base) > 1:
            base = self.fenced(base)
        if self.flat:
            return (*base, Atom("mark", "^"), *self._row(tree.right, True))
        above = self._row(bare(tree.right), True)
        return (*base[:-1], _raised(base[-1], above))

    def _call(self, tree: syntax.Call, small: bool) -> Row:
        if len(tree.arguments) == 1 and not tree.keywords and not self.flat:
            body = self._row(bare(tree.arguments[0]), small)
            if tree.name in _FENCES and width(body) <= WIDEST:
                return self.fenced(body, _FENCES[tree.name])
            if tree.name in _ROOTS and width(body) <= WIDEST:
                return (Root(body, _ROOTS[tree.name]),)
        arguments = [self._row(bare(argument), small) for argument in tree.arguments]
        arguments += [(*self.name(key), self.operator("=="), *self._row(value, small)) for key, value in tree.keywords]
        result = (Atom("mark", "."), *self.name(tree.result)) if tree.result else ()
        function = self._function(tree.name)
        return function + self.fenced(self.listed(arguments), after=function) + result

    def _function(self, name: str) -> Row:
        usual = (self.say.lang == "ru" and _RUSSIAN_FUNCTIONS.get(name)) or _FUNCTIONS.get(name)
        return (Atom("word", usual),) if usual and not self.flat else self.name(name)


def _raised(box: Box, above: Row) -> Box:
    """The exponent goes over a subscript, not after it."""
    if isinstance(box, Named) and len(box.body) == 1:
        return Named(box.name, (_raised(box.body[0], above),))
    return box._replace(above=above) if isinstance(box, Script) and not box.above else Script((box,), (), above)
