"""What is left to the checker, and what the verdicts rest on beyond the printed norm."""

import re
from collections.abc import Hashable, Iterable
from itertools import groupby

from normcheck.limits import STAMP_DIGITS
from normcheck.reports.blocks import Block, Code, Column, Items, Paragraph, Rich, Section, Table, joined, section
from normcheck.reports.outline.inputs import named
from normcheck.reports.outline.reasons import Reasons, key_of, terms_of
from normcheck.reports.wording import Entry, Wording

_SCREENING = ""  # stands for the choice of the checks, among their names


def standing(clause: Entry, element: Entry) -> tuple[str, Entry | None]:
    """Whether a clause is open, confirmed or lapsed, and the latest record that says so."""
    records = [each for each in element.get("confirmations", ()) if each["clause"] == clause["clause"]]
    record = next(reversed([each for each in records if each["status"] == "confirmed"] or records), None)
    return (record["status"] if record else "open"), record


def _signed(record: Entry, say: Wording) -> str:
    told = f"{', '.join(filter(None, [record['by'], record['date']]))}: {record['reason']}"
    changed = say("The facts have changed since this was confirmed.", "После подтверждения данные изменились.")
    return f"{say.say(record.get('cause')) or changed} {told}" if record["status"] == "lapsed" else told


def checklists(element: Entry, say: Wording) -> list[Section]:
    columns = [
        Column(say("Clause", "Пункт"), 2.6),
        Column(say("To confirm", "Что подтвердить"), 7.4),
        Column(say("Details", "Пояснение")),
        Column(say("Sign-off", "Отметка"), 2.6),
        Column(say("By whom, and why", "Кто и на каком основании")),
    ]
    headings = {
        "judgement": say("Left to the checker's judgement", "На усмотрение инженера"),
        "gaps": say("Not encoded, so not checked", "Не реализовано и не проверено"),
    }
    sections = []
    for key, heading in headings.items():
        rows: list[list[Rich]] = []
        for clause in sorted(element[key], key=lambda each: each["status"] != "governs"):
            status, record = standing(clause, element)
            about = say.say(clause["about"])
            if clause["status"] != "governs":
                about = f"{say('May apply', 'Может применяться')}: {say.say(clause['reason'])}"
            signed = _signed(record, say) if record else ""
            rows.append([say.cite(clause["clause"]), say.say(clause["title"]), about, say.badge(status), signed])
        sections += section(heading, Table(columns, rows), "checklist")
    if sections:
        stamp = [say("Stamp of these facts, for a sign-off: ", "Отпечаток данных для подтверждения: ")]
        closing: Block = Paragraph([*stamp, Code(element["facts_hash"][:STAMP_DIGITS])], "quiet")
        sections[-1].blocks = [*sections[-1].blocks, closing]
    stray = [each for each in element.get("confirmations", ()) if each["status"] == "not_needed"]
    heading = say("Confirmed, but not left to the checker here", "Подтверждено, но здесь этого не требуется")
    return sections + section(
        heading, Items([f"{each['clause']}. {_signed(each, say)}" for each in stray]), tone="open"
    )


def _which(names: Iterable[str], element: Entry, say: Wording) -> str:
    """Checks by their numbers: 1–3, 5."""
    numbers = [number for number, name in enumerate(element["checks"], 1) if name in names]
    if len(numbers) == len(element["checks"]) > 1:
        return say("all", "все")
    runs = ([number for _, number in run] for _, run in groupby(enumerate(numbers), lambda pair: pair[1] - pair[0]))
    listed = ", ".join(f"{run[0]}–{run[-1]}" if len(run) > 2 else ", ".join(map(str, run)) for run in runs)
    return listed or say("which apply", "их выбор")


def grounds(element: Entry, say: Wording) -> list[Section]:
    recalled: dict[str, list[Entry]] = {}
    conventions: dict[tuple[str, str], set[str]] = {}
    screening = {_SCREENING: element["screening"]} if "screening" in element else {}
    for name, check in (element["checks"] | screening).items():
        for each in check["recalled"]:
            recalled.setdefault(each["clause"], []).append(each | {"check": name})
        for each in check["conventions"]:
            conventions.setdefault((each["clause"], say.say(each["text"])), set()).add(name)
    clause, checks = Column(say("Clause", "Пункт"), 2.6), Column(say("Checks", "Проверки"), 1.6)
    rows: list[list[Rich]] = []
    for cited, entries in recalled.items():
        what = {
            each["ref"] or each["name"]: say.ref(each["ref"]) or named(each["name"], element["ruleset"], say)
            for each in entries
        }
        told = joined([say.title(element["ruleset"], cited), joined(what.values(), ", ")], ": ")
        rows.append([say.cite(cited), told, _which({each["check"] for each in entries}, element, say)])
    heading = say("Recalled: confirm against the printed norm", "Записано по памяти: сверьте с текстом норм")
    sections = section(heading, Table([clause, Column(say("What", "Что именно"), 8.4), checks], rows), tone="open")
    rows = [[say.cite(cited), text, _which(names, element, say)] for (cited, text), names in conventions.items()]
    heading = say("Our conventions, where the norm is silent", "Принято нами там, где нормы молчат")
    return sections + section(heading, Table([clause, Column(say("Convention", "Что принято"), 8.4), checks], rows))


def decisive(element: Entry, say: Wording) -> list[Section]:
    items: list[Rich] = []
    for entry in element["decisive"]:
        changed = joined([Code(name), ": ", say.badge(status)] for name, status in entry["checks"].items())
        choice = Code(f"{entry['name']} = {say.quantity(entry['choice'])}")
        items.append([f"{say.say(entry['about'])}. {say('With', 'При')} ", choice, ": ", *changed])
    return section(say("A choice decides the result", "Результат зависит от выбора"), Items(items), tone="open")


def ruled_out(element: Entry, say: Wording) -> list[Section]:
    """Grouped by the reason, since most fall to the same few."""
    known = {step["name"]: step for step in element["steps"] if not step["scope"] and step["kind"] == "value"}
    reasons = Reasons(say, say.setter(element["ruleset"]), known, {})
    told: dict[tuple[str, str | None], tuple[Hashable, Rich]] = {}
    groups: dict[Hashable, tuple[Rich, list[Entry]]] = {}
    for entry in element["ruled_out"]:
        condition = entry["condition"], entry["substituted"]
        if condition not in told:
            why = reasons.told(terms_of(entry | {"formula": entry["condition"]}, False))
            told[condition] = key_of(why), why
        groups.setdefault(told[condition][0], (told[condition][1], []))[1].append(entry)
    in_use = {check["clause"] for check in element["checks"].values()}

    def cited(entry: Entry) -> str:
        """Of a clause that governs too, only some checks are ruled out."""
        return str(entry["clause"] + (f" [{', '.join(entry['checks'])}]" if entry["clause"] in in_use else ""))

    rows: list[list[Rich]] = []
    for reason, entries in groups.values():
        read = (
            name for entry in entries for name in entry["defaults"] if name in re.findall(r"[\w.]+", entry["condition"])
        )
        assumed = joined(map(Code, dict.fromkeys(read)), ", ")
        note = [say("by default: ", "по умолчанию: "), *assumed] if assumed else ""
        rows.append([reason or "–", note, say.cite_all(list(map(cited, entries)))])
    columns = [
        Column(say("Because", "Основание"), 5),
        Column(say("Note", "Примечание")),
        Column(say("Clauses", "Пункты"), 6),
    ]
    meaning = say(
        "They ask for no check here. The calculation may still use a value that one of them defines.",
        "Проверок по ним здесь не требуется. Определённые в них величины могут входить в расчёт.",
    )
    blocks: list[Block] = [Table(columns, rows), Paragraph(meaning, "quiet")]
    return [Section(say("Clauses ruled out", "Неприменимые пункты"), blocks, tone="quiet")] if rows else []
