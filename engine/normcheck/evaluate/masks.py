"""Yes/no arrays. numpy is tens of times slower where one side is a scalar, so these settle that case first."""

from typing import Any

import numpy as np

LONG = 1024  # cells from which several quick passes beat one slow one


def anywhere(mask: Any) -> bool:
    return bool(mask.any() if mask.ndim else mask)


def everywhere(mask: Any) -> bool:
    return bool(mask.all() if mask.ndim else mask)


def both(a: Any, b: Any) -> Any:
    if not a.ndim:
        return b if a else a
    return a & b if b.ndim else a if b else b


def either(a: Any, b: Any) -> Any:
    if not a.ndim:
        return a if a else b
    return a | b if b.ndim else b if b else a


def blend(mask: Any, a: Any, b: Any) -> Any:
    """As np.where."""
    if mask.size < LONG or a.dtype != b.dtype:
        return np.where(mask, a, b)
    if a.dtype == np.float64:  # by their bits: np.where is five times slower where the mask has no pattern
        return blend(mask, a.view(np.uint64), b.view(np.uint64)).view(np.float64)
    return either(both(mask, a), both(~mask, b)) if a.dtype.kind == "b" else (a ^ b) * mask ^ b
