"""Which inputs, values and verdicts differ between two logs. Elements are matched by their ids."""

import math
from collections.abc import Iterator
from typing import Any

from normcheck.language import units
from normcheck.log.values import Entry, rounded
from normcheck.version import FORMAT

_GIVEN = ("given", "pinned")


def changes(old: Entry, new: Entry) -> Entry:
    before, after = ({element["id"]: element for element in log["elements"]} for log in (old, new))
    compared = [_element(name, before.get(name), after.get(name)) for name in after | before]
    elements, other = [each for each in compared if each["change"]], list(_other(old, new))
    return {
        "format": FORMAT,
        "changed": bool(elements or other),
        "verdict": {"old": old["verdict"], "new": new["verdict"]},
        "other": other,
        "elements": elements,
        "unchanged": [each["id"] for each in compared if not each["change"]],
        "rulesets": old["rulesets"] | new["rulesets"],
    }


def _other(old: Entry, new: Entry) -> Iterator[Entry]:
    """What can change a result although the design is the same."""
    pairs = [("engine", None, old["engine"], new["engine"])]
    for name in filter(new["rulesets"].__contains__, old["rulesets"]):
        pairs.append(("rules", name, old["rulesets"][name]["rules_hash"], new["rulesets"][name]["rules_hash"]))
    first, second = old.get("force_table", {}), new.get("force_table", {})
    pairs.append(("force_table", None, first.get("hash"), second.get("hash")))
    if first.get("hash") == second.get("hash") and "grouping_hash" in first.keys() & second.keys():
        pairs.append(("combinations", None, first["grouping_hash"], second["grouping_hash"]))
    return ({"what": what, "name": name, "old": was, "new": now} for what, name, was, now in pairs if was != now)


def _element(name: str, old: Entry | None, new: Entry | None) -> Entry:
    was, now = (_picked(side, "ruleset", "verdict", "utilisation", "governing") for side in (old, new))
    if old is None or new is None:
        return {"id": name, "change": "added" if old is None else "removed", "old": was, "new": now}
    values = _differing(old["values"], new["values"], "value", "unit", "label", "labels", "origin")
    parts = {
        "inputs": [each for each in values if _is_input(each)],
        "checks": _differing(old["checks"], new["checks"], "status", "utilisation"),
        "values": [each for each in values if not _is_input(each) and not _is_same(each["old"], each["new"], "origin")],
        "claims": _differing(_claims(old), _claims(new), "value", "unit", "labels", "status"),
        "left": _differing(_left(old), _left(new), "status"),
    }
    is_changed = any(parts.values()) or not _is_same(was, now)
    return {"id": name, "change": "changed" if is_changed else None, "old": was, "new": now, **parts}


def _is_input(change: Entry) -> bool:
    return any(side and side["origin"] in _GIVEN for side in (change["old"], change["new"]))


def _claims(element: Entry) -> Entry:
    return {name: claim | {"value": claim["claimed"]} for name, claim in element["claims"].items()}


def _left(element: Entry) -> Entry:
    lapsed = {record["clause"] for record in element.get("confirmations", ()) if record["status"] == "lapsed"}
    return {
        each["clause"]: {
            "about": each["title"],
            "status": "confirmed" if each.get("confirmed") else "lapsed" if each["clause"] in lapsed else "open",
        }
        for each in (*element["judgement"], *element["gaps"])
    }


def _picked(entry: Entry | None, *keys: str) -> Entry | None:
    return None if entry is None else {key: entry[key] for key in keys if key in entry}


def _differing(old: Entry, new: Entry, *keys: str) -> list[Entry]:
    found = []
    for name, entry in (new | old | new).items():
        was, now = _picked(old.get(name), *keys), _picked(new.get(name), *keys)
        if not _is_same(was, now):
            first, second = _size(was), _size(now)
            is_comparable = isinstance(first, float) and isinstance(second, float) and first
            by = rounded((second - first) / abs(first)) if is_comparable else None
            found.append({"name": name, "about": entry.get("about"), "old": was, "new": now, "by": by})
    return found


def _size(entry: Entry | None) -> Any:
    """Its figure in SI, since two editions of the rules may log it in different units."""

    def scaled(value: Any, scale: float) -> Any:
        if isinstance(value, list):
            return [scaled(part, scale) for part in value]
        return value * scale if type(value) in (int, float) else value

    return entry and scaled(entry.get("value", entry.get("utilisation")), units.unit(entry.get("unit", "")).scale)


def _is_same(old: Entry | None, new: Entry | None, *ignored: str) -> bool:
    if old is None or new is None:
        return old is new
    others = (old.keys() | new.keys()) - {"value", "utilisation", "unit", "label", "labels", *ignored}
    return all(old.get(key) == new.get(key) for key in others) and _is_close(_size(old), _size(new))


def _is_close(old: Any, new: Any) -> bool:
    if isinstance(old, list) and isinstance(new, list):
        return len(old) == len(new) and all(map(_is_close, old, new))
    return (
        math.isclose(old, new, rel_tol=1e-10) if isinstance(old, float) and isinstance(new, float) else bool(old == new)
    )
