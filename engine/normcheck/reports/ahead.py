"""Writes an element's part of a report as soon as it is checked, in whichever process checked it."""

from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

from normcheck.reports import Options, writer_of

Entry = dict[str, Any]
FORMATS = ("json", "text", "html")  # in these an element's part does not depend on the others
_ONLY_IN_CHAPTER = ("values", "steps", "scopes", "assumptions", "ruled_out", "figures", "traces")


class Written(dict[str, Any]):
    """What the rest of the report needs of an element's entry. Its part is far smaller than its objects."""

    def __init__(self, entry: Entry, part: bytes) -> None:
        super().__init__(entry)
        self.part = part


class Ahead(NamedTuple):
    format: str
    options: Options
    rulesets: Entry  # as the log has them
    elements: int  # in the design

    def written(self, entries: Iterable[Entry], first: int) -> Iterator[Entry]:
        """`first` is the place of the first of them in the design."""
        writer = writer_of(self.format)
        if self.format == "json":
            yield from (Written({"verdict": entry["verdict"]}, writer.element(entry)) for entry in entries)
            return
        from normcheck.reports.outline import chapter_of
        from normcheck.reports.wording import Wording

        say = Wording({"rulesets": self.rulesets}, self.options, writer.TYPESET)
        for place, entry in enumerate(entries, first):
            chapter = writer.chapter(chapter_of(entry, place, say), self.elements, say)
            yield Written({key: entry[key] for key in entry if key not in _ONLY_IN_CHAPTER}, chapter.encode())
