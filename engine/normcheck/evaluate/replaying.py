"""Repeats a tape on other rows. With no tree to walk, it can take few enough at a time to stay in the cache."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from math import prod
from operator import itemgetter
from typing import Any

import numpy as np

from normcheck.evaluate.recording import Function, Operation, Tape, Taped, Unlike

_CELLS = 49_152  # in the average operation
_MOST_CELLS = 131_072  # in the largest
_STRETCH = 24  # repeats whose results share an array
_Step = tuple[Function, Callable[[list[Any]], Sequence[Any]], int, tuple[int, ...]]


class Replay:
    def __init__(self, tape: Tape, results: Sequence[Taped]) -> None:
        self._axis, self._sources = tape.axis, tape.sources
        self._results = {each.number: (each.shape, each.dtype) for each in results}
        self._values = [tape.constants.get(number) for number in range(tape.count)]
        operations = _needed(tape.operations, set(self._results))
        self._steps = _steps(tape, operations, set(self._results))
        shapes = [tape.layouts[each.result][0] for each in operations if each.result in tape.layouts]
        widths = [prod(shape) // shape[tape.axis] for shape in shapes] or [1]
        self._length = max(min(_CELLS * len(widths) // sum(widths), _MOST_CELLS // max(widths)), 1)

    def run(self, start: int, stop: int) -> Iterator[tuple[slice, dict[int, Any]]]:
        """Stretches with each result by its number, until a guard fails."""
        while start < stop:
            end = min(start + _STRETCH * self._length, stop)
            done, found = self._stretch(start, end)
            if done > start:
                yield slice(start, done), found
            if done < end:
                return
            start = end

    def _stretch(self, start: int, stop: int) -> tuple[int, dict[int, Any]]:
        values, axis = self._values.copy(), self._axis
        found = {
            number: np.empty((*shape[:axis], stop - start, *shape[axis + 1 :]), dtype)
            for number, (shape, dtype) in self._results.items()
        }
        done = start
        try:
            with np.errstate(all="raise", under="ignore"):
                while done < stop:
                    end = min(done + self._length, stop)
                    part = self._part(done, end)
                    for number, whole in self._sources.items():
                        values[number] = whole[part]
                    for function, operands, result, spent in self._steps:
                        values[result] = function(*operands(values))
                        for number in spent:
                            values[number] = None
                    part = self._part(done - start, end - start)
                    for number, whole in found.items():
                        whole[part] = values[number]
                    done = end
        except (Unlike, FloatingPointError):
            found = {number: whole[self._part(0, done - start)].copy() for number, whole in found.items()}
        return done, found

    def _part(self, start: int, stop: int) -> tuple[slice, ...]:
        return (slice(None),) * self._axis + (slice(start, stop),)


def _needed(operations: list[Operation], results: set[int]) -> list[Operation]:
    wanted, kept = set(results), []
    for operation in reversed(operations):
        if operation.is_needed or operation.result in wanted:
            kept.append(operation)
            wanted.update(operation.operands)
    return kept[::-1]


def _steps(tape: Tape, operations: list[Operation], results: set[int]) -> list[_Step]:
    """A column is freed after its last use, or takes that operation's result in its place."""
    last_uses = {number: each for each in operations for number in each.operands}
    made = {each.result for each in operations} - results
    viewed = {n for each in operations if each.function is np.ndarray.view for n in (each.operands[0], each.result)}
    steps: list[_Step] = []
    for operation in operations:
        function, operands, result = operation[:3]
        spent = tuple(number for number in set(operands) & made if last_uses[number] is operation)
        if isinstance(function, np.ufunc):
            free = [number for number in spent if number not in viewed and tape.layouts[number] == tape.layouts[result]]
            if free and function not in (np.minimum, np.maximum):  # these take no output by position
                operands += (free[0],)
        getter = itemgetter(*operands) if len(operands) > 1 else itemgetter(slice(operands[0], operands[0] + 1))
        steps.append((partial(_quietly, function) if operation.is_quiet else function, getter, result, spent))
    return steps


def _quietly(function: Function, *operands: Any) -> Any:
    with np.errstate(all="ignore"):
        return function(*operands)
