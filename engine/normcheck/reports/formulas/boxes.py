"""A formula as it is laid out, which every format then spells in its own way."""

from collections.abc import Iterable, Iterator
from functools import lru_cache
from typing import Literal, NamedTuple

# An operator has space around it and a line may break there; `equals` parts the stages of a calculation.
Kind = Literal["letter", "word", "number", "unit", "mark", "comma", "keyword", "operator", "equals"]


class Atom(NamedTuple):
    kind: Kind
    text: str


class Fraction(NamedTuple):
    top: "Row"
    bottom: "Row"


class Script(NamedTuple):
    base: "Row"
    below: "Row" = ()
    above: "Row" = ()


class Root(NamedTuple):
    body: "Row"
    degree: str = ""


class Fence(NamedTuple):
    opening: str
    body: "Row"
    closing: str


class Bar(NamedTuple):
    body: "Row"


class Named(NamedTuple):
    """The symbol of a name, which may link to its step."""

    name: str
    body: "Row"


class Result(NamedTuple):
    body: "Row"


Box = Atom | Fraction | Script | Root | Fence | Bar | Named | Result
Row = tuple[Box, ...]
EQUALS = Atom("equals", "=")
_SPACING = {"operator": " {} ", "equals": " {} ", "keyword": " {} ", "unit": " {}", "comma": "{} "}


def width(row: Row) -> float:
    """Roughly, in letters."""
    total = 0.0
    for box in row:
        if isinstance(box, Atom):
            total += len(box.text) + (box.kind in _SPACING)
        elif isinstance(box, Fraction):
            total += max(width(box.top), width(box.bottom)) + 1
        elif isinstance(box, Script):
            total += width(box.base) + 0.75 * max(width(box.below), width(box.above))
        else:
            total += width(box.body) + 2 * isinstance(box, Root | Fence)
    return total


def is_tall(row: Row) -> bool:
    """Whether it holds a fraction or a root."""
    inner = (box.base + box.above if isinstance(box, Script) else getattr(box, "body", ()) for box in row)
    return any(isinstance(box, Fraction | Root) for box in row) or any(map(is_tall, filter(None, inner)))


def stages(rows: Iterable[Row]) -> Row:
    """Joined by equals signs, each once."""
    unique = [row for row in dict.fromkeys(rows) if row]
    return tuple(box for place, row in enumerate(unique) for box in ((EQUALS, *row) if place else row))


def split(row: Row, *kinds: Kind) -> Iterator[Row]:
    """The row in pieces, each but the first starting with an atom of those kinds; a comma ends its piece."""
    start = 0
    for place, box in enumerate(row):
        if isinstance(box, Atom) and box.kind in kinds and (end := place + (box.kind == "comma")) > start:
            yield row[start:end]
            start = end
    if start < len(row):
        yield row[start:]


def lines(row: Row, limit: float) -> list[Row]:
    """Broken at an equals sign if that is enough, and otherwise at an operator."""
    found: list[Row] = [()]
    for stage in split(row, "equals"):
        pieces = [stage] if width(stage) <= limit else list(split(stage, "operator", "comma", "keyword"))
        for piece in pieces:
            starts_anew = piece is pieces[0] and len(pieces) > 1 and EQUALS in found[-1]
            if found[-1] and (starts_anew or width(found[-1] + piece) > limit):
                found.append(())
            found[-1] += piece
    return found


@lru_cache(maxsize=8192)
def linear(row: Row) -> str:
    """A row that was laid out flat, as plain text."""
    return "".join(map(_linear, row)).replace("  ", " ").replace("( ", "(").strip()


def _linear(box: Box) -> str:
    if isinstance(box, Atom):
        return _SPACING.get(box.kind, "{}").format(box.text)
    assert isinstance(box, Result | Named)
    return linear(box.body)
