"""Decides whether conditions can hold together. Where it cannot tell, it says that they can."""

import math
from collections.abc import Hashable, Iterator, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from normcheck.lint.formulas import Loaded
from normcheck.rules import tree
from normcheck.rules.guards import bare
from normcheck.rules.inputs import Input
from normcheck.rules.operations import OPERATIONS

_MIRRORED = {"<": ">", "<=": ">=", ">": "<", ">=": "<=", "==": "==", "!=": "!="}
_TRIALS = 2_000
_OTHER = -1  # a word that no condition names


class Test(NamedTuple):
    """Of one variable: a name, or any other part of a formula."""

    variable: Hashable
    operator: str  # a comparison, or `in`
    operand: float | frozenset[int]


class Group(NamedTuple):
    decisive: bool  # false for `and`, true for `or`
    parts: tuple["Condition", ...]


class Not(NamedTuple):
    part: "Condition"


Condition = Test | Group | Not | bool
Trial = Mapping[Hashable, float]


def truth(condition: Condition, trial: Trial) -> bool | None:
    """None while the variables that decide it are not set."""
    if isinstance(condition, bool):
        return condition
    if isinstance(condition, Not):
        inner = truth(condition.part, trial)
        return None if inner is None else not inner
    if isinstance(condition, Group):
        found = {truth(part, trial) for part in condition.parts}
        return condition.decisive if condition.decisive in found else None if None in found else not condition.decisive
    if condition.variable not in trial:
        return None
    if isinstance(condition.operand, frozenset):
        return trial[condition.variable] in condition.operand
    return bool(OPERATIONS[condition.operator](np.float64(trial[condition.variable]), np.float64(condition.operand)))


def tests_in(condition: Condition, trial: Trial) -> Iterator[Test]:
    """Those that can still make a difference."""
    if truth(condition, trial) is None:
        if isinstance(condition, Test):
            yield condition
        elif isinstance(condition, Not | Group):
            for part in condition.parts if isinstance(condition, Group) else [condition.part]:
                yield from tests_in(part, trial)


def identity(node: tree.Node) -> Hashable:
    """Equal for parts that must have one value. That of a fact or value is its name."""
    node = bare(node)
    if isinstance(node, tree.Reference):
        return node.name
    if isinstance(node, tree.Local | tree.Given):
        return type(node).__name__, node.name
    if isinstance(node, tree.Constant):
        return float(node.value)
    if isinstance(node, tree.Apply):
        return node.function, *map(identity, node.operands)
    return node


class Reasoner:
    """With `expand`, it reads through a yes/no value to its formula, which a pin could contradict."""

    def __init__(self, loaded: Loaded, expand: bool = False) -> None:
        self.symbols, self.expand = loaded.ruleset.symbols, expand
        self.codes: dict[Hashable, frozenset[int]] = {}
        self.rebound = {name for need in loaded.ruleset.graph.needs for name, _ in need.changed}
        self._expanding: set[str] = set()

    def condition(self, node: tree.Node) -> Condition:
        node = bare(node)
        if isinstance(node, tree.Constant):
            return bool(node.value)
        if isinstance(node, tree.Logic):
            return Group(node.decisive, tuple(map(self.condition, node.operands)))
        if isinstance(node, tree.Apply) and node.function == "not":
            return Not(self.condition(node.operands[0]))
        if isinstance(node, tree.Apply) and node.function in _MIRRORED:
            return _comparison(node)
        if isinstance(node, tree.Among):
            variable = identity(node.operands[0])
            if node.possible is not None and isinstance(variable, str):
                self.codes[variable] = node.possible
            return Test(variable, "in", node.codes)
        if isinstance(node, tree.Reference) and self.expand and node.name not in self._expanding:
            body = self.symbols[node.name].body
            if isinstance(body, tree.Outcome) and body.origin == "formula" and body.formulas:
                self._expanding.add(node.name)
                found = self.condition(body.operands[0])
                self._expanding.remove(node.name)
                return found
        return Test(identity(node), "in", frozenset({1}))

    def accepted(self, variable: Hashable) -> Input | None:
        """What a fact can be, unless a rule may give it a value that a design could not."""
        symbol = self.symbols.get(variable) if isinstance(variable, str) and variable not in self.rebound else None
        if symbol is None or symbol.clauses or (symbol.has_default and symbol.default is None):
            return None
        return symbol.input

    def values(self, variable: Hashable, tests: Sequence[Test], accepted: Input | None) -> list[float]:
        """In order, one value for each way in which the variable can meet these tests."""
        operands = [test.operand for test in tests if test.variable == variable]
        if named := [operand for operand in operands if isinstance(operand, frozenset)]:
            return sorted(self.codes.get(variable) or frozenset({_OTHER}).union(*named))
        if accepted and accepted.numbers:
            return sorted(accepted.numbers)
        bounds = accepted.range[:2] if accepted and accepted.range else ()
        edges = sorted({edge for edge in (*operands, *bounds) if isinstance(edge, float) and math.isfinite(edge)})
        points = [*edges, *((a + b) / 2 for a, b in pairwise(edges)), edges[0] - 1 - abs(edges[0])]
        points.append(edges[-1] + 1 + abs(edges[-1]))
        if accepted and accepted.is_integer:
            points = [math.floor(edge) + step for edge in edges for step in (-1, 0, 1)]
        return sorted({point for point in points if not accepted or accepted.accepts(point)})

    def can_hold(self, conditions: Sequence[Condition], given: Trial | None = None) -> bool:
        whole, waiting = Group(False, tuple(conditions)), [dict(given or {})]
        for _ in range(_TRIALS):
            if not waiting:
                return False
            trial = waiting.pop()
            if truth(whole, trial):
                return True
            if tests := list(tests_in(whole, trial)):
                variable = tests[0].variable
                waiting += [trial | {variable: x} for x in self.values(variable, tests, self.accepted(variable))]
        return True


def _comparison(node: tree.Apply) -> Test:
    left, right = map(identity, node.operands)
    operator = node.function
    if isinstance(left, float) or (not isinstance(right, float) and hash(left) > hash(right)):
        left, right, operator = right, left, _MIRRORED[operator]
    return Test(left, operator, right) if isinstance(right, float) else Test(("difference", left, right), operator, 0.0)
