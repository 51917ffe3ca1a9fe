"""Checks many rows at once."""

from collections.abc import Iterable, Mapping
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from normcheck.api.checking import checked
from normcheck.api.logs import ElementLog
from normcheck.design.batches import Batch, read_batch
from normcheck.design.model import Element
from normcheck.errors import InputError, Invalid, RuleError, nearest, with_suggestion
from normcheck.evaluate import checks as statuses
from normcheck.evaluate.chunks import Chunk, chunks
from normcheck.evaluate.columns import known
from normcheck.rules import cache
from normcheck.rules.library import Folders, Library
from normcheck.rules.model import CHECK, Ruleset


def ruleset(id: str, *, rules: Folders = ()) -> "Rules":
    """Loads a ruleset. `rules` are folders of your own norms and rulesets."""
    try:
        return Rules(cache.ruleset(id, Library(rules)))
    except Invalid as fault:
        raise InputError(fault.at()) from None


class Rules:
    def __init__(self, loaded: Ruleset) -> None:
        self._ruleset = loaded
        self.id = loaded.id
        self.checks = tuple(loaded.checks)

    def __repr__(self) -> str:
        return f"<ruleset {self.id}>"

    def evaluate(self, facts: Mapping[str, Any], checks: Iterable[str] | None = None) -> "Rows":
        """Checks a row for each entry of the arrays in `facts`; a single value holds for every row.

        An array with a unit is the pair `(array, "kN")`. Arrays broadcast, so facts of shape (members, 1) go with
        forces of shape (members, combinations). `None` or a masked entry is a fact that is not given.
        """
        asked = [checks] if isinstance(checks, str) else list(self.checks if checks is None else checks)
        if unknown := [str(name) for name in asked if name not in self.checks]:
            raise InputError(
                with_suggestion("no such check", "нет такой проверки", nearest(name, self.checks)).at(key=name)
                for name in unknown
            )
        batch, names = read_batch(self._ruleset, facts), [name for name in self.checks if name in asked]
        found = chunks(batch.ruleset, batch.inputs, batch.grid, [CHECK + name for name in names])
        try:
            return Rows(batch, names, [_detached(chunk, batch) for chunk in found])
        except Invalid as fault:
            raise RuleError(fault.at()) from None


class CheckRows:
    """One check in every row."""

    def __init__(self, rows: "Rows", name: str) -> None:
        self._rows, self._key = rows, CHECK + name

    @cached_property
    def utilisation(self) -> NDArray[np.float64]:
        """Infinite where it fails with no ratio; NaN where it has none, is undecided or does not apply."""
        found = np.full(self._rows._batch.grid, np.nan)
        for chunk in self._rows._chunks:
            if self._key in chunk.columns:
                found[chunk.window] = _decided(chunk, self._key)
                _as_ratios(found[chunk.window])
        return found.reshape(self._rows.shape)

    @cached_property
    def status(self) -> NDArray[np.str_]:
        found = np.zeros(self._rows._batch.grid, np.int8)
        for chunk in self._rows._chunks:
            if self._key in chunk.columns:
                found[chunk.window] = statuses.status(chunk.columns[self._key], chunk.causes)
        return np.array(statuses.STATUSES).take(found.reshape(self._rows.shape))


class Rows:
    """The results of `evaluate`: arrays with an entry for each row."""

    def __init__(self, batch: Batch, names: list[str], results: list[Chunk]) -> None:
        self._batch, self._names, self._chunks = batch, names, results
        self.shape = batch.shape
        self.left_out = tuple(name for name in batch.ruleset.checks if name not in names)

    def __len__(self) -> int:
        return self.shape[0]

    def __repr__(self) -> str:
        return f"<rows {self.shape}: {len(self._names)} checks>"

    @cached_property
    def checks(self) -> dict[str, CheckRows]:
        return {name: CheckRows(self, name) for name in self._names}

    @cached_property
    def utilisation(self) -> NDArray[np.float64]:
        """That of the governing check. Infinite where one fails with no ratio; NaN where the row is undecided."""
        found = np.empty(self._batch.grid)
        for chunk in self._chunks:
            part, ratios = found[chunk.window], (_decided(chunk, key) for key in chunk.columns)
            np.maximum(next(ratios, _NOTHING), next(ratios, _NOTHING), out=part)
            for ratio in ratios:
                np.maximum(part, ratio, out=part)
            if any(state is not None for _, state in chunk.columns.values()):
                verdicts = _verdicts(chunk)
                np.copyto(part, _NOTHING, where=(verdicts != statuses.PASS) & (verdicts != statuses.FAIL))
            _as_ratios(part)
        return found.reshape(self.shape)

    @cached_property
    def verdict(self) -> NDArray[np.str_]:
        found = np.empty(self._batch.grid, np.int8)
        for chunk in self._chunks:
            found[chunk.window] = _verdicts(chunk)
        return np.array(["undetermined", *statuses.STATUSES[1:]]).take(found.reshape(self.shape))

    @cached_property
    def governing(self) -> NDArray[np.object_]:
        """The name of the check that decides each row's verdict; None where no check applies."""
        found = np.zeros(self._batch.grid, np.intp)
        for chunk in self._chunks:
            verdicts = _verdicts(chunk)
            worst: Any = _NOTHING - 1
            for key, column in chunk.columns.items():
                deciding = (statuses.status(column, chunk.causes) == verdicts) & (verdicts != statuses.INAPPLICABLE)
                ratio = _decided(chunk, key)
                ahead = deciding & (ratio > worst + abs(worst) * 1e-11)
                worst = np.where(ahead, ratio, worst)
                np.copyto(found[chunk.window], self._names.index(key.removeprefix(CHECK)) + 1, where=ahead)
        return np.array([None, *self._names], object).take(found.reshape(self.shape))

    @cached_property
    def missing(self) -> dict[str, NDArray[np.bool_]]:
        """For each fact that a check lacks, the rows that lack it."""
        found: dict[str, Any] = {}
        for chunk in self._chunks:
            for state in (state for _, state in chunk.columns.values() if state is not None):
                for number in np.unique(state):
                    for name in chunk.causes[number].missing + chunk.causes[number].stale:
                        if name not in found:
                            found[name] = np.zeros(self._batch.grid, bool)
                        found[name][chunk.window] |= state == number
        return {name: rows.reshape(self.shape) for name, rows in found.items()}

    def log(self, *index: int) -> ElementLog:
        """The full log of one row: `log(7)`, or `log(member, combination)`."""
        if len(index) != len(self.shape):
            raise IndexError(f"the rows have the shape {self.shape}, and are given {len(index)} indexes")
        place = [range(size)[number] for size, number in zip(self.shape, index, strict=True)]
        given = self._batch.given(*[0, *place][-2:])
        return ElementLog(checked(Element(",".join(map(str, place)), self._batch.ruleset, given), only=self._names))


_NOTHING = np.float64(-2)  # below every utilisation, and below a pass with no ratio


def _detached(chunk: Chunk, batch: Batch) -> Chunk:
    """A utilisation that is simply a fact is a view of the caller's array, which may be refilled before it is read."""
    views = {
        key: (data.copy(), state)
        for key, (data, state) in chunk.columns.items()
        if data.base is not None and batch.shares_memory(data)
    }
    return chunk._replace(columns=chunk.columns | views)


def _decided(chunk: Chunk, key: str) -> Any:
    data, state = chunk.columns[key]
    return data if state is None else np.where(known(state), data, _NOTHING)


def _verdicts(chunk: Chunk) -> Any:
    worst = statuses.INAPPLICABLE
    for column in chunk.columns.values():
        worst = np.maximum(worst, statuses.status(column, chunk.causes))
    return worst


def _as_ratios(data: Any) -> None:
    """Replaces the marks of outcomes that have no ratio."""
    if data.max() >= statuses.FAIL_NO_RATIO:
        np.copyto(data, np.inf, where=data >= statuses.FAIL_NO_RATIO)
    if data.min() < 0:
        np.copyto(data, np.nan, where=data < 0)
