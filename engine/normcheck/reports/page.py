"""A report as one HTML file that fetches nothing."""

import base64
import gzip
import hashlib
import html
from collections.abc import Iterable, Iterator, Sequence
from importlib.resources import files

from normcheck.reports import blocks, svg
from normcheck.reports.blocks import Rich, parts_of
from normcheck.reports.formulas import mathml
from normcheck.reports.wording import Wording, plain

TYPESET = True
UNFOLDED = 30  # with more elements, each calculation is packed, and is laid out only when it is opened
_BAR_END = 1.25  # the utilisation at which a bar is full


def write(document: blocks.Document, say: Wording) -> bytes:
    style, script = ((files(__package__) / "assets" / f"report.{kind}").read_text("utf-8") for kind in ("css", "js"))
    allowed = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
    is_folded, title = document.count > UNFOLDED, _escaped(document.title)
    opener = f'<p><button id="open-all">{say("Open every calculation", "Раскрыть все расчёты")}</button></p>'
    pieces = [
        f'<!DOCTYPE html>\n<html lang="{say.lang}"><head><meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        '<meta http-equiv="Content-Security-Policy" '
        f"content=\"default-src 'none'; style-src 'unsafe-inline'; script-src 'sha256-{allowed}'\">",
        f"<title>{title}</title>\n<style>{style}{_running(document.title)}</style></head>",
        f'<body class="{"many" if is_folded else "few"}"><main><header><h1>{title}</h1>',
        sections_html(document.opening, "h2") + opener * is_folded + "</header>",
        *(each.written or chapter(each, document.count, say) for each in document.chapters),
        f"<footer>{sections_html(document.closing, 'h2')}</footer></main>",
        f"<script>{script}</script></body></html>\n",
    ]
    return "\n".join(pieces).encode()


def _escaped(text: str) -> str:
    return html.escape(plain(text))


def _running(title: str) -> str:
    """The title at the foot of each printed page. Every letter is written by its number, so none is markup."""
    letters = "".join(f"\\{ord(letter):06x}" for letter in plain(title)[:90])
    return f'@page {{ @bottom-left {{ content: "{letters}"; }} }}'


def _tag(name: str, content: str, style: str = "", anchor: str = "") -> str:
    attributes = (f' class="{style}"' if style else "") + (f' id="{anchor}"' if anchor else "")
    return f"<{name}{attributes}>{content}</{name}>"


def chapter(shown: blocks.Chapter, count: int, say: Wording) -> str:
    """One of `count` elements."""
    details = sections_html(shown.details, "h3")
    if count > UNFOLDED and details:
        packed = base64.b64encode(gzip.compress(details.encode(), 6, mtime=0)).decode()
        label = say("Inputs, calculation and checklist", "Исходные данные, расчёт и пункты для проверки")
        closed = say(": folded, and so not printed", ": свёрнуты и поэтому не напечатаны")
        details = f'<details data-packed="{packed}"><summary>{label}<span>{closed}</span></summary></details>'
    heading = _tag("h2", _tag("span", _escaped(shown.id), "id") + _tag("span", _rich(shown.standing), "standing"))
    title = _tag("p", _escaped(shown.title), "title") if shown.title else ""
    return _tag("article", heading + title + sections_html(shown.findings, "h3") + details, anchor=shown.anchor)


def sections_html(sections: Iterable[blocks.Section], level: str) -> str:
    """The web page shows these too."""

    def one(section: blocks.Section) -> str:
        source = _tag("span", _escaped(section.source), "source") if section.source else ""
        heading = _tag(level, _tag("span", _escaped(section.heading)) + source) if section.heading else ""
        content = heading + "\n".join(map(_block, section.blocks))
        is_beside = [len(block.figures) for block in section.blocks if isinstance(block, blocks.Figures)] == [1]
        return _tag(
            "section", content, "beside" if is_beside else f"{section.sheet} {section.tone}".strip(), section.anchor
        )

    return "\n".join(map(one, sections))


def _block(block: blocks.Block) -> str:
    match block:
        case blocks.Paragraph(content, tone):
            return _tag("p", _rich(content), tone)
        case blocks.Items(items):
            return _tag("ul", "".join(_tag("li", _rich(item)) for item in items))
        case blocks.Table():
            return _table(block.for_page())
        case blocks.Steps(steps, scope):
            worked = "\n".join(map(_step, steps))
            return _tag("div", _tag("h4", _rich(scope)) + worked, "scope") if scope else worked
        case blocks.Figures(figures):
            return _tag("div", "".join(map(_figure, figures)), "figures")
        case blocks.Signatures(labels):
            return _tag("div", "".join(_tag("span", _escaped(label)) for label in labels), "signatures")


def _figure(figure: blocks.Figure) -> str:
    caption = _escaped(figure.caption) + _tag("small", _escaped(figure.extent))
    return _tag("figure", svg.picture(figure.drawing, figure.caption) + _tag("figcaption", caption))


def _table(table: blocks.Table) -> str:
    def cells(tag: str, contents: Sequence[Rich]) -> Iterator[str]:
        for content, column in zip(contents, table.columns, strict=True):
            yield _tag(tag, _rich(content), "figure" * column.is_figure)

    def share(place: int) -> float:
        """A column of verdicts or bars takes no more room than it needs."""
        parts = (part for row in table.rows for part in parts_of(row[place]))
        return (
            0.1 if all(isinstance(part, blocks.Status | blocks.Ratio) for part in parts) else table.columns[place].share
        )

    shares, titles = list(map(share, range(len(table.columns)))), [column.title for column in table.columns]
    widths = "".join(f'<col style="width:{each / (sum(shares) or 1):.1%}">' for each in shares)
    head = _tag("thead", _tag("tr", "".join(cells("th", titles)))) if any(titles) else ""
    rows = (_tag("tr", "".join(cells("td", row)), anchor=anchor) for row, anchor in table.anchored())
    return _tag("div", _tag("table", _tag("colgroup", widths) + head + _tag("tbody", "\n".join(rows))), "table")


def _step(step: blocks.Step) -> str:
    remarks = "".join(
        _grid(each) if isinstance(each, blocks.Grid) else _tag("small", _rich(each)) for each in step.remarks
    )
    source = f'<div class="source" title="{_escaped(step.cited)}">{_escaped(step.source)}</div>'
    content = _tag("div", _escaped(step.about), "about") + _tag("div", _rich(step.equation) + remarks, "work") + source
    return _tag("div", content, f"step {step.tone}".strip(), step.anchor)


def _grid(grid: blocks.Grid) -> str:
    rows = (
        _tag(
            "tr",
            _tag("th", _rich(head)) + "".join(_tag("td", _rich(cell)) for cell in cells),
            "stressed" * (place == grid.stressed),
        )
        for place, (head, *cells) in enumerate(grid.rows)
    )
    return _tag("table", "".join(rows), "cells")


def _rich(content: Rich) -> str:
    return "".join(map(_inline, parts_of(content)))


def _inline(part: blocks.Inline) -> str:
    match part:
        case str():
            return _escaped(part)
        case blocks.Maths(row, links):
            return mathml.markup(row, links)
        case blocks.Code(text):
            return _tag("code", _escaped(text).replace("_", "_<wbr>") if len(text) > 22 else _escaped(text))
        case blocks.Link(text, anchor):
            return f'<a href="#{anchor}">{_escaped(text)}</a>'
        case blocks.Status(text, tone):
            return _tag("b", _escaped(text), f"status {tone}")
        case blocks.Amount(text):
            return _tag("span", _escaped(text), "amount")
        case blocks.Ratio(text, number, tone):
            bar = f'<span class="bar"><i style="width:{min(number / _BAR_END, 1):.1%}"></i></span>'
            return _tag("span", bar + text, f"ratio {tone}")
        case blocks.Aside(content):
            return " " + _tag("small", _rich(content), "name" * isinstance(content, blocks.Code))
