"""What the log says of a look-up: its keys, and the cells and weights that gave the result."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from normcheck.evaluate.columns import known
from normcheck.evaluate.frames import Frame
from normcheck.evaluate.masks import anywhere, both
from normcheck.evaluate.trace import CatalogueUse, TableUse
from normcheck.log.values import Entry, rounded, scalar, valued
from normcheck.rules.catalogues import Series
from normcheck.rules.sources import Remarks


def _series(use: CatalogueUse, frame: Frame) -> Iterator[Series]:
    names, entries = frame.run.ruleset.words.names, use.node.catalogue.entries
    codes = [use.entry[0]]
    if use.entry[0].ndim or use.entry[1] is not None:
        cells, present = np.broadcast_arrays(use.entry[0], known(use.entry[1]))
        codes = np.unique(cells[present]).tolist()
    return (entries[names[code]].series for code in codes if names[code] in entries)


def remarks(use: TableUse | CatalogueUse, frame: Frame) -> Iterator[tuple[str, str, Remarks]]:
    """All that the rules remark on what was used, each with the table's name and its clause."""
    if isinstance(use, CatalogueUse):
        yield from ((series.name, series.clause, series.remarks) for series in _series(use, frame))
        return
    table = use.node.table
    yield table.name, table.clause, table.remarks
    for number in dict.fromkeys(use.held):
        if convention := table.keys[number].convention:
            yield table.name, table.clause, Remarks(conventions=(convention,))
    found = known(use.result[1])
    for place, remarked in table.cell_remarks.items():
        if any(anywhere(both(both(at.row == place[0], at.column == place[1]), found)) for at in use.corners):
            yield table.name, table.clause, remarked


def lookup_entry(use: TableUse | CatalogueUse, frame: Frame) -> Entry:
    if isinstance(use, CatalogueUse):
        series = next(_series(use, frame), None)
        entry = valued(use.entry, (), "", frame)["value"]
        found = {"catalogue": use.node.catalogue.name, "entry": entry, "column": use.node.column}
        return found | {"series": series and series.name, "clause": series and series.clause}
    table = use.node.table
    unit = table.results[use.node.result or 0].unit
    keys = [table.keys[number] for number in use.node.keys if table.keys[number].name in use.keys]
    result = valued(use.result, (), unit, frame)
    return {
        "table": table.name,
        "about": table.about,
        "clause": table.clause,
        "ref": table.remarks.ref,
        "keys": [
            {"name": key.name, "kind": key.kind, "is_column": key.is_column}
            | {"value": valued(use.keys[key.name], (), key.unit, frame)["value"], "unit": key.unit}
            for key in keys
        ],
        "held": [table.keys[number].name for number in dict.fromkeys(use.held)],
        "cells": list(_cells(use, unit, frame)) if not use.result[0].ndim else [],
        "value": result["value"],
        "unit": unit,
    }


def _cells(use: TableUse, unit: str, frame: Frame) -> Iterator[Entry]:
    table = use.node.table
    for row, column, weight, (data, state) in use.corners:
        if row.ndim or column.ndim or weight.ndim or data.ndim:
            return
        keys = [table.keys[number] for number in use.node.keys]
        cell = {
            "at": {
                key.name: _label(key.labels[column if key.is_column else row]) for key in keys if key.name in use.keys
            },
            "value": None if state is not None else scalar(data.astype(use.result[0].dtype), unit, frame),
            "weight": rounded(weight),
        }
        formula = use.node.cell_formulas.get((int(row), int(column)))
        yield cell | ({"formula": formula.text} if formula else {})


def _label(label: Any) -> Any:
    if isinstance(label, list):
        return [_label(part) for part in label]
    return str(label) if isinstance(label, float) and not np.isfinite(label) else label
