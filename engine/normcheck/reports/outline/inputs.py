"""What an element's calculation starts from: what was given, pinned, assumed or left out."""

from collections.abc import Iterator, Mapping

from normcheck.reports.blocks import Code, Column, Items, Maths, Rich, Section, Table, joined, section
from normcheck.reports.formulas.boxes import Atom
from normcheck.reports.outline.lists import is_flat_list
from normcheck.reports.wording import Entry, Wording

_ITEMS_ACROSS = 6


def named(name: str, ruleset: str, say: Wording) -> Rich:
    """By its symbol, if it has one."""
    row = say.setter(ruleset).name(name)
    return Code(name) if getattr(row[0], "body", ()) == (Atom("word", name),) else Maths(row)


def figure(entry: Entry, say: Wording) -> Rich:
    if "summary" in entry or entry.get("label"):
        return say.value(entry)
    return say.amount(say.worded(entry), entry["unit"], 8 if entry.get("origin") in ("given", "pinned") else 4)


def table(entries: Mapping[str, Entry], ruleset: str, say: Wording, anchors: Mapping[str, str]) -> Table:
    columns = [
        Column(say("Quantity", "Величина"), 5.5),
        Column(say("Name", "Имя"), 2.8),
        Column(say("Value", "Значение"), 3.6),
        Column(say("Note", "Примечание")),
    ]
    rows = []
    for name, entry in entries.items():
        others = ", ".join(entry.get("alternatives") or ())
        also = f"{say('the name may also mean', 'так же называются')} {others}" if others else ""
        series = entry.get("series") or ""
        note = joined([say.say(entry.get("sign")), "" if series in str(entry["value"]) else series, also])
        rows.append([say.say(entry.get("about")), named(name, ruleset, say), figure(entry, say), note])
    return Table(columns, rows, [anchors[name] for name in entries])


def _fields(entries: Mapping[str, Entry]) -> dict[str, dict[str, Entry]]:
    """Of each list among the entries, the fields that have a value for each item."""
    found: dict[str, dict[str, Entry]] = {}
    for name, entry in entries.items():
        if is_flat_list(entry) and entry["value"] and entry["along"][0] in entries:
            found.setdefault(entry["along"][0], {})[name] = entry
    return found


def _items(fields: Mapping[str, Entry], ruleset: str, say: Wording, anchors: Mapping[str, str]) -> Iterator[Table]:
    """A column for each item, and as many tables as that takes."""
    count = max(len(entry["value"]) for entry in fields.values())
    for start in range(0, count, _ITEMS_ACROSS):
        places = range(start, min(start + _ITEMS_ACROSS, count))
        columns = [Column(say("Quantity", "Величина"), 5.5), Column(say("Name", "Имя"), 2.8)]
        columns += [Column(str(place + 1), max(3.6 / len(places), 1.8)) for place in places]
        rows = [
            [
                *(say.say(entry.get("about")), named(name, ruleset, say)),
                *(figure(entry | {"value": entry["value"][place]}, say) for place in places),
            ]
            for name, entry in fields.items()
        ]
        yield Table(columns, rows, () if start else [anchors[name] for name in fields])


def inputs(element: Entry, anchor: str, say: Wording) -> tuple[list[Section], dict[str, str]]:
    """The sections, and the anchor of each name. Facts from a force table are shown with their row instead."""
    forces = (element.get("row") or {}).get("facts", ())
    values = {name: entry for name, entry in element["values"].items() if name not in forces}
    groups = {
        say("Given", "Исходные данные"): {name: each for name, each in values.items() if each["origin"] == "given"},
        say("Pinned: given, not derived", "Задано вместо расчёта"): {
            name: each for name, each in values.items() if each["origin"] == "pinned"
        },
        say("Assumed by default", "Принято по умолчанию"): {each["name"]: each for each in element["assumptions"]},
    }
    sections: list[Section] = []
    anchors: dict[str, str] = {}
    for letter, (heading, entries) in zip("gpd", groups.items(), strict=True):
        own = {name: f"{anchor}-{letter}{number}" for number, name in enumerate(entries)}
        fields = _fields(entries) if say.typeset else {}
        tabled = {name for owner, names in fields.items() for name in (owner, *names)}
        single = {name: entry for name, entry in entries.items() if name not in tabled}
        sections += section(heading, table(single, element["ruleset"], say, own), "inputs")
        for owner, listed in fields.items():
            tables = list(_items(listed, element["ruleset"], say, own))
            sections.append(Section(say.say(entries[owner].get("about")) or owner, tables, "inputs", anchor=own[owner]))
        anchors = own | anchors
    unused = joined(map(Code, element["unused"]), ", ")
    sections += section(
        say("Given, but not used", "Задано, но не использовано"), Items([unused] * bool(unused)), tone="open"
    )
    absent: list[Rich] = [[say.say(each["about"]), " (", Code(each["name"]), ")"] for each in element["not_given"]]
    sections += section(say("Optional, and not given", "Необязательные данные, которые не заданы"), Items(absent))
    return sections, anchors


def missing(element: Entry, say: Wording) -> list[Section]:
    columns = [
        Column(say("Quantity", "Величина"), 5.5),
        Column(say("Name", "Имя"), 2.8),
        Column(say("Unit or choices", "Единица или варианты"), 3.6),
    ]
    rows: list[list[Rich]] = [
        [say.say(fact["about"]), Code(fact["name"]), ", ".join(map(str, fact["choices"])) or say.unit(fact["unit"])]
        for fact in element["missing"]
    ]
    return section(say("Missing facts", "Не хватает данных"), Table(columns, rows), tone="open")
