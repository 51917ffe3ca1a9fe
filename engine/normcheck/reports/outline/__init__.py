"""What a report says, and in what order. Every format is written from this one outline."""

from normcheck.reports.ahead import Written
from normcheck.reports.blocks import Chapter, Document
from normcheck.reports.outline import elements, summary
from normcheck.reports.wording import Entry, Wording


def of_check(log: Entry, say: Wording) -> Document:
    chapters = (chapter_of(element, place, say) for place, element in enumerate(log["elements"]))
    title = log["title"] or say("Check against the norms", "Проверка по нормам")
    return Document(title, summary.opening(log, say), chapters, len(log["elements"]), summary.closing(log, say))


def chapter_of(element: Entry, place: int, say: Wording) -> Chapter:
    if isinstance(element, Written):
        return Chapter("", "", "", "", [], written=element.part.decode())
    return elements.chapter(element, f"e{place + 1}", say)
