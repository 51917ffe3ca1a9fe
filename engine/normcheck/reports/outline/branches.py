"""Reads from a formula with its values put in which way each condition went, so that the rest can go unsaid.

Where the printed values leave any doubt, nothing is left out.
"""

import math
import operator
from collections.abc import Iterator
from dataclasses import replace
from typing import Any, NamedTuple

from normcheck.language import syntax, units
from normcheck.language.syntax import Expression
from normcheck.reports.formulas.layout import bare
from normcheck.reports.remembering import by_identity

_ORDERS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
_ARITHMETIC = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv}
_BRANCHES = ("inner", "operand", "left", "right", "then", "condition", "otherwise", "target", "index")
_LISTS = ("operands", "items", "arguments")


class Term(NamedTuple):
    """A part of a condition that decided it."""

    formula: Expression
    numbers: Expression
    holds: bool
    is_inline: bool = False  # written in the formula, as against choosing among cases


def _keys(tree: Expression) -> tuple[str, ...]:
    return tree.__match_args__


@by_identity
def nodes(tree: Expression) -> tuple[Expression, ...]:
    return tuple(_nodes(tree))


def _nodes(tree: Expression) -> Iterator[Expression]:
    yield tree
    for key in _keys(tree):
        found = getattr(tree, key)
        inner = (
            [found]
            if key in _BRANCHES
            else found
            if key in _LISTS
            else dict(found).values()
            if key == "keywords"
            else ()
        )
        for child in inner:
            yield from _nodes(child)


def constant(tree: Expression) -> Any:
    """A literal's value, a number in SI. None for anything else."""
    match bare(tree):
        case syntax.Number(_, value, unit):
            return value * units.unit(unit).scale
        case syntax.Word(_, value) | syntax.Truth(_, value):
            return value
        case syntax.Unary(_, "-", operand):
            return None if (inner := constant(operand)) is None else -inner
        case syntax.Items(_, items):
            values = list(map(constant, items))
            return None if None in values else values
    return None


def truth(numbers: Expression) -> bool | None:
    match bare(numbers):
        case syntax.Truth(_, value):
            return value
        case syntax.Unary(_, "not", operand):
            return None if (inner := truth(operand)) is None else not inner
        case syntax.Logic(_, word, operands):
            return _settled(list(map(truth, operands)), word == "or")
        case syntax.Comparison(_, marks, operands):
            return _settled(list(map(_compared, operands, marks, operands[1:])), False)
    return None


def _rough(tree: Expression) -> Any:
    """The value of arithmetic on literals, unless a difference could blow up their rounding."""
    match bare(tree):
        case syntax.Binary(_, mark, left, right) if mark != "^":
            first, second = _rough(left), _rough(right)
            if isinstance(first, float) and isinstance(second, float) and (second or mark != "/"):
                value = _ARITHMETIC[mark](first, second)
                return None if mark in "+-" and abs(value) < max(abs(first), abs(second)) / 2 else value
        case syntax.Call(_, "abs" | "min" | "max" as name, arguments, ()):
            values = list(map(_rough, arguments))
            if all(isinstance(value, float) for value in values):
                return abs(values[0]) if name == "abs" else min(values) if name == "min" else max(values)
    return constant(tree)


def _settled(truths: list[bool | None], decisive: bool) -> bool | None:
    return decisive if decisive in truths else None if None in truths else not decisive


def _compared(first: Expression, mark: str, second: Expression) -> bool | None:
    left, right = _rough(first), _rough(second)
    if left is None or right is None:
        return None
    if mark in ("in", "not in"):
        return (left in right) == (mark == "in") if isinstance(right, list) else None
    is_worked = constant(first) is None or constant(second) is None
    is_close = isinstance(left, float) and left and math.isclose(left, right, rel_tol=1e-2 if is_worked else 1e-4)
    if is_close and (is_worked or mark in _ORDERS or left != right or not left.is_integer()):
        return None
    return bool(_ORDERS[mark](left, right) if mark in _ORDERS else (left == right) == (mark == "=="))


def terms(formula: Expression, numbers: Expression, holds: bool) -> Iterator[Term]:
    """The parts of a condition that made it true, or false."""
    formula, numbers = bare(formula), bare(numbers)
    if isinstance(formula, syntax.Unary) and isinstance(numbers, syntax.Unary):
        yield from terms(formula.operand, numbers.operand, not holds)
    elif isinstance(formula, syntax.Logic) and isinstance(numbers, syntax.Logic):
        pairs = list(zip(formula.operands, numbers.operands, strict=True))
        if holds == (formula.operator == "or"):  # any one would do
            possible = [pair for pair in pairs if truth(pair[1]) is not (not holds)]
            pairs = [pair for pair in possible if truth(pair[1]) is holds][:1] or possible
            if len(pairs) != 1:
                yield Term(formula, numbers, holds)
                return
        for pair in pairs:
            yield from terms(*pair, holds)
    elif isinstance(formula, syntax.Conditional) and (branch := taken(formula, numbers))[0] is not formula:
        yield from terms(branch[0], branch[1], holds)
    else:
        yield Term(formula, numbers, holds)


def _names(tree: Expression) -> int:
    return sum(isinstance(node, syntax.Name) for node in nodes(tree))


def _way(formula: syntax.Conditional, numbers: syntax.Conditional) -> bool | None:
    """Values are put only into the branch that was taken, which tells where the condition's own do not."""
    holds = truth(numbers.condition)
    if holds is None and not _names(numbers.condition):
        then, otherwise = (
            _names(formula.then) > _names(numbers.then),
            _names(formula.otherwise) > _names(numbers.otherwise),
        )
        return then if then != otherwise else None
    return holds


@by_identity
def taken(formula: Expression, numbers: Expression) -> tuple[Expression, Expression, tuple[Term, ...]]:
    """A formula and its numbers with only the branches that were taken, and why they were."""
    if not any(isinstance(node, syntax.Conditional) for node in nodes(formula)):
        return formula, numbers, ()
    why: list[Term] = []
    chosen = _decided(formula, numbers, why)
    return (*chosen, tuple(why)) if why else (formula, numbers, ())


def _decided(formula: Expression, numbers: Expression, why: list[Term]) -> tuple[Expression, Expression]:
    if type(formula) is not type(numbers) or isinstance(numbers, syntax.Name | syntax.Number):
        return formula, numbers
    if isinstance(formula, syntax.Conditional) and isinstance(numbers, syntax.Conditional):
        if (holds := _way(formula, numbers)) is None:
            return formula, numbers
        why += terms(formula.condition, numbers.condition, holds)
        first, second = (tree.then if holds else tree.otherwise for tree in (formula, numbers))
        return _decided(*((bare(first), bare(second)) if isinstance(first, syntax.Brackets) else (first, second)), why)
    changed: tuple[dict[str, Any], dict[str, Any]] = {}, {}
    for key in _keys(numbers):
        ours, theirs = getattr(formula, key), getattr(numbers, key)
        if key in _BRANCHES:
            changed[0][key], changed[1][key] = _decided(ours, theirs, why)
        elif key in _LISTS and ours:
            pairs = [_decided(*pair, why) for pair in zip(ours, theirs, strict=True)]
            changed[0][key], changed[1][key] = zip(*pairs, strict=True)
    if isinstance(changed[0].get("inner"), syntax.Name | syntax.Number | syntax.Call):  # it needs no brackets now
        return changed[0]["inner"], changed[1]["inner"]
    return replace(formula, **changed[0]), replace(numbers, **changed[1])
