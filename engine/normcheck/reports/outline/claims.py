"""The audit of the designer's figures."""

from collections.abc import Mapping

from normcheck.reports.blocks import Amount, Block, Column, Link, Paragraph, Ratio, Rich, Section, Table, joined
from normcheck.reports.outline.inputs import named
from normcheck.reports.outline.reasons import in_a_sentence
from normcheck.reports.wording import Entry, Wording


def first_slip(element: Entry, say: Wording) -> Rich:
    """Claims are logged in the order of the calculation."""
    for name, claim in element["claims"].items():
        if claim["status"] == "differs":
            claimed, right = (
                say.quantity(say.worded(claim, "claimed"), claim["unit"], 5),
                say.quantity(say.worded(claim), claim["unit"]),
            )
            what = joined([in_a_sentence(say.say(claim["about"])), _name(name, element, say)], " ")
            figures = say(f"{claimed} is claimed, and {right} is right", f"у автора {claimed}, верно {right}")
            if claim["value"] is None:
                figures = say(
                    f"{claimed} is claimed, but the check fails", f"у автора {claimed}, но проверка не выполнена"
                )
            return joined([say.cite(claim["clause"]), [*what, f": {figures}"]], ", ")
    return ""


def _name(name: str, element: Entry, say: Wording) -> Rich:
    return named(name, element["ruleset"], say)


def claims(element: Entry, say: Wording, anchors: Mapping[str, str]) -> list[Section]:
    columns = [
        Column(say("Name", "Имя"), 1.5),
        Column(say("Quantity", "Величина"), 5.4),
        Column(say("Note", "Примечание")),
        Column(say("Claimed", "У автора"), 2.1, True),
        Column(say("Right", "Верно"), 2.1, True),
        Column(say("Off by", "Разница"), 1.6, True),
        Column(say("Finding", "Вывод"), 2.8),
        Column(say("Clause", "Пункт"), 3.3),
    ]
    rows: list[list[Rich]] = []
    for name, claim in element["claims"].items():
        notes: list[Rich] = [say.say(claim.get("note")), say.say(claim.get("reason"))]
        if claim["status"] == "follows":
            wrong = [each for each in claim["from"] if element["claims"].get(each, {}).get("status") != "agrees"]
            upstream = joined((_name(each, element, say) for each in wrong or claim["from"]), ", ")
            notes.insert(0, [say("right for the designer's own ", "верно при авторских "), *upstream])
        cite, anchor = say.cite(claim["clause"]), anchors.get(name) or anchors.get(f"check:{name}")
        is_ratio = name not in element["values"] and name in element["checks"]
        right = say.ratio(claim["value"], element["checks"][name]["status"]) if is_ratio else None
        right = (
            Amount(right.text, right.number)
            if isinstance(right, Ratio)
            else say.amount(say.worded(claim), claim["unit"])
        )
        rows.append(
            [
                *(_name(name, element, say), say.say(claim["about"]), joined(notes)),
                *(
                    say.amount(say.worded(claim, "claimed"), claim["unit"], 5),
                    right,
                    percent(claim.get("deviation"), say),
                ),
                *(say.badge(claim["status"]), Link(cite, anchor) if anchor and cite else cite),
            ]
        )
    blocks: list[Block] = [Table(columns, rows)]
    if slip := first_slip(element, say):
        opening = say("The calculation first goes wrong at ", "Первая ошибка в расчёте: ")
        blocks.insert(0, Paragraph(joined([opening, slip, "."], ""), "bad"))
    return [Section(say("The designer's figures", "Сверка с расчётом автора"), blocks, "claims")] if rows else []


def percent(deviation: float | None, say: Wording) -> Rich:
    if deviation is None:
        return ""
    share = round(deviation * 100, 1) + 0.0
    written = say.number(share) if not 0 < abs(share) < 1e4 else say.point(f"{share:+.1f}")
    return Amount(f"{written} %", deviation * 100, "%")
