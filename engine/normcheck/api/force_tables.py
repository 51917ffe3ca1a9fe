"""Checks a design under a force table."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from heapq import nlargest

from normcheck.api.options import Forces
from normcheck.design.model import Design, Element, hash_of
from normcheck.errors import InputError, Invalid, quoted
from normcheck.forces import entries
from normcheck.forces.governing import Governing, Progress, governing
from normcheck.forces.rows import Labels
from normcheck.forces.scores import taken
from normcheck.forces.search import Finding
from normcheck.log.confirmations import signed
from normcheck.log.documents import document
from normcheck.log.values import Entry
from normcheck.readers import sources
from normcheck.readers.force_tables import layout
from normcheck.readers.force_tables.table import ForceTable
from normcheck.rules.library import Library
from normcheck.texts import text

_UNTRACED = text(
    "Not every check is traced. The defaults, conventions and recalled figures of the others are not listed.",
    "Расчёт приведён не для всех проверок. Для остальных не перечислены допущения и значения, взятые по памяти.",
)
# A trace takes far longer to write and to read than the search for its row.
_TRACED_UP_TO, _WORST = 100, 10
_ONLY_WORST = text(
    f"Past {_TRACED_UP_TO} elements, only the {_WORST} worst are traced; --traces all traces every one.",
    f"Элементов больше {_TRACED_UP_TO}: расчёт приведён для {_WORST} худших; с --traces all он будет у всех.",
)


def opened(forces: Forces, library: Library) -> ForceTable:
    try:
        for key, allowed in (("decimal", (None, "comma", "point")), ("traces", ("auto", "all", "governing", "none"))):
            if (chosen := getattr(forces, key)) not in allowed:
                listed = ", ".join(filter(None, allowed))
                raise Invalid(f"{key}: {quoted(chosen)} is not one of: {listed}", f"{key}: нужно одно из: {listed}")
        layouts = layout.available(library, forces.layout)
    except Invalid as fault:
        raise InputError(fault.at(sources.name_of(forces.table))) from None
    comma = None if forces.decimal is None else forces.decimal == "comma"
    return ForceTable(forces.table, layouts, forces.layout is not None, forces.units, comma)


@contextmanager
def _not_collecting() -> Iterator[None]:
    """The collector would walk the growing log again and again, to find next to nothing."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if not gc.get_freeze_count():  # makes the new objects old, or the next collection would walk them all
            gc.freeze()
            gc.unfreeze()
        if was_on:
            gc.enable()


def _traces(forces: Forces, findings: dict[str, Finding]) -> dict[str, entries.Traces]:
    """How much to trace of each element that has rows."""
    if forces.traces != "auto":
        return dict.fromkeys(findings, forces.traces)
    ranks = {name: max((each.rank for each in found.worst.values()), default=0) for name, found in findings.items()}
    chosen = ranks.keys() if len(ranks) <= _TRACED_UP_TO else set(nlargest(_WORST, ranks, key=ranks.__getitem__))
    return {name: "all" if name in chosen else "none" for name in findings}


def _entry(element: Element, found: Governing, labels: Labels, traces: entries.Traces, trace: entries.Tracer) -> Entry:
    absent = found.absent.get(element.id, [])
    if element.id not in found.findings:
        return entries.without_rows(element, trace(element, element.ruleset.checks, True), absent, found.present)
    entry = entries.Writer(element, found.findings[element.id], labels, found.present).entry(traces, trace)
    return entries.short_of_rows(entry, absent) if absent else entry


@_not_collecting()
def document_under(
    design: Design, forces: Forces, library: Library, trace: entries.Tracer, progress: Progress
) -> Entry:
    table = opened(forces, library)
    elements = [replace(each, turn=90) if forces.swap_axes and each.turn is None else each for each in design.elements]
    found = governing(elements, table, design.file, progress)
    present, written, traces = found.present, [], _traces(forces, found.findings)
    for element in elements:
        entry = _entry(element, found, table.labels, traces.get(element.id, "all"), trace)
        written.append(signed(entry, element.confirmed))
        progress("checking", len(written), len(elements))
    described = table.describe()
    for turn in (90, 180, 270):
        if ids := ", ".join(each.id for each in elements if each.turn == turn):
            en, ru = (
                f"Sections turned by {turn}° from the table's axes",
                f"Сечения повёрнуты на {turn}° от осей таблицы",
            )
            described["notes"].append(text(f"{en}: {ids}.", f"{ru}: {ids}."))
    if any(each != "all" for each in traces.values()):
        described["notes"] += [_ONLY_WORST, _UNTRACED] if forces.traces == "auto" else [_UNTRACED]
    rulesets = dict.fromkeys(each.ruleset for each in elements if each.id in found.findings)
    described |= {
        "facts": {each.id: {fact: each.forces[fact] for fact in taken(each, present)} for each in rulesets},
        "rows": found.rows,
        "combinations": max(len(table.labels.combinations.names) - 1, 1),
        "hash": hash_of({name: finding.digest.forces for name, finding in found.findings.items()}),
        "grouping_hash": hash_of({name: finding.digest.grouping for name, finding in found.findings.items()}),
        "rows_without_element": [{"member": member, "rows": rows} for member, rows in found.strays.items()],
        "elements_without_rows": [each.id for each in elements if each.id not in found.findings],
    }
    log = document(design, written)
    read = [log["input_hash"], described["hash"], described["grouping_hash"]]
    return log | {"input_hash": hash_of(read), "force_table": described}
