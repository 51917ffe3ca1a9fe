"""Utilisations, statuses and the verdict."""

import operator
from collections.abc import Iterable
from typing import Any

import numpy as np

from normcheck.evaluate.arithmetic import finite_only
from normcheck.evaluate.columns import NOT_APPLICABLE, Causes, Column, known, only_where, tidy
from normcheck.evaluate.frames import Frame, Locals, evaluate, handles
from normcheck.evaluate.masks import everywhere
from normcheck.rules import tree
from normcheck.rules.kinds import BATCH_AXES

PASS_LIMIT = 1 + 1e-9
# A check's column holds its utilisation, or one of these where it has none. They order as the outcomes do.
PASS_NO_RATIO, FAIL_NO_RATIO = np.float64(-1.0), np.float64(1e300)
STATUSES = (
    "not_applicable",
    "pass",
    "undetermined",
    "out_of_scope",
    "fail",
)  # a verdict is the last that any check has
INAPPLICABLE, PASS, UNDETERMINED, OUT_OF_SCOPE, FAIL = map(np.int8, range(5))


@handles(tree.Utilisation)
def utilisation(node: tree.Utilisation, frame: Frame, local: Locals) -> Column:
    run = frame.run
    columns = [evaluate(operand, frame, local) for operand in node.operands]
    data, state = columns[0]
    if node.form == "require":
        column = tidy(np.where(data, PASS_NO_RATIO, FAIL_NO_RATIO)), state
    else:
        state = run.causes.mark(state, data < 0, node.negative)
        column = _ratio((data, state), columns[1], node, frame) if node.form == "demand" else (data, state)
    if run.step is not None:
        run.step.seen |= dict(zip(node.operands, columns, strict=True)) | {node: column}
    return column


def _ratio(demand: Column, capacity: Column, node: tree.Utilisation, frame: Frame) -> Column:
    run = frame.run
    if max(demand[0].ndim, capacity[0].ndim) > BATCH_AXES:
        run.make_room(demand[0].shape, capacity[0].shape)
    state = run.causes.merge(demand[1], capacity[1])
    if everywhere(capacity[0] > 0):
        try:
            return demand[0] / capacity[0], state
        except FloatingPointError:
            pass
    none = (capacity[0] <= 0) & known(capacity[1])
    ratio, state = finite_only(operator.truediv, (demand[0], capacity[0]), state, node.overflow, frame)
    return tidy(np.where(none, FAIL_NO_RATIO, ratio)), only_where(~none, state)


def _gate(body: tree.Node) -> tree.Node:
    """The condition under which a check applies, whether or not it can then be computed."""
    if isinstance(body, tree.AlongList):
        return tree.AlongList((_gate(body.operands[0]),), "any", body.over, np.False_, body.failure)
    conditions = []
    while isinstance(body, tree.Choose):
        conditions += [condition for condition, _ in body.branches]
        body = body.otherwise
    is_gated = isinstance(body, tree.Unknown) and not body.reason and not body.missing
    return tree.Logic(tuple(conditions), True) if is_gated else tree.TRUE


def applies(name: str, frame: Frame, local: Locals) -> Column:
    return evaluate(_gate(frame.run.symbols[name].body), frame, local)


@handles(tree.OfCheck)
def of_check(node: tree.OfCheck, frame: Frame, local: Locals) -> Column:
    check = node.operands[0]
    assert isinstance(check, tree.Reference)
    if node.question == "applies":
        return applies(check.name, frame, local)
    data, state = frame.use(check.name)
    if state is not None:
        data, state = tidy(np.where(state == NOT_APPLICABLE, 0.0, data)), only_where(state != NOT_APPLICABLE, state)
    if node.question == "passes":
        return data <= PASS_LIMIT, state
    no_ratio = data >= FAIL_NO_RATIO
    return tidy(np.where(no_ratio | (data < 0), 0.0, data)), frame.run.causes.mark(state, no_ratio, node.no_ratio)


def status(column: Column, causes: Causes) -> Any:
    """Each cell's place in STATUSES."""
    data, state = column
    decided = (data > PASS_LIMIT) * (FAIL - PASS) + PASS if data.ndim else FAIL if data > PASS_LIMIT else PASS
    if state is None:
        return decided
    if not state.ndim:
        return _undecided(state, causes)
    by_cause = np.array([_undecided(number, causes) for number in range(len(causes.listed))])
    return tidy(np.where(known(state), decided, by_cause[state]))


def _undecided(cause: Any, causes: Causes) -> Any:
    return INAPPLICABLE if cause == NOT_APPLICABLE else OUT_OF_SCOPE if causes[cause].reasons else UNDETERMINED


def verdict(statuses: Iterable[str]) -> str:
    worst = max(map(STATUSES.index, statuses), default=0)
    return STATUSES[worst or UNDETERMINED]
