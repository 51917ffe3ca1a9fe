"""A report as text for a terminal."""

from normcheck.reports import blocks
from normcheck.reports.blocks import Aside, Code, Maths, Rich, Status, parts_of, text_of
from normcheck.reports.formulas import boxes
from normcheck.reports.terminal import WIDTH, Page
from normcheck.reports.wording import Wording

TYPESET = False
_SHORT_ASIDE, _SHORT_HEAD = 14, 24


def write(document: blocks.Document, say: Wording) -> bytes:
    page = Page(say)
    page.line(document.title, meaning="heading")
    _sections(page, document.opening, is_first=True)
    page.lines += (each.written or chapter(each, document.count, say) for each in document.chapters)
    _sections(page, document.closing)
    return page.content()


def chapter(shown: blocks.Chapter, count: int, say: Wording) -> str:
    page = Page(say)
    page.lines += ["", "=" * WIDTH]
    page.spread(": ".join(filter(None, [shown.id, shown.title])), text_of(shown.standing), meaning="heading")
    page.lines.append("=" * WIDTH)
    _sections(page, [*shown.findings, *shown.details])
    return "\n".join(page.lines)


def _sections(page: Page, sections: list[blocks.Section], is_first: bool = False) -> None:
    for section in sections:
        page.lines += [""] * bool(section.heading or not is_first)
        if section.heading:
            page.spread(section.heading, section.source, meaning="heading")
        for number, block in enumerate(section.blocks):
            page.lines += [""] * bool(number and section.heading)
            _block(page, block, 2 if section.heading else 0)


def _block(page: Page, block: blocks.Block, indent: int) -> None:
    match block:
        case blocks.Paragraph(content, tone):
            page.line(text_of(content), indent, 2, tone)
        case blocks.Items(items):
            for item in items:
                page.line(f"- {text_of(item)}", indent, 2)
        case blocks.Table():
            _table(page, block.for_page())
        case blocks.Steps(steps, scope):
            if scope:
                page.line(f"[{text_of(scope)}]", indent, meaning="heading")
            for each in steps:
                step(page, each, indent + 4 * bool(scope))
        case blocks.Figures(figures):
            for figure in figures:
                page.line(f"{figure.caption}: {figure.extent}", indent)
        case blocks.Signatures():
            pass  # a terminal is not signed


def _cell(content: Rich, under: list[str] | None = None) -> str:
    """Its asides are added to `under`, the line below the row, if that is given."""
    told = ""
    for part in parts_of(content):
        if not isinstance(part, Aside) or not told:
            told += text_of(part)
        elif under is not None:
            under.append(part.text)
        else:
            told += f" [{part.text}]" if isinstance(part.content, Code) else f", {part.text}"
    return told


def _has_room(table: blocks.Table, head: list[list[str]]) -> bool:
    """For the asides to stay in their cells."""
    asides = [part for row in table.rows for cell in row for part in parts_of(cell) if isinstance(part, Aside)]
    names = [isinstance(aside.content, Code) for aside in asides]
    if not any(names):
        return all(len(aside.text) <= _SHORT_ASIDE for aside in asides)
    rows = head + [list(map(_cell, row)) for row in table.rows]
    return all(names) and sum(max(map(len, cells)) + 2 for cells in zip(*rows, strict=True)) <= WIDTH


def _table(page: Page, table: blocks.Table) -> None:
    head = [[column.title for column in table.columns]] * any(column.title for column in table.columns)
    has_room = _has_room(table, head)
    rows, tones, notes = list(head), ["quiet"] * len(head), [""] * len(head)
    for row in table.rows:
        under: list[str] = []
        rows.append([_cell(cell, None if has_room else under) for cell in row])
        tones.append(next((part.tone for cell in row[::-1] for part in parts_of(cell) if isinstance(part, Status)), ""))
        notes.append("; ".join(under))
    page.table(rows, tones, [column.is_figure for column in table.columns], notes=notes)


def step(page: Page, shown: blocks.Step, indent: int) -> None:
    if shown.about or shown.source:
        page.spread(shown.about, shown.source, indent)
    first, *rest = parts_of(shown.equation)
    lines = [text_of(first)]
    if isinstance(first, Maths) and len(text_of(shown.equation)) > WIDTH - indent - 2:
        head, *stages = map(boxes.linear, boxes.split(first.row, "equals"))
        if len(head) <= _SHORT_HEAD and stages:
            lines = [f"{head} {stages[0]}", *(" " * (len(head) + 1) + stage for stage in stages[1:])]
        else:
            lines = [head, *(f"  {stage}" for stage in stages)]
    lines[-1] += text_of(rest)
    for line in lines:
        page.line(line, indent + 2, line.find("= ") + 4 if "= " in line[: _SHORT_HEAD + 3] else 6, shown.tone)
    for remark in shown.remarks:
        if isinstance(remark, blocks.Grid):
            rows = [list(map(text_of, row)) for row in remark.rows]
            page.table(rows, ["quiet"] * len(rows), [False] + [len(rows[0]) > 2] * (len(rows[0]) - 1), indent + 8)
        else:
            page.line(text_of(remark), indent + 6, 2, "quiet")
