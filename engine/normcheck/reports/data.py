"""JSON: a line for each value, check and step. It is ASCII, so no console or pipe can garble it."""

import json
from collections.abc import Iterator
from operator import add
from typing import Any

from normcheck.reports import Options
from normcheck.reports.ahead import Written

_DEPTH = 4  # levels that are laid out a line an entry
_encode = json.JSONEncoder(allow_nan=False, check_circular=False).encode


def element(entry: dict[str, Any]) -> bytes:
    return b"".join(_pieces(entry, _DEPTH - 2, "\n  "))


def render(log: Any, options: Options | None = None, depth: int = _DEPTH) -> bytes:
    return b"".join(parts(log, depth))


def parts(log: Any, depth: int = _DEPTH) -> list[bytes]:
    """A long log is written in these, since joining them would double its memory."""
    return [*_pieces(log, depth, "\n"), b"\n"]


def _pieces(content: Any, depth: int, start: str) -> Iterator[bytes]:
    if isinstance(content, Written):
        yield content.part
    elif not depth or not content or not isinstance(content, dict | list):
        yield _encode(content).encode()
    else:
        is_dict, inner = isinstance(content, dict), start + " "
        opening, closing = "{}" if is_dict else "[]"
        heads = [f",{inner}{_encode(key)}: " for key in content] if is_dict else ["," + inner] * len(content)
        heads[0] = opening + heads[0][1:]
        values = content.values() if isinstance(content, dict) else content
        if depth == 1:
            yield "".join(map(add, heads, map(_encode, values))).encode()
        else:
            for head, value in zip(heads, values, strict=True):
                yield head.encode()
                yield from _pieces(value, depth - 1, inner)
        yield (start + closing).encode()
