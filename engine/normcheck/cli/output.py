"""Writes to the terminal, a pipe or a file, whatever their encoding."""

import codecs
import errno
import os
import re
import sys
import unicodedata
from contextlib import suppress
from pathlib import Path
from typing import TextIO

from normcheck import files
from normcheck.errors import InputError, Invalid

_STAND_INS = {"≤": "<=", "≥": ">=", "≠": "!=", "·": "*", "×": "x", "→": "->", "…": "...", "−": "-", "–": "-", "—": "-"}


class Closed(Exception):
    """The reader of the output has gone."""


def _stand_in(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    character = error.object[error.start]
    plain = unicodedata.normalize("NFKD", character).replace("−", "-")
    greek = re.fullmatch(r"GREEK (SMALL|CAPITAL) LETTER (\w+)", unicodedata.name(character, ""))
    named = greek and (greek[2].lower() if greek[1] == "SMALL" else greek[2].title()).replace("amda", "ambda")
    quote = '"' if character in "«»“”" else None
    return _STAND_INS.get(character) or named or quote or (plain if plain.isascii() else "?"), error.start + 1


codecs.register_error("normcheck", _stand_in)


def _write(stream: TextIO, content: bytes | list[bytes], is_text: bool) -> None:
    """Text goes out in the stream's own code page, unless that would lose the Cyrillic letters."""
    encoding = codecs.lookup(stream.encoding or "utf-8").name
    parts = content if isinstance(content, list) else [content]
    if is_text and encoding != "utf-8":
        text = b"".join(parts).decode()
        if "я".encode(encoding, "ignore") or not re.search("[А-я]", text):
            parts = [text.encode(encoding, "normcheck")]
    stream.flush()
    for part in parts:
        view = memoryview(part)
        while view:  # an unbuffered stream may take only a part
            view = view[stream.buffer.write(view) :]
    stream.buffer.flush()


def emit(content: bytes | list[bytes], path: Path | None = None, is_text: bool = True) -> None:
    """`is_text` is false for a format that has an encoding of its own."""
    if path is not None:
        files.write_whole(path, content)
        return
    if sys.stdout is None:
        raise Closed
    try:
        _write(sys.stdout, content, is_text)
    except OSError as error:
        # Python would try the rest again as it exits, and print a traceback.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if error.errno in (errno.EPIPE, errno.EINVAL):  # the second is Windows' closed pipe
            raise Closed from None
        fault = Invalid(
            f"the output cannot be written: {error.strerror}", f"не удаётся записать вывод: {error.strerror}"
        )
        raise InputError(fault.at()) from None


def complain(*lines: str) -> None:
    safe = (re.sub(r"[\x00-\x1f\x7f-\x9f]", " ", line) + "\n" for line in lines)
    with suppress(OSError, AttributeError):
        _write(sys.stderr, "".join(safe).encode(errors="replace"), True)


def has_colour(path: Path | None) -> bool:
    understands = os.name != "nt" or "WT_SESSION" in os.environ or "TERM" in os.environ
    wanted = not os.environ.get("NO_COLOR") and os.environ.get("TERM") != "dumb"
    return path is None and sys.stdout is not None and sys.stdout.isatty() and understands and wanted
