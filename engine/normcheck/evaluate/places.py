"""Places in tables, for whole columns at once."""

from math import inf, nextafter
from typing import Any

import numpy as np

from normcheck.evaluate.masks import LONG
from normcheck.evaluate.recording import Taped, Unlike, at_least, at_most, cellwise

FEW_EDGES = 100  # comparing with so many is still quicker than a binary search


def pick(entries: Any, places: Any) -> Any:
    """As entries[places], for places that are known to be in range."""
    return _taken(entries, places.astype(np.intp, copy=False)) if places.ndim else entries[places]


@cellwise
def _taken(entries: Any, places: Any) -> Any:
    return entries.take(places, mode="wrap")  # the quickest of numpy's modes


@cellwise
def pick_nearest(entries: Any, places: Any) -> Any:
    return entries.take(places, mode="clip") if places.ndim else entries[min(max(int(places), 0), len(entries) - 1)]


def slot_range(edges: Any, x: Any) -> tuple[int, int]:
    """The least and the greatest of the cells' slots."""
    cells = x.array if type(x) is Taped else x
    first, last = edges.searchsorted((cells.min(), cells.max()), "right").tolist()
    if type(x) is Taped:
        if first and edges[first - 1] > nextafter(-inf, 0):
            x.tape.guard(at_least, x, edges[first - 1])
        if last < len(edges) and edges[last] < inf:
            x.tape.guard(at_most, x, nextafter(edges[last], -inf))
    return first, last


@cellwise
def slots_of(edges: Any, x: Any) -> Any:
    """How many of the edges are at or below each cell."""
    if x.size >= LONG:
        first, last = slot_range(edges, x)
        if 0 < last - first <= FEW_EDGES:
            return passed(edges[first:last], x) + np.intp(first)
    return edges.searchsorted(x, "right")


def passed(edges: Any, x: Any) -> Any:
    """The same for a few edges, and at least one."""
    first, *others = edges.tolist()
    count = (x >= first).view(np.uint8)
    for edge in others:
        count = count + (x >= edge).view(np.uint8)
    return count


def numbers_in(column: Any) -> list[int]:
    """The different whole numbers of a column, in order. They must not be negative."""
    cells = np.ravel(column.array if type(column) is Taped else column)
    is_dense = cells.size >= LONG and cells.max() < cells.size
    found = np.flatnonzero(np.bincount(cells)) if is_dense else np.unique(cells)
    if type(column) is Taped:
        column.tape.guard(_among, column, found)
    return found.tolist()


def _among(column: Any, numbers: Any) -> None:
    if not set(numbers.tolist()).issuperset(numbers_in(column)):
        raise Unlike
