"""The arithmetic of formulas, on numpy scalars and arrays alike."""

import operator
from collections.abc import Callable
from functools import reduce
from typing import Any

import numpy as np

from normcheck.language.bands import TOLERANCE


def _floor(x: Any) -> Any:
    return np.floor(x + abs(x) * TOLERANCE)


def _equal(a: Any, b: Any) -> Any:
    return abs(a - b) <= abs(b) * TOLERANCE if b.ndim or b else a == b


def _least(a: Any, b: Any) -> Any:
    """A ufunc takes many times as long over two scalars."""
    return np.minimum(a, b) if a.ndim or b.ndim else a if a < b else b


def _greatest(a: Any, b: Any) -> Any:
    return np.maximum(a, b) if a.ndim or b.ndim else a if a > b else b


OF_PURE_NUMBERS: dict[str, Callable[..., Any]] = {
    "exp": np.exp,
    "ln": np.log,
    "log10": np.log10,
    "sin": np.sin,
    "cos": np.cos,
    "tan": np.tan,
    "asin": np.arcsin,
    "acos": np.arccos,
    "atan": np.arctan,
    "sinh": np.sinh,
    "cosh": np.cosh,
    "tanh": np.tanh,
    "floor": _floor,
    "ceil": lambda x: -_floor(-x),
    "round": lambda x: np.sign(x) * _floor(abs(x) + 0.5),
}

OPERATIONS: dict[str, Callable[..., Any]] = OF_PURE_NUMBERS | {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "^": np.power,
    "square": lambda x: x * x,
    "negative": operator.neg,
    "not": operator.invert,
    "<": lambda a, b: a < b - abs(b) * TOLERANCE,
    "<=": lambda a, b: a <= b + abs(b) * TOLERANCE,
    ">": lambda a, b: a > b + abs(b) * TOLERANCE,
    ">=": lambda a, b: a >= b - abs(b) * TOLERANCE,
    "==": _equal,
    "!=": lambda a, b: ~_equal(a, b),
    "same": operator.eq,
    "abs": abs,
    "sign": np.sign,
    "sqrt": np.sqrt,
    "cbrt": np.cbrt,
    "atan2": lambda y, x: np.arctan2(y + 0.0, x + 0.0),  # the sum turns -0 into 0
    "hypot": np.hypot,
    "min": lambda *values: reduce(_least, values),
    "max": lambda *values: reduce(_greatest, values),
    "clamp": lambda x, low, high: _least(_greatest(x, low), high),
}
