"""A column is a value for every row and list item at once, with the cause of each cell that is unknown."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from normcheck.evaluate.masks import LONG, anywhere, blend
from normcheck.evaluate.places import numbers_in, pick, slots_of
from normcheck.rules.kinds import BATCH_AXES
from normcheck.rules.sources import Reason

# (data, state), both numpy scalars or arrays that broadcast. The state is None where every cell is known;
# otherwise it holds each cell's cause, and 0 for a known one. A scalar state is never 0.
Column = tuple[Any, Any]

KNOWN, NOT_APPLICABLE, CIRCULAR = np.int32(0), np.int32(1), np.int32(2)


class Deferred(NamedTuple):
    """A long column as the user holds it. It is converted a part at a time, so no whole copy is made."""

    raw: Any
    convert: Callable[[Any], Any]


class Supplied(NamedTuple):
    """What the design gives for a name."""

    data: Any
    present: Any = None  # None: in every row and item
    is_soft: bool = False  # a pin that gives way to the rule where it is stale


class Cause(NamedTuple):
    """Why a cell is unknown: out of scope if it has reasons, and otherwise missing."""

    missing: tuple[str, ...] = ()
    reasons: tuple[Reason, ...] = ()
    stale: tuple[str, ...] = ()  # pins that do not hold where a value is asked again


def tidy(data: Any) -> Any:
    """Without the axes of lists that are gone; and one cell as a scalar, which is far quicker."""
    if data.size == 1:
        return data.flat[0] if isinstance(data, np.ndarray) else data
    while data.ndim > BATCH_AXES and len(data) == 1:
        data = data[0]
    return data


def settled(state: Any) -> Any:
    """A state in its shortest form."""
    if state is None:
        return None
    if not state.ndim:
        return tidy(state) or None
    highest = state.max()
    if not highest:
        return None
    return highest if state.min() == highest else tidy(state)


def only_where(mask: Any, state: Any) -> Any:
    return None if state is None else settled(state * mask)


def known(state: Any) -> Any:
    return np.True_ if state is None else state == KNOWN


def is_wholly_unknown(state: Any) -> bool:
    return state is not None and not state.ndim


def select(parts: Sequence[tuple[Any, Column]], rest: Column) -> Column:
    """Each part where its mask holds, the earliest first, and `rest` elsewhere."""
    data, state = rest
    for mask, (part, cause) in reversed(parts):
        if not is_wholly_unknown(cause):
            data = blend(mask, part, data)
        if state is not None or cause is not None:
            state = blend(mask, KNOWN if cause is None else cause, KNOWN if state is None else state)
    return tidy(data), settled(state)


class Causes:
    """The causes met in one run, each under a number."""

    def __init__(self) -> None:
        self.listed = [Cause(), Cause(), Cause()]
        self._numbers: dict[Cause, Any] = {Cause(): CIRCULAR}
        self._joined: dict[tuple[int, int, bool], Any] = {}

    def __getitem__(self, number: Any) -> Cause:
        return self.listed[int(number)]

    def number(self, cause: Cause) -> Any:
        if cause not in self._numbers:
            self._numbers[cause] = np.int32(len(self.listed))
            self.listed.append(cause)
        return self._numbers[cause]

    def out_of_scope(self, reason: Reason) -> Any:
        return self.number(Cause(reasons=(reason,)))

    def is_out_of_scope(self, state: Any) -> Any:
        return pick(np.array([bool(cause.reasons) for cause in self.listed]), state)

    def mark(self, state: Any, mask: Any, reason: Reason) -> Any:
        """The cells of the mask that were known become out of scope."""
        if not anywhere(mask):
            return state
        marked = self.out_of_scope(reason) * mask
        return settled(marked if state is None else state + marked * known(state))

    def merge(self, a: Any, b: Any, either: bool = False) -> Any:
        """The state of what needs both. With `either` one could settle it alone, so a missing fact is still of use."""
        if a is None or a is b:
            return b
        if b is None:
            return a
        if not a.ndim and not b.ndim:
            return self._join(int(a), int(b), either)
        if max(a.size, b.size) >= LONG and not ((a != b) & (np.minimum(a, b) > CIRCULAR)).any():
            return settled(np.maximum(a, b))  # no cell has two causes to join
        count = len(self.listed)
        pairs = a.astype(np.int64) * count + b
        met = numbers_in(pairs)
        joined = np.array([self._join(*divmod(pair, count), either) for pair in met], np.int32)
        if count > 256:
            return settled(pick(joined, slots_of(np.array(met), pairs) - 1))
        table = np.zeros(met[-1] + 1, np.int32)
        table[met] = joined
        return settled(pick(table, pairs))

    def _join(self, first: int, second: int, either: bool) -> Any:
        if min(first, second) <= CIRCULAR or first == second:
            return np.int32(max(first, second))
        key = first, second, either
        if key not in self._joined:
            a, b = self.listed[first], self.listed[second]
            if bool(a.reasons) != bool(b.reasons):
                cause = a if bool(a.reasons) != either else b
            else:
                missing, stale = dict.fromkeys(a.missing + b.missing), dict.fromkeys(a.stale + b.stale)
                cause = Cause(tuple(missing), tuple(dict.fromkeys(a.reasons + b.reasons)), tuple(stale))
            self._joined[key] = self.number(cause)
        return self._joined[key]

    def of_any(self, state: Any) -> Cause:
        """One cause for all the unknown cells of a column."""
        merged = None
        for number in np.unique(state):
            merged = self.merge(merged, number) if number else merged
        return self[merged or KNOWN]
