"""How one value or check came about: its step first, then the steps that it uses."""

from dataclasses import replace

from normcheck.reports import Options, text
from normcheck.reports.blocks import text_of
from normcheck.reports.outline.calculation import is_input, result_of
from normcheck.reports.outline.reasons import digits_in
from normcheck.reports.outline.steps import Working
from normcheck.reports.terminal import Page
from normcheck.reports.wording import Entry, Wording, parsed

_DEEPEST_INDENT = 12


def extract(log: Entry, names: list[str]) -> Entry:
    """The part of a log that explains one step of each element. `names` are their ids."""
    elements = []
    for element, name in zip(log["elements"], names, strict=True):
        steps = {step["id"]: step for step in element["steps"]}
        needed, check = {name}, name.removeprefix("check:")
        for step in reversed(element["steps"]):
            needed.update(step["uses"] if step["id"] in needed else ())
        entry = {
            "id": element["id"],
            "ruleset": element["ruleset"],
            "name": check,
            "step": name if name in steps else None,
        }
        entry |= {"steps": [step for key, step in steps.items() if key in needed], "scopes": element["scopes"]}
        entry |= {"checks": {key: each for key, each in element["checks"].items() if f"check:{key}" in needed}}
        entry |= {"ruled_out": [each for each in element["ruled_out"] if name not in steps and check in each["checks"]]}
        elements.append(entry)
    return {"format": log["format"], "elements": elements, "rulesets": log["rulesets"]}


def render(explained: Entry, options: Options, depth: int | None = None) -> bytes:
    say = Wording(explained, options)
    page = Page(say)
    for element in explained["elements"]:
        page.heading(f"{element['id']}: {element['name']}")
        if element["step"]:
            working = Working(element, say, {}, thorough=True)
            _show(page, working, dict(working.steps), element["step"], 0, depth)
        else:
            page.line(say.status("not_applicable"), 2)
        for entry in element["ruled_out"]:
            why = say.formula(entry["condition"])
            if (numbers := entry["substituted"]) and "'" not in numbers:
                why += f"  ({say.formula(numbers, digits_in(parsed(numbers)))})"
            page.line(f"{say.cite(entry['clause'])}: {say('not so', 'не выполняется')}: {why}", 2)
    return page.content()


def _show(page: Page, working: Working, left: Entry, name: str, level: int, depth: int | None) -> None:
    """`left` holds the steps not yet shown, so each is shown once."""
    say, step, indent = page.say, left.pop(name), 2 + 2 * min(level, _DEEPEST_INDENT)
    origins = {
        "given": say("given", "задано"),
        "pinned": say("pinned", "задано вместо расчёта"),
        "default": say("default", "по умолчанию"),
    }
    if is_input(step) and "reason" not in step:
        page.line(f"{step['name']} = {say.value(step)}  ({origins[step['origin']]}: {say.say(step['about'])})", indent)
    elif step["kind"] != "check" or result_of(step, working.trace):
        check = result_of(step, working.trace) if step["kind"] == "check" else None
        shown = working.check(step, check) if check else working.value([step])
        scope = f" [{text_of(working.scope(step['scope']))}]" if step["scope"] else ""
        text.step(page, replace(shown, about=shown.about + scope), indent)
    for used in step["uses"] if depth is None or level < depth else ():
        if used in left:
            _show(page, working, left, used, level + 1, depth)
