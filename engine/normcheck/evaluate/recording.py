"""Records the array operations that the evaluator does on one chunk, so that other chunks can repeat them.

The evaluator decides by summaries of whole columns, such as whether any row takes a branch. Each summary leaves a
guard, which holds for rows that would not have changed it. Where all the guards hold, the evaluator would have done
these very operations with the new rows added to the chunk.

A `Taped` column is no numpy array, so nothing can read it unrecorded: what is not listed here raises Unrecordable.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from functools import wraps
from typing import Any, NamedTuple, NoReturn

import numpy as np
from numpy.lib.mixins import NDArrayOperatorsMixin

from normcheck.rules.kinds import BATCH_AXES

Function = Callable[..., Any]


class Unrecordable(Exception):
    """The chunk must be evaluated without a tape."""


class Unlike(Exception):
    """Raised by a guard: these rows need other operations."""


class Operation(NamedTuple):
    function: Function
    operands: tuple[int, ...]
    result: int
    is_quiet: bool  # floating-point faults are ignored in it
    is_needed: bool  # even if its result is not: it is a guard, or its fault would put rows out of scope


class Tape:
    """Values are known by number."""

    def __init__(self, axis: int) -> None:
        self.axis = axis  # along which chunks follow each other
        self.operations: list[Operation] = []
        self.sources: dict[int, Any] = {}  # the whole columns that chunks are cut from
        self.constants: dict[int, Any] = {}
        self.layouts: dict[int, tuple[tuple[int, ...], Any]] = {}  # the shape and type of each column
        self._numbers: dict[Hashable, int] = {}

    @property
    def count(self) -> int:
        return len(self._numbers)

    def source(self, whole: Any, part: Any) -> Taped:
        number = self._number(("source", id(whole)))
        self.sources[number] = whole
        return self._column(number, part)

    def apply(self, function: Function, operands: Sequence[Any]) -> Taped:
        """The function must make each row of its result from that row alone."""
        array = function(*(each.array if type(each) is Taped else each for each in operands))
        faults = np.geterr()["divide"]
        may_fault = faults == "raise" and array.dtype.kind == "f" and isinstance(function, np.ufunc)
        return self._column(self._add(function, operands, faults == "ignore", may_fault), array)

    def guard(self, function: Function, *operands: Any) -> None:
        self._add(function, operands, False, True)

    def _add(self, function: Function, operands: Sequence[Any], is_quiet: bool, is_needed: bool) -> int:
        """An operation that comes again is recorded once."""
        numbers = tuple(map(self.number_of, operands))
        count = self.count
        result = self._number((function, numbers, is_quiet))
        if result == count:
            self.operations.append(Operation(function, numbers, result, is_quiet, is_needed))
        return result

    def number_of(self, value: Any) -> int:
        if type(value) is Taped:
            return value.number
        if isinstance(value, np.ndarray) and value.ndim >= BATCH_AXES and value.shape[self.axis - BATCH_AXES] > 1:
            raise Unrecordable("a constant as long as this very chunk")
        is_scalar = isinstance(value, np.generic | int | float)
        number = self._number((id(type(value)), np.array(value).tobytes()) if is_scalar else id(value))
        self.constants[number] = value
        return number

    def _number(self, key: Hashable) -> int:
        return self._numbers.setdefault(key, len(self._numbers))

    def _column(self, number: int, array: Any) -> Taped:
        if array.ndim != BATCH_AXES:
            raise Unrecordable("a list")
        self.layouts[number] = array.shape, array.dtype
        return Taped(self, number, array)


class Taped(NDArrayOperatorsMixin):
    """Stands for a column that differs from chunk to chunk."""

    __slots__ = ("array", "dtype", "ndim", "number", "shape", "size", "tape")

    def __init__(self, tape: Tape, number: int, array: Any) -> None:
        self.tape, self.number, self.array = tape, number, array
        self.shape, self.ndim, self.size, self.dtype = array.shape, array.ndim, array.size, array.dtype

    def __array_ufunc__(self, function: Any, method: str, *operands: Any, **options: Any) -> Taped:
        if method != "__call__" or options:
            raise Unrecordable(function)
        return self.tape.apply(function, operands)

    def __array_function__(self, function: Any, types: Any, operands: Any, options: Any) -> Taped:
        if function is not np.where or len(operands) != 3:
            raise Unrecordable(function)
        return self.tape.apply(function, operands)

    def astype(self, dtype: Any, copy: bool = True) -> Taped:
        return self if self.dtype == dtype else self.tape.apply(np.ndarray.astype, (self, dtype))

    def view(self, dtype: Any) -> Taped:
        return self.tape.apply(np.ndarray.view, (self, dtype))

    def any(self) -> Any:
        if not (found := self.array.any()):
            self.tape.guard(_nowhere, self)
        return found

    def all(self) -> Any:
        if found := self.array.all():
            self.tape.guard(_everywhere, self)
        return found

    def min(self) -> Any:
        self.tape.guard(at_least, self, found := self.array.min())
        return found

    def max(self) -> Any:
        self.tape.guard(at_most, self, found := self.array.max())
        return found

    def _refuse(self, *asked: Any, **options: Any) -> NoReturn:
        raise Unrecordable(asked)

    __getattr__ = __array__ = __bool__ = __getitem__ = __len__ = __index__ = __int__ = __float__ = _refuse


def cellwise(function: Function) -> Function:
    """Lets a function that works cell by cell be recorded as one operation. It must not raise floating-point faults."""

    @wraps(function)
    def recorded(*operands: Any) -> Any:
        for operand in operands:
            if type(operand) is Taped:
                return operand.tape.apply(function, operands)
        return function(*operands)

    return recorded


def _nowhere(mask: Any) -> None:
    if np.count_nonzero(mask):
        raise Unlike


def _everywhere(mask: Any) -> None:
    if np.count_nonzero(mask) < mask.size:
        raise Unlike


def at_least(column: Any, least: Any) -> None:
    if not np.minimum.reduce(column, None) >= least:
        raise Unlike


def at_most(column: Any, most: Any) -> None:
    if not np.maximum.reduce(column, None) <= most:
        raise Unlike
