"""Lines of text for a terminal, wrapped and aligned."""

import textwrap
from collections.abc import Iterable, Sequence
from functools import lru_cache
from itertools import zip_longest

from normcheck.reports.wording import Wording, plain

WIDTH = 110
_COLOURS = {"pass": "32", "agrees": "32", "good": "32", "fail": "1;31", "differs": "1;31", "bad": "1;31"}
_COLOURS |= {"heading": "1", "quiet": "2"}
_NARROWEST = 14  # no column is wrapped to less


def _wrapped(text: str, width: int, indent: str = "") -> Sequence[str]:
    return (text,) if len(text) <= width else _broken(text, width, indent)


@lru_cache(maxsize=4096)
def _broken(text: str, width: int, indent: str) -> Sequence[str]:
    return textwrap.wrap(text, width, subsequent_indent=indent, break_long_words=False, break_on_hyphens=False) or [""]


def _widths(columns: list[list[str]]) -> list[int]:
    """The widest columns give way until the table fits, but not so far as to break a word."""
    widths = [min(max(map(len, cells)), WIDTH) for cells in columns]
    least = [max(_NARROWEST, *map(len, " ".join(cells).split(" "))) for cells in columns]
    while sum(widths) + 2 * len(widths) > WIDTH:
        yielding = [place for place, width in enumerate(widths) if width > least[place]]
        if not yielding:
            break
        widths[max(yielding, key=widths.__getitem__)] -= 1
    return widths


class Page:
    def __init__(self, say: Wording) -> None:
        self.say = say
        self.lines: list[str] = []

    def content(self) -> bytes:
        return ("\n".join(self.lines).strip("\n") + "\n").encode()

    def paint(self, text: str, meaning: str) -> str:
        return f"\x1b[{_COLOURS.get(meaning, '33')}m{text}\x1b[0m" if meaning and self.say.options.colour else text

    def line(self, text: str, indent: int = 0, hang: int = 4, meaning: str = "") -> None:
        lines = _wrapped(" " * indent + plain(text).rstrip(), WIDTH, " " * (indent + hang))
        self.lines += [self.paint(line, meaning) for line in lines]

    def spread(self, left: str, right: str, indent: int = 0, meaning: str = "") -> None:
        """`right` is set against the right margin."""
        *first, last = _wrapped(" " * indent + plain(left), WIDTH, " " * indent)
        self.lines += [self.paint(line, meaning) for line in first]
        if len(last) + len(right) + 2 > WIDTH and right:
            self.lines.append(self.paint(last, meaning))
            last = ""
        gap = " " * (WIDTH - len(last) - len(right)) if right else ""
        self.lines.append(self.paint(last, meaning) + gap + self.paint(plain(right), "quiet" * bool(right)))

    def heading(self, text: str) -> None:
        self.lines.append("")
        self.line(text, meaning="heading")

    def section(self, heading: str, lines: Iterable[str]) -> None:
        for number, text in enumerate(lines):
            if not number:
                self.heading(heading)
            self.line(text, 2)

    def table(
        self,
        rows: Sequence[Sequence[str]],
        meanings: Sequence[str] = (),
        right: Sequence[bool] = (),
        indent: int = 2,
        notes: Sequence[str] = (),
    ) -> None:
        """Each cell wraps within its column. `meanings` colour the rows, and `notes` go under them."""
        cells = [list(map(plain, row)) for row in rows]
        widths = _widths([list(column) for column in zip_longest(*cells, fillvalue="")])
        aligns = [str.rjust if is_right else str.ljust for _, is_right in zip_longest(widths, right)]
        for row, meaning, note in zip_longest(cells, meanings, notes, fillvalue=""):
            wrapped = [_wrapped(cell, width, " ") for cell, width in zip(row, widths, strict=False)]
            for pieces in zip_longest(*wrapped, fillvalue=""):
                line = "  ".join(
                    align(piece, width) for align, piece, width in zip(aligns, pieces, widths, strict=False)
                )
                self.lines.append(self.paint((" " * indent + line).rstrip(), str(meaning)))
            if note:
                self.line(str(note), indent + 7, 0, "quiet")
