"""JSON: a line for each value, check and step. It is ASCII, so no console or pipe can garble it."""

import json
import re
from collections.abc import Iterator
from operator import add
from typing import Any

import orjson

from normcheck.reports import Options
from normcheck.reports.ahead import Written

_DEPTH = 4  # levels that are laid out a line an entry


def element(entry: dict[str, Any]) -> bytes:
    return _escaped(b"".join(_pieces(entry, _DEPTH - 2, b"\n  ")))


def render(log: Any, options: Options | None = None, depth: int = _DEPTH) -> bytes:
    return b"".join(parts(log, depth))


def parts(log: Any, depth: int = _DEPTH) -> list[bytes]:
    """A long log is written in these, since joining them would double its memory."""
    return [*map(_escaped, _pieces(log, depth, b"\n")), b"\n"]


def _escaped(utf8: bytes) -> bytes:
    """Python escapes letters as JSON does, and far quicker, but for those of Latin-1 and those of four bytes."""
    if utf8.isascii():
        return utf8
    for lead in b"\xc2\xc3":
        while (place := utf8.find(lead)) >= 0:
            utf8 = utf8.replace(letter := utf8[place : place + 2], _as_json(letter))
    if any(lead in utf8 for lead in range(0xF0, 0xF5)):
        utf8 = re.sub(rb"[\xf0-\xf4]...", lambda found: _as_json(found[0]), utf8)
    return utf8.decode().encode("ascii", "backslashreplace")


def _as_json(letter: bytes) -> bytes:
    return json.dumps(letter.decode())[1:-1].encode()


def _encoded(content: Any) -> bytes:
    try:
        return orjson.dumps(content)
    except TypeError:  # such as half of a surrogate pair in a user's text
        return json.dumps(content, allow_nan=False, separators=(",", ":")).encode()


def _pieces(content: Any, depth: int, start: bytes) -> Iterator[bytes]:
    if isinstance(content, Written):
        yield content.part
    elif not depth or not content or not isinstance(content, dict | list):
        yield _encoded(content)
    else:
        is_dict, inner = isinstance(content, dict), start + b" "
        heads = [b",%b%b: " % (inner, _encoded(key)) for key in content] if is_dict else [b"," + inner] * len(content)
        heads[0] = (b"{" if is_dict else b"[") + heads[0][1:]
        values = content.values() if isinstance(content, dict) else content
        if depth == 1:
            yield b"".join(map(add, heads, map(_encoded, values)))
        else:
            for head, value in zip(heads, values, strict=True):
                yield head
                yield from _pieces(value, depth - 1, inner)
        yield start + (b"}" if is_dict else b"]")
