"""Calls of functions, and values asked again with other facts."""

from typing import Any

import numpy as np

from normcheck.evaluate.columns import Column, is_wholly_unknown, known, select
from normcheck.evaluate.frames import NO_LOCALS, Frame, Locals, evaluate, handles
from normcheck.evaluate.trace import Step
from normcheck.rules import tree
from normcheck.rules.kinds import BLANK, Axis


@handles(tree.Call)
def call(node: tree.Call, frame: Frame, local: Locals) -> Column:
    run, function = frame.run, node.function
    run.spend(function.size)
    outer = run.step
    first = len(outer.uses) if outer else 0
    arguments = {
        name: evaluate(each, frame, local) for name, each in zip(function.arguments, node.operands, strict=True)
    }
    step = outer and Step("call", function.name, frame, call=node, within=outer, arguments=arguments)
    if outer and step:
        step.uses += outer.uses[first:]
        outer.uses.append(step)
        run.calls.append(step)

    def find(name: str, where: Frame, found: Locals) -> Column:
        if name in arguments:
            return arguments[name]
        formula = function.steps[name]
        own = Step("local", name, where, formula=formula, within=step) if step and where.is_traced else None
        if own:
            found.steps[name] = own
        return run.record(own, formula.node, where, found)

    return run.record(step, function.body, frame, Locals(dict(arguments), find))


@handles(tree.Ask)
def ask(node: tree.Ask, frame: Frame, local: Locals) -> Column:
    run, inner, absent = frame.run, frame, None
    for change in node.changes:
        if change.item:
            absent = run.causes.merge(absent, inner.use(change.item.name)[1])
            if is_wholly_unknown(absent):
                return BLANK[node.type.kind], absent
        inner = inner.child(change, frame, local) if change.in_caller else inner.child(change, inner, NO_LOCALS)
    column = inner.use(node.name)
    if absent is not None:
        column = select([(~known(absent), (column[0], absent))], column)
    for axis in run.symbols[node.name].type.axes:
        if not axis.is_given and inner.get(axis.name) is not frame.get(axis.name):
            column = _brought_out(column, axis, inner, frame, node)
    return column


def _brought_out(column: Column, axis: Axis, inner: Frame, frame: Frame, node: tree.Ask) -> Column:
    """A list from another frame is one of this frame's only if it has the same length."""
    causes, size = frame.run.causes, frame.size(axis)
    there, here = inner.get(axis.name), frame.get(axis.name)

    def fitted(array: Any) -> Any:
        if array is None or array.ndim < -axis.position or array.shape[axis.position] in (1, size):
            return array
        return array.take(np.arange(size), axis.position, mode="clip")

    state = causes.merge(
        fitted(column[1]), causes.mark(causes.merge(there[1], here[1]), there[0] != here[0], node.resized)
    )
    return fitted(column[0]), state
