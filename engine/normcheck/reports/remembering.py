"""The elements of a design share most of their formulas, so what is made of a formula's tree is kept."""

from collections.abc import Callable
from functools import wraps
from typing import Any, TypeVar, TypeVarTuple

Given = TypeVarTuple("Given")
Result = TypeVar("Result")
_MOST = 8192


def by_identity(function: Callable[[*Given], Result]) -> Callable[[*Given], Result]:
    """As lru_cache, for arguments that never change and are slow to hash. It keeps them, so no id is used twice."""
    kept: dict[tuple[int, ...], tuple[Result, Any]] = {}

    @wraps(function)
    def remembering(*given: *Given) -> Result:
        found = kept.get(key := tuple(map(id, given)))
        if found is None:
            if len(kept) >= _MOST:
                kept.clear()
            found = kept[key] = function(*given), given
        return found[0]

    return remembering
