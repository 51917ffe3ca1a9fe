"""The result of `compare` as text."""

from collections.abc import Iterator

from normcheck.reports import Options
from normcheck.reports.terminal import Page
from normcheck.reports.wording import Entry, Wording


def render(found: Entry, options: Options) -> bytes:
    page = Page(say := Wording(found, options))
    for ruleset in found["rulesets"]:
        page.line(f"{ruleset}: {say.basis(ruleset)}")
    for element in found["elements"]:
        results = element["results"]
        page.heading(element["id"])
        head = ["", "", say("utilisation", "использование"), say("ratio", "отношение"), say("governs", "определяет")]
        page.table(
            [head, *(_verdict_row(result, say) for result in results)],
            ["heading", *(result["verdict"] for result in results)],
        )
        page.lines.append("")
        head = [
            "",
            "",
            say("utilisation", "использование"),
            say("ratio", "отношение"),
            say("capacity", "предел"),
            say("clause", "пункт"),
        ]
        page.table([head, *(row for checks in element["checks"] for row in _check_rows(checks, results, say))])
        for ruleset, changes in element["changes"].items():
            heading = say(f"What {ruleset} changes", f"Что меняет {ruleset}")
            page.section(
                heading + say(" (* marks where a change starts)", " (* отмечает начало изменения)"),
                _changes(changes, say),
            )
        for result in results:
            told = say(f"Under {result['ruleset']}", f"В наборе {result['ruleset']}")
            page.section(told, _translation(result, element["described_for"], say))
    return page.content()


def _times(ratio: float | None, say: Wording) -> str:
    return "" if ratio is None else f"× {say.number(ratio, 3)}"


def _verdict_row(result: Entry, say: Wording) -> list[str]:
    governing = f"{result['governing']}, {say.cite(result['clause'])}" if result["governing"] else ""
    return [
        result["ruleset"],
        say.status(result["verdict"]),
        say.utilisation(result["utilisation"]),
        _times(result["ratio"], say),
        governing,
    ]


def _check_rows(checks: Entry, results: list[Entry], say: Wording) -> Iterator[list[str]]:
    """Checks that answer to each other stand together, all but the first indented."""
    indent = ""
    for cell, result in zip(checks["cells"], results, strict=True):
        if cell:
            ratio = "" if cell["utilisation"] is None else say.utilisation(cell["utilisation"])
            status = "" if ratio and cell["status"] == "pass" else say.status(cell["status"])
            capacity = "" if cell["capacity"] is None else say.quantity(cell["capacity"], cell["unit"])
            figures = f"{ratio} {status}".strip(), _times(cell["ratio"], say), capacity
            yield [indent + cell["name"], result["ruleset"], *figures, (cell["clause"] or "").partition(":")[2]]
            indent = "  "


def _changes(changes: list[Entry], say: Wording) -> Iterator[str]:
    for change in changes:
        sides = change["from"], change["to"]
        significant = say.digits_for(sides)
        old, new = (say.label(side, significant) for side in sides)
        cited = " → ".join(dict.fromkeys(filter(None, (say.cite(change[side]["clause"]) for side in ("from", "to")))))
        yield f"{'*' if change['starts'] else '-'} {change['name']}: {old} → {new}" + (f"  ({cited})" if cited else "")
    if not changes:
        yield say("No value that both compute differs.", "Общие для обоих наборов величины совпадают.")


def _translation(result: Entry, home: str, say: Wording) -> Iterator[str]:
    for each in result["derived"]:
        formula = say.formula(each["formula"])
        source = "" if formula == "0" else f"  ({say('from', 'из')} {home}: {formula})"
        yield f"{each['name']} = {say.value(each)}{source}"
    yield from map(say.say, result["notes"])
    lists = (
        (
            say("Not carried over, so it cannot pass", "Не перенесено, поэтому итог не может быть положительным"),
            result["lost"],
        ),
        (say("Not taken into account", "Не учитывается"), result["ignored"] + result["unused"]),
        (say("Missing facts", "Не хватает данных"), result["missing"]),
    )
    yield from (f"{label}: {', '.join(names)}" for label, names in lists if names)
    yield from (f"{say('Warning', 'Предупреждение')}: {say.say(each['text'])}" for each in result["warnings"])
    if left := sum(result["left"].values()):
        yield f"{say('Clauses left to the checker', 'Пунктов оставлено инженеру')}: {left}"
