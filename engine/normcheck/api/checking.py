"""Checks a design."""

import os
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from itertools import chain
from typing import Any

from normcheck.api import sharing
from normcheck.api.logs import Log
from normcheck.api.options import Forces, Upload
from normcheck.audit import claims
from normcheck.design import reading
from normcheck.design.model import Design, Element
from normcheck.errors import InputError, Invalid, RuleError
from normcheck.log.confirmations import signed
from normcheck.log.documents import document, rulesets_entry
from normcheck.log.elements import element_entry
from normcheck.log.values import Entry
from normcheck.readers import sources
from normcheck.reports import Options, ahead
from normcheck.rules import cache
from normcheck.rules.library import Folders, Library

__all__ = ["Forces", "Source", "Upload", "check", "checked", "log_of", "read_content", "read_design"]

Source = sources.File | Mapping[str, Any]
Progress = Callable[[str, int, int | None], None]
_WORTH_SHARING, _PART = 200, 20  # elements
_LEFT_BEHIND: Any = None


def check(
    design: Source,
    *,
    ruleset: str | None = None,
    rules: Folders = (),
    tolerance: float = claims.TOLERANCE,
    forces: sources.File | Forces | None = None,
    progress: Progress | None = None,
) -> Log:
    """Checks a design file, a schedule, or a dict of a design file's structure.

    `ruleset` overrides the one that the design names. `rules` are folders of your own norms and rulesets.
    `tolerance` is the share by which a claimed figure may differ and still agree. `forces` is a force table.
    `progress` is called with a stage's name, how much of it is done, and the whole or None.
    """
    return log_of(read_design(design, ruleset, rules), tolerance, forces, rules, progress)


def read_design(source: Source, ruleset: str | None, rules: Folders) -> Design:
    find = partial(cache.ruleset, library=Library(rules))
    if not isinstance(source, str | os.PathLike | Upload):
        return reading.read(source, find, ruleset)
    name, content = sources.loaded(source)
    if not sources.is_schedule(name, content):
        return reading.read(reading.parse(content, name), find, ruleset, name)
    from normcheck.readers import schedules

    return schedules.read(content, name, find, ruleset)


def read_content(source: Source, ruleset: str | None, rules: Folders) -> tuple[Mapping[str, Any], str | None]:
    """A design's structure before its names and values are read, and its file's name."""
    if not isinstance(source, str | os.PathLike | Upload):
        return source, None
    name, content = sources.loaded(source)
    if not sources.is_schedule(name, content):
        return reading.parse(content, name), name
    from normcheck.readers import schedules

    return schedules.structure(content, name, partial(cache.ruleset, library=Library(rules)), ruleset), name


def log_of(
    design: Design,
    tolerance: float = claims.TOLERANCE,
    forces: sources.File | Forces | None = None,
    rules: Folders = (),
    progress: Progress | None = None,
    only_for: tuple[str, Options] | None = None,
) -> Log:
    """With `only_for`, a format and its options, the log serves that report alone, in less time and memory."""
    if not 0 <= tolerance < 1:
        raise InputError(Invalid("must be from 0 to 100 %", "должен быть от 0 до 100 %").at(key="tolerance"))
    progress = progress or (lambda *_: None)
    if forces is None:
        entries = []
        for entry in _entries(design, tolerance, rules, only_for):
            entries.append(entry)
            progress("checking", len(entries), len(design.elements))
        return Log(document(design, entries))
    forces = forces if isinstance(forces, Forces) else Forces(forces)
    try:
        sources.require("polars")
    except Invalid as fault:
        raise InputError(fault.at(sources.name_of(forces.table))) from None
    from normcheck.api.force_tables import document_under

    def trace(element: Element, only: Sequence[str], is_whole: bool) -> Entry:
        return checked(element, design.file, tolerance, only, is_whole)

    return Log(document_under(design, forces, Library(rules), trace, progress))


def _entries(design: Design, tolerance: float, rules: Folders, only_for: tuple[str, Options] | None) -> Iterator[Entry]:
    elements, writer = design.elements, None
    if only_for and only_for[0] in ahead.FORMATS:
        writer = ahead.Ahead(*only_for, rulesets_entry(each.ruleset for each in elements), len(elements))
    finished = partial(_finished, file=design.file, tolerance=tolerance, writer=writer)

    def here(first: int) -> Iterable[Entry]:
        return finished(elements[first : first + _PART], first)

    def there(first: int) -> Callable[[], list[Entry]]:
        part = elements[first : first + _PART]
        sent = [(each.ruleset.id, each.ruleset.digest, replace(each, ruleset=_LEFT_BEHIND)) for each in part]
        return partial(_finished_by_worker, sent, partial(finished, first=first), Library(rules).own)

    firsts = range(0, len(elements), _PART)
    is_shared = sharing.workers and len(elements) >= _WORTH_SHARING
    return chain.from_iterable(sharing.shared(firsts, here, there) if is_shared else map(here, firsts))


def _finished(
    part: Sequence[Element], first: int, file: str | None, tolerance: float, writer: ahead.Ahead | None
) -> Iterable[Entry]:
    entries = (signed(checked(element, file, tolerance), element.confirmed) for element in part)
    return writer.written(entries, first) if writer else entries


def _finished_by_worker(
    sent: list[tuple[str, str, Element]], finished: Callable[[Sequence[Element]], Iterable[Entry]], rules: Folders
) -> list[Entry]:
    """It loads the rules itself, which is quicker than sending them. Raises KeyError if they have changed since."""
    loaded = [cache.ruleset(name, Library(rules)) for name in {name for name, _, _ in sent}]
    rulesets = {(each.id, each.digest): each for each in loaded}
    return list(finished([replace(element, ruleset=rulesets[name, digest]) for name, digest, element in sent]))


def checked(
    element: Element,
    file: str | None = None,
    tolerance: float = claims.TOLERANCE,
    only: Sequence[str] | None = None,
    is_whole: bool = True,
) -> Entry:
    try:
        entry = element_entry(element, only, is_whole)
        return entry | {"claims": claims.audit(element, entry, tolerance)} if element.claimed else entry
    except Invalid as fault:
        raise RuleError(fault.at(file, element.id)) from None
