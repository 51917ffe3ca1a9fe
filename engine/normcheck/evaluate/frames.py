"""Computes each name once, on demand. A frame is the element as given, or the element with some names changed."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from math import inf, prod
from typing import Any, TypeVar
from weakref import WeakSet

import numpy as np

from normcheck import limits
from normcheck.errors import Invalid
from normcheck.evaluate import pins
from normcheck.evaluate.columns import (
    CIRCULAR,
    Cause,
    Causes,
    Column,
    Supplied,
    known,
    select,
    tidy,
)
from normcheck.evaluate.masks import anywhere, everywhere
from normcheck.evaluate.trace import Step
from normcheck.rules import tree
from normcheck.rules.graph import Affected, changes_of
from normcheck.rules.kinds import BLANK, Axis
from normcheck.rules.model import Ruleset, Symbol
from normcheck.rules.sources import Reason

Handler = Callable[[Any, "Frame", "Locals"], Column]
Registered = TypeVar("Registered", bound=Handler)
HANDLERS: dict[type, Handler] = {}
_OPEN: Column = (None, None)  # in the cache while its name is being computed


def handles(kind: type[tree.Node]) -> Callable[[Registered], Registered]:
    def register(handler: Registered) -> Registered:
        HANDLERS[kind] = handler
        return handler

    return register


def evaluate(node: tree.Node, frame: Frame, local: Locals) -> Column:
    return HANDLERS[type(node)](node, frame, local)


class TooManyCells(Invalid):
    """A batch answers this by taking fewer rows at a time."""


class Locals:
    """The names that one formula has of its own. Each is found when it is first used."""

    __slots__ = ("find", "steps", "values")

    def __init__(self, values: dict[str, Column], find: Callable[[str, Frame, Locals], Column] | None = None) -> None:
        self.values, self.find = values, find
        self.steps: dict[str, Step] = {}


NO_LOCALS = Locals({})


class Run:
    """What all the frames of one evaluation share."""

    def __init__(self, ruleset: Ruleset, inputs: Mapping[str, Supplied]) -> None:
        self.ruleset, self.symbols, self.inputs = ruleset, ruleset.symbols, inputs
        self.causes = Causes()
        self.step: Step | None = None  # the one being recorded
        self.calls: list[Step] = []  # all that were recorded
        self.computed: set[str] = set()  # in any frame
        self.rows = 0  # in the chunk, if it is one
        self.held, self.most_held = 0, inf  # cells in the columns of all the names
        self.children: WeakSet[Frame] = WeakSet()  # all the frames but the first
        self.work = 0
        self.steps = 0
        self.largest = 0  # cells in the largest list met
        # Rules may need each other under conditions that exclude each other. What is computed while one of them
        # is still open holds only for the rows that asked, so it is forgotten when that one closes.
        self.reentered: set[tuple[Frame, str]] = set()
        self.provisional: list[tuple[Frame, str]] = []

    def spend(self, operations: int) -> None:
        self.work += operations
        if self.work > limits.OPERATIONS:
            raise Invalid(
                f"the rules ask for more than the limit of {limits.OPERATIONS:,} operations",
                f"правила требуют больше предельных {limits.OPERATIONS} операций",
            )

    def make_room(self, *shapes: tuple[int, ...]) -> tuple[int, ...]:
        """The shape in which lists meet, if it is within the limit."""
        shape = [1] * max(map(len, shapes))
        for each in shapes:
            for position, size in enumerate(each, len(shape) - len(each)):
                shape[position] = max(shape[position], size)
        cells = prod(shape)
        self.largest = max(self.largest, cells)
        if cells > limits.CELLS_PER_VALUE:
            raise TooManyCells(
                f"lists combine into more than the limit of {limits.CELLS_PER_VALUE:,} cells",
                f"списки дают больше предельных {limits.CELLS_PER_VALUE} ячеек",
            )
        self.spend(prod(shape[:-2]) >> 3)  # so the limit on work also bounds the memory that lists take
        return tuple(shape)

    def record(self, step: Step | None, node: tree.Node, frame: Frame, local: Locals) -> Column:
        """Evaluates a node with its own step as the one being recorded."""
        outer, self.step = self.step, step
        column = HANDLERS[type(node)](node, frame, local)
        self.step = outer
        if step is not None:
            step.column = column
            self.steps += 1
            if self.steps > limits.TRACE_STEPS:
                raise Invalid(
                    f"the log has more than the limit of {limits.TRACE_STEPS:,} steps",
                    f"в протоколе больше предельных {limits.TRACE_STEPS} шагов",
                )
        return column


class Frame:
    def __init__(self, run: Run, is_traced: bool) -> None:
        self.run, self.is_traced = run, is_traced
        self.cache: dict[str, Column] = {}
        self.steps: dict[str, Step] = {}
        self.children: dict[str, Frame] = {}
        self.parent: Frame | None = None
        self.change = tree.Change("", None, {})
        self.caller: Frame | None = None  # where the changed names' formulas are read
        self.caller_locals = NO_LOCALS
        self.changed: frozenset[str] = frozenset()
        self.affected = Affected(frozenset(), frozenset())
        self.fixed: dict[str, int] = {}  # every name changed here or above
        self.sources: dict[str, str] = {}  # the list columns that supply an item's own names
        self.carried: frozenset[Axis] = frozenset()  # lists along which the changes run

    def child(self, change: tree.Change, caller: Frame, local: Locals) -> Frame:
        if change.key in self.children:
            return self.children[change.key]
        made = Frame(self.run, self.is_traced and (change.key is not None or self.run.step is not None))
        made.parent, made.change, made.caller, made.caller_locals = self, change, caller, local
        made.changed = frozenset((*change.bindings, *change.includes))
        made.fixed = self.fixed | changes_of(change)
        made.affected = self.run.ruleset.graph.affected(made.changed, frozenset(made.fixed.items()))
        made.sources, made.carried = self.sources | change.includes, self.carried | change.axes
        self.run.spend(20)
        self.run.children.add(made)
        if change.key is not None:
            self.children[change.key] = made
        return made

    def release(self) -> None:
        """Ends the run. Frames and steps refer to each other, and their memory would wait for the garbage collector."""
        for step in self.run.calls:
            step.within = None
            step.uses.clear()
        self.run.calls.clear()
        for frame in [self, *self.run.children]:
            frame.cache, frame.steps, frame.children = {}, {}, {}

    def use(self, name: str) -> Column:
        """The column of a name, noted as a use of the step being recorded."""
        column = self.cache.get(name)
        if column is None or column is _OPEN:
            column = self.get(name)
        step = self.run.step
        if step is not None and (used := self.steps.get(name)) is not None:
            step.uses.append(used)
        return column

    def get(self, name: str) -> Column:
        column, run = self.cache.get(name), self.run
        if column is _OPEN:
            run.reentered.add((self, name))
            return BLANK[run.symbols[name].type.kind], CIRCULAR
        if column is not None:
            return column
        change = self.change
        if self.parent and name not in self.changed and (name not in self.affected.names or name in change.held):
            column = self.parent.get(name)
            if name in self.parent.steps:
                self.steps[name] = self.parent.steps[name]
        else:
            self.cache[name] = _OPEN
            column = self._bound(name) if name in change.bindings else self._computed(run.symbols[name])
        self.cache[name] = column
        if run.reentered:
            self._keep_provisionally(name)
        return column

    def _keep_provisionally(self, name: str) -> None:
        run = self.run
        if (self, name) in run.reentered:
            run.reentered.remove((self, name))
            for frame, other in run.provisional:
                frame.cache.pop(other, None)
                frame.steps.pop(other, None)
            run.provisional.clear()
        if run.reentered:
            run.provisional.append((self, name))

    def _bound(self, name: str) -> Column:
        step = Step("changed", name, self, formula=self.change.written.get(name)) if self.is_traced else None
        column = self.run.record(step, self.change.bindings[name], self.caller or self, self.caller_locals)
        if step is not None:
            self.steps[name] = step
        return column

    def _computed(self, symbol: Symbol) -> Column:
        run, name = self.run, symbol.name
        run.computed.add(name)
        step = Step("value", name, self) if self.is_traced else None
        source = self.sources.get(name, name)
        supplied = run.inputs.get(source)
        absent = self.get(symbol.owner.name)[1] if symbol.owner else None
        if absent is not None and not absent.ndim:
            column = BLANK[symbol.type.kind], absent
        elif supplied is None:
            run.spend(symbol.size)
            column = run.record(step, symbol.body, self, NO_LOCALS)
        else:
            column = self._supplied(symbol, source, supplied, step)
        if absent is not None and absent.ndim:
            column = select([(~known(absent), (column[0], absent))], column)
        if symbol.role == "list" and supplied is None:
            column = self._counted(symbol, column)
        if step is not None:
            step.column, self.steps[name] = column, step
        run.held += column[0].size
        if run.held > run.most_held:
            raise TooManyCells("the chunk takes too much memory")
        return column

    def _supplied(self, symbol: Symbol, source: str, supplied: Supplied, step: Step | None) -> Column:
        run = self.run
        column: Column = (supplied.data, None)
        present = np.True_ if supplied.present is None else supplied.present
        if self.parent and symbol.role == "value" and anywhere(stale := pins.is_stale(symbol.name, self)):
            if supplied.is_soft:
                present = present & ~stale
            else:
                column = select([(stale, (supplied.data, run.causes.number(Cause(stale=(source,)))))], column)
        if step is not None and anywhere(present):
            step.source = source
        if everywhere(present):
            return column
        run.spend(symbol.size)
        ruled = run.record(step, symbol.body, self, NO_LOCALS)
        return select([(present, column)], ruled) if anywhere(present) else ruled

    def _counted(self, symbol: Symbol, column: Column) -> Column:
        count, state = column
        whole = np.rint(count)
        wrong = (abs(count - whole) > 1e-9) | (whole < 0) | (whole > limits.LIST_ITEMS)
        reason = Reason(
            next(iter(symbol.clauses), ""),
            f"{symbol.name}: the number of items is not a whole number from 0 to {limits.LIST_ITEMS}",
            f"{symbol.name}: число элементов не целое от 0 до {limits.LIST_ITEMS}",
        )
        state = self.run.causes.mark(state, wrong, reason)
        return tidy(np.where(known(state), whole, 0.0)), state

    def is_given(self, name: str) -> tuple[str, Any]:
        """The input that would supply a name here, and where it does."""
        frame = self
        while frame.parent and name not in frame.change.includes:
            if name in frame.change.bindings:
                return "", np.True_
            frame = frame.parent
        source = frame.change.includes.get(name, name)
        supplied = self.run.inputs.get(source)
        if supplied is None:
            return source, np.False_
        return source, np.True_ if supplied.present is None else supplied.present

    def size(self, axis: Axis) -> int:
        """The length of a list's array axis: that of the longest row, and never 0."""
        count = self.get(axis.name)[0]
        return max(int(count.max() if count.ndim else count), 1)
