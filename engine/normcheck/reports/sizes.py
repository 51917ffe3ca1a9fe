"""The result of `size` as text."""

from collections.abc import Iterator

from normcheck.reports import Options
from normcheck.reports.numbers import rounded_inwards
from normcheck.reports.terminal import Page
from normcheck.reports.wording import Entry, Wording

_CAUSES = 4  # of undecided candidates, that are spelled out


def render(found: Entry, options: Options) -> bytes:
    page = Page(say := Wording(found, options))
    for element in found["elements"]:
        page.heading(f"{element['id']}: {found['vary']}, {say.say(element['about'])}")
        shown = element.get("passing") or [edge for each in element.get("ranges", ()) for edge in each.values()]
        page.table([_row(each, element, say) for each in element.get("passing", ())])
        for text in (*_ranges(element, found["vary"], say), *_notes(element, shown[:1], say)):
            page.line(text, 2)
    if found["skipped"]:
        page.lines.append("")
        label = say("Left out, as they give no", "Пропущены, так как не задано")
        page.line(f"{label} {found['vary']}: {'; '.join(found['skipped'])}")
    return page.content()


def _governing(outcome: Entry, say: Wording) -> str:
    return f"{outcome['governing']}, {say.cite(outcome['clause'])}" if outcome["governing"] else ""


def _row(choice: Entry, element: Entry, say: Wording) -> list[str]:
    weight = [] if "series" not in choice else [say.quantity(choice["weight"], choice["weight_unit"]), choice["series"]]
    return [
        say.quantity(choice["value"], element["unit"]),
        *weight,
        say.utilisation(choice["utilisation"]),
        _governing(choice, say),
    ]


def _ranges(element: Entry, name: str, say: Wording) -> Iterator[str]:
    for each in element.get("ranges", ()):
        ends, unit = say.converted([edge["value"] for edge in each.values()], element["unit"])
        low, high = (say.as_printed(end, unit, 8) for end in rounded_inwards(*ends))
        yield say(f"Passes for {name} from {low} to {high}.", f"Условия выполнены при {name} от {low} до {high}.")
        sides = say("Below", "Ниже"), say("Above", "Выше")
        for side, value, edge in zip(sides, (low, high), each.values(), strict=True):
            if beyond := edge["beyond"]:
                why = f": {say.say(beyond['reason'])}" if "reason" in beyond else ""
                yield f"  {side} {value}: {say.status(beyond['verdict'])}, {_governing(beyond, say)}{why}"
            else:
                yield f"  {side} {value}: {say('not tried', 'не проверялось')}"


def _notes(element: Entry, best: list[Entry], say: Wording) -> Iterator[str]:
    if not best:
        span = " … ".join(say.quantity(end, element["unit"]) for end in element.get("searched", ()))
        yield say("Nothing passes", "Ничто не подходит") + (f" ({span})." if span else ".")
    if "ranges" not in element or not best:
        counts = ", ".join(f"{say.status(status)}: {count}" for status, count in element["tried"].items())
        yield f"{say('Tried', 'Перебрано')}: {sum(element['tried'].values())} ({counts})."
    if element["undecided"]:
        yield say("Not decided, so not counted as passing", "Результат не определён, поэтому не приняты") + (
            say(", although lighter or lower:", ", хотя они легче или меньше:") if best else ":"
        )
    for each in element["undecided"][:_CAUSES]:
        more = f" {say('and', 'и ещё')} {each['count'] - 1} {say('more', '')}".rstrip() if each["count"] > 1 else ""
        yield f"  {say.quantity(each['first'], element['unit'])}{more}: {say.say(each['reason'])}"
    if rest := sum(each["count"] for each in element["undecided"][_CAUSES:]):
        yield f"  {say('for other reasons', 'по другим причинам')}: {rest}"
    for outcome in best:
        yield from (f"{say('Warning', 'Предупреждение')}: {say.say(each['text'])}" for each in outcome["warnings"])
        if left := sum(outcome["left"].values()):
            yield say(
                f"Clauses left to the checker: {left}; `normcheck check` lists them.",
                f"Пунктов оставлено инженеру: {left}; их перечисляет `normcheck check`.",
            )
