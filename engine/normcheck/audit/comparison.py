"""Sets one element's logs under several rulesets side by side."""

import math
from typing import Any

from normcheck.audit.translation import Translation
from normcheck.language import units
from normcheck.log.values import Entry, rounded

_CHECK_KEYS = ("status", "utilisation", "clause", "ref", "about", "reason", "unit")
_VALUE_KEYS = ("value", "unit", "clause", "label", "labels")


def side_by_side(entries: list[Entry], told: list[Translation], related: list[bool]) -> Entry:
    """Ratios are to the first ruleset. `related` says which share its names, so that their values can be matched."""
    first = entries[0]
    results = [_result(entry, translation) for entry, translation in zip(entries, told, strict=True)]
    for result in results:
        result["ratio"] = _ratio(result["utilisation"], results[0]["utilisation"])
    changes = {e["ruleset"]: _changes(first, e) for e, is_kin in zip(entries[1:], related[1:], strict=True) if is_kin}
    return {"results": results, "checks": _check_rows(entries, told), "changes": changes}


def _ratio(value: Any, first: Any) -> float | None:
    return rounded(value / first) if isinstance(value, float) and isinstance(first, float) and first else None


def _result(entry: Entry, translation: Translation) -> Entry:
    result = {key: entry[key] for key in ("ruleset", "verdict", "utilisation", "governing")}
    result["clause"] = entry["checks"].get(entry["governing"], {}).get("clause")
    if translation.lost and entry["verdict"] == "pass":
        result |= {"verdict": "undetermined", "utilisation": None, "governing": None, "clause": None}
    return result | {
        "derived": translation.derived,
        "notes": translation.notes,
        "ignored": translation.ignored,
        "lost": translation.lost,
        "unused": [name for name in entry["unused"] if all(each["name"] != name for each in translation.derived)],
        "missing": [fact["name"] for fact in entry["missing"]],
        "warnings": entry["warnings"],
        "left": {"judgement": len(entry["judgement"]), "gaps": len(entry["gaps"])},
    }


def _check_rows(entries: list[Entry], told: list[Translation]) -> list[Entry]:
    rows: list[Entry] = []
    for column, (entry, translation) in enumerate(zip(entries, told, strict=True)):
        for name, check in entry["checks"].items():
            key = translation.checks.get(name, name)
            row = next((row for row in rows if row["name"] == key and row["cells"][column] is None), None)
            if row is None:
                rows.append(row := {"name": key, "cells": [None] * len(entries)})
            sides = {side: check.get(side, {}).get("value") for side in ("demand", "capacity")}
            row["cells"][column] = {"name": name} | {key: check.get(key) for key in _CHECK_KEYS} | sides
    for row in rows:
        for cell in filter(None, row["cells"]):
            cell["ratio"] = _ratio(cell["utilisation"], (row["cells"][0] or {}).get("utilisation"))
    return rows


def _differ(a: Entry, b: Entry) -> bool:
    if isinstance(a["value"], float) and isinstance(b["value"], float):
        scales = units.unit(a["unit"]).scale, units.unit(b["unit"]).scale
        return not math.isclose(a["value"] * scales[0], b["value"] * scales[1], rel_tol=1e-9)
    return bool(a["value"] != b["value"])


def _changes(old: Entry, new: Entry) -> list[Entry]:
    """The values that differ, in the order of the calculation. One `starts` a change if none that it uses differs."""
    before, after = old["values"], new["values"]
    names = [step["id"] for step in new["steps"] if step["purpose"] != "screening"]
    changed = [name for name in names if name in before and name in after and _differ(before[name], after[name])]
    touched: dict[str, bool] = {}
    for name in filter(after.__contains__, names):
        touched[name] = any(used in changed or touched.get(used) for used in after[name]["uses"])
    return [
        {"name": name, "about": after[name].get("about"), "starts": not touched[name]}
        | {
            side: {key: values[name][key] for key in _VALUE_KEYS if key in values[name]}
            for side, values in (("from", before), ("to", after))
        }
        for name in changed
    ]
