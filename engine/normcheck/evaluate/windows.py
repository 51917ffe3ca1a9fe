"""The part of a batch's inputs that one chunk sees."""

from collections.abc import Iterator, Mapping
from typing import Any

from normcheck.evaluate.columns import Deferred, Supplied, tidy
from normcheck.evaluate.recording import Tape
from normcheck.rules.kinds import BATCH_AXES

Window = tuple[slice, slice]  # members, and their rows


class Inputs(Mapping[str, Supplied]):
    """Each is cut and converted when it is first asked for."""

    def __init__(self, whole: Mapping[str, Supplied], window: Window, tape: Tape | None = None) -> None:
        self._whole, self._window, self._tape = whole, window, tape
        self._parts: dict[str, Supplied] = {}

    def __iter__(self) -> Iterator[str]:
        return iter(self._whole)

    def __len__(self) -> int:
        return len(self._whole)

    def __getitem__(self, name: str) -> Supplied:
        if name not in self._parts:
            data, present, is_soft = self._whole[name]
            self._parts[name] = Supplied(self._cut(data), self._cut(present), is_soft)
        return self._parts[name]

    def _cut(self, array: Any) -> Any:
        if type(array) is Deferred:
            return array.convert(self._cut(array.raw))
        if array is None or not array.ndim:
            return array
        sizes = array.shape[-BATCH_AXES:]
        parts = [part if size > 1 else slice(None) for part, size in zip(self._window, sizes, strict=True)]
        cut, tape = array[..., *parts], self._tape
        if tape is None or sizes[tape.axis] == 1:
            return tidy(cut)
        parts[tape.axis] = slice(None)
        return tape.source(array[..., *parts], cut)
