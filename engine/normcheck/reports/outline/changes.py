"""What changed between two revisions of a design."""

from typing import Any

from normcheck.reports.blocks import (
    Chapter,
    Code,
    Column,
    Document,
    Items,
    Link,
    Paragraph,
    Rich,
    Section,
    Table,
    joined,
    section,
)
from normcheck.reports.outline.claims import percent
from normcheck.reports.outline.summary import basis
from normcheck.reports.wording import Entry, Wording

_ARROW = " → "


def of_changes(changes: Entry, say: Wording) -> Document:
    changed = [element for element in changes["elements"] if element["change"] == "changed"]
    anchors = {element["id"]: f"e{number}" for number, element in enumerate(changed, 1)}
    columns = [
        Column(say("Element", "Элемент"), 3.5),
        Column(say("Change", "Изменение"), 2),
        Column(say("Was", "Было"), 2.3, True),
        Column(say("Verdict", "Итог"), 2.5),
        Column(say("Now", "Стало"), 2.3, True),
        Column(say("Verdict", "Итог"), 2.5),
    ]
    words = {
        "added": say("added", "добавлен"),
        "removed": say("removed", "удалён"),
        "changed": say("changed", "изменён"),
    }
    rows: list[list[Rich]] = [
        [
            Link(each["id"], anchors[each["id"]]) if each["id"] in anchors else each["id"],
            words[each["change"]],
            *_standings(each, say),
        ]
        for each in changes["elements"]
    ]
    verdicts = joined(map(say.badge, dict.fromkeys(changes["verdict"].values())), _ARROW)
    same = say(
        f"Elements that did not change: {len(changes['unchanged'])}.",
        f"Элементов без изменений: {len(changes['unchanged'])}.",
    )
    told = [*(basis(ruleset, say) for ruleset in changes["rulesets"]), [f"{say('Verdict', 'Итог')}: ", *verdicts]]
    told += [same] * bool(changes["unchanged"]) if changes["changed"] else [say("Nothing changed.", "Изменений нет.")]
    opening = [
        Section("", list(map(Paragraph, told)), "summary"),
        *section(
            say("Beside the elements", "Помимо элементов"),
            Items([_other(each, say) for each in changes["other"]]),
            "summary",
            "open",
        ),
        *section(say("Summary", "Сводка"), Table(columns, rows), "summary"),
    ]
    chapters = (_chapter(element, anchors[element["id"]], say) for element in changed)
    return Document(say("Changes between two revisions", "Изменения между редакциями"), opening, chapters, len(changed))


def _standings(entry: Entry, say: Wording) -> list[Rich]:
    cells: list[Rich] = []
    for side in (entry["old"], entry["new"]):
        status = side and side.get("verdict", side.get("status"))
        cells += [say.ratio(side["utilisation"], status), say.badge(status)] if side else ["", "–"]
    return cells


def _other(entry: Entry, say: Wording) -> Rich:
    labels = {
        "engine": say("Version of normcheck", "Версия normcheck"),
        "rules": say("The rules differ", "Изменились правила"),
        "force_table": say("The force table differs", "Изменилась таблица усилий"),
        "combinations": say("The same forces make other combinations", "Те же усилия собраны в другие сочетания"),
    }
    sides = joined((Code(str(entry[side] or "–")[:12]) for side in ("old", "new")), _ARROW)
    return [" ".join(filter(None, [labels[entry["what"]], entry["name"]])), ": ", *sides]


def _chapter(element: Entry, anchor: str, say: Wording) -> Chapter:
    columns = [
        Column(say("What", "Что"), 5),
        Column(say("Name", "Имя")),
        Column(say("Was", "Было"), 3),
        Column(say("Now", "Стало"), 3),
        Column(say("By", "Разница"), 1.5, True),
    ]

    def rows(key: str) -> list[list[Rich]]:
        return [
            [
                say.say(each["about"]) or each["name"],
                Code(each["name"]),
                *_sides(each, say),
                percent(each.get("by"), say),
            ]
            for each in element[key]
        ]

    headings = {
        "inputs": say("Inputs", "Исходные данные"),
        "checks": say("Checks", "Проверки"),
        "values": say("Values", "Вычисленные величины"),
        "claims": say("The designer's figures", "Сверка с расчётом автора"),
        "left": say("Left to the checker", "На усмотрение инженера"),
    }
    shown = [key for key in headings if key != "values" or not say.options.brief]
    sections = [each for key in shown for each in section(headings[key], Table(columns, rows(key)), "changes")]
    rulesets = _ARROW.join(dict.fromkeys(element[side]["ruleset"] for side in ("old", "new")))
    verdicts = dict.fromkeys(element[side]["verdict"] for side in ("old", "new"))
    return Chapter(
        element["id"], rulesets * (_ARROW in rulesets), anchor, joined(map(say.badge, verdicts), _ARROW), sections
    )


def _sides(change: Entry, say: Wording) -> list[Rich]:
    """With as many digits as it takes to show that they differ."""
    sides = [change["old"], change["new"]]
    significant = say.digits_for(side for side in sides if side and side.get("value") is not None)
    return [_side(side, significant, say) for side in sides]


def _side(side: dict[str, Any] | None, significant: int, say: Wording) -> Rich:
    if side is None:
        return "–"
    figure: Rich = say.ratio(side["utilisation"], side["status"]) if "utilisation" in side else ""
    if "value" in side:
        figure = say.say(side.get("label")) or say.amount(say.worded(side), side["unit"], significant)
    origin = {"default": say("(by default)", "(по умолчанию)"), "pinned": say("(pinned)", "(задано вместо расчёта)")}
    told = joined(
        [figure, origin.get(side.get("origin", ""), ""), say.badge(side["status"]) if "status" in side else ""], " "
    )
    return told[0] if len(told) == 1 else told
