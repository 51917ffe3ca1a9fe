"""What a report is made of. The outline builds these, and each format writes out every one that it is given."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

from normcheck.reports.drawing import Drawing
from normcheck.reports.formulas.boxes import Row, linear


@dataclass(slots=True)
class Code:
    """A name as it is typed in a design file."""

    text: str


@dataclass(slots=True)
class Link:
    text: str
    anchor: str


@dataclass(slots=True)
class Status:
    text: str
    tone: "Tone"


@dataclass(slots=True)
class Amount:
    """A figure as printed, and as a number for a spreadsheet."""

    text: str
    number: float
    unit: str = ""


@dataclass(slots=True)
class Ratio:
    text: str
    number: float
    tone: "Tone"


@dataclass(slots=True)
class Maths:
    row: Row
    links: Mapping[str, str] = field(default_factory=dict)  # from a name to the anchor of its step

    @property
    def text(self) -> str:
        return linear(self.row)


@dataclass(slots=True)
class Aside:
    """Small print on a line of its own."""

    content: "Rich"

    @property
    def text(self) -> str:
        return text_of(self.content)


Tone = Literal["", "good", "bad", "open", "quiet"]
Inline = str | Code | Link | Status | Amount | Ratio | Maths | Aside
Rich = Inline | list[Inline]


def parts_of(content: Rich) -> list[Inline]:
    return content if isinstance(content, list) else [content] if content else []


def text_of(content: Rich) -> str:
    """Of content whose formulas were laid out flat."""
    if isinstance(content, str):
        return content
    return "".join([part if isinstance(part, str) else part.text for part in parts_of(content)])


def joined(contents: Iterable[Rich], separator: str = "; ") -> list[Inline]:
    present = [parts for content in contents if (parts := parts_of(content))]
    return [part for place, parts in enumerate(present) for part in ([separator, *parts] if place else parts)]


@dataclass(slots=True)
class Paragraph:
    content: Rich
    tone: Tone = ""


@dataclass(slots=True)
class Items:
    items: Sequence[Rich]


@dataclass(slots=True)
class Column:
    title: str
    share: float = 0  # of a page's width, against the other columns. With none it is an aside to the column before
    is_figure: bool = False


@dataclass(slots=True)
class Table:
    columns: Sequence[Column]
    rows: Sequence[Sequence[Rich]]
    anchors: Sequence[str] = ()

    def anchored(self) -> Iterator[tuple[Sequence[Rich], str]]:
        return zip(self.rows, self.anchors or [""] * len(self.rows), strict=True)

    def for_page(self) -> "Table":
        """Without its empty columns, and with each aside inside the cell that it belongs to."""
        columns: list[Column] = []
        rows: list[list[list[Inline]]] = [[] for _ in self.rows]
        for column, cells in zip(self.columns, zip(*self.rows, strict=True), strict=True):
            if any(cells):
                columns += [column] if column.share or not columns else []
                for row, cell in zip(rows, cells, strict=True):
                    if len(row) < len(columns):
                        row.append(list(parts_of(cell)))
                    elif cell:
                        row[-1].append(Aside(cell))
        return Table(columns, rows, self.anchors)


@dataclass(slots=True)
class Grid:
    """A small table under a step: the cells that a look-up used, or a list. Each row starts with its heading."""

    rows: list[list[Rich]]
    stressed: int | None = None  # the row that matters most


@dataclass(slots=True)
class Step:
    about: str
    source: str  # the clause, without the name of the norm where that is the section's own
    equation: Rich
    remarks: list[Rich | Grid] = field(default_factory=list)
    result: Rich = ""  # the equation's last term again, for a spreadsheet
    tone: Tone = ""  # a check has one
    cited: str = ""  # the clause in full, with its title
    anchor: str = ""


@dataclass(slots=True)
class Steps:
    steps: list[Step]
    scope: Rich = ""  # how these steps differ from the element's own: another axis, or an item of a list


@dataclass(slots=True)
class Figure:
    caption: str
    extent: str  # its size or its range in words, which a format with no pictures prints instead
    drawing: Drawing


@dataclass(slots=True)
class Figures:
    figures: list[Figure]


@dataclass(slots=True)
class Signatures:
    labels: Sequence[str]


Block = Paragraph | Items | Table | Steps | Figures | Signatures
Sheet = Literal["summary", "checks", "claims", "inputs", "calculation", "checklist", "notes", "changes"]


@dataclass(slots=True)
class Section:
    heading: str
    blocks: Sequence[Block]
    sheet: Sheet = "notes"  # where a workbook puts it
    tone: Tone = ""
    source: str = ""
    anchor: str = ""


@dataclass(slots=True)
class Chapter:
    """One element. A page of many elements folds the `details` away."""

    id: str
    title: str
    anchor: str
    standing: Rich
    findings: list[Section]
    details: list[Section] = field(default_factory=list)
    written: str = ""  # in place of the rest, if it was written ahead


@dataclass(slots=True)
class Document:
    title: str
    opening: list[Section]
    chapters: Iterable[Chapter]  # made as they are written, so that one is held at a time
    count: int
    closing: list[Section] = field(default_factory=list)


def section(heading: str, block: Table | Items, sheet: Sheet = "notes", tone: Tone = "") -> list[Section]:
    """None, if there is nothing in it."""
    return [Section(heading, [block], sheet, tone)] if (block.rows if isinstance(block, Table) else block.items) else []
