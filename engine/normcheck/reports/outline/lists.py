"""Short lists as small tables under their step."""

from collections.abc import Iterator, Mapping

from normcheck.language import syntax
from normcheck.language.syntax import Expression
from normcheck.reports.blocks import Grid, Maths, Rich
from normcheck.reports.formulas.boxes import stages
from normcheck.reports.formulas.layout import Setter
from normcheck.reports.outline.branches import constant, nodes, taken
from normcheck.reports.outline.reasons import trees
from normcheck.reports.wording import Entry, Wording

_ACROSS = 8  # items that fit side by side


def is_flat_list(entry: Entry) -> bool:
    return isinstance(entry.get("value"), list) and len(entry.get("along", ())) == 1


def worked_items(step: Entry, say: Wording, setter: Setter, links: Mapping[str, str]) -> Iterator[Grid]:
    """Of a list whose items have a formula each."""
    values = say.worded(step) if is_flat_list(step) else []
    rows: list[list[Rich]] = []
    for number, item in enumerate(step.get("items", ()), 1):
        formula, numbers, _ = taken(*trees(item))
        if constant(formula) is None:
            is_said = numbers is formula or constant(numbers) is not None
            worked = [setter.formula(formula), () if is_said else setter.formula(numbers, 4)]
            worked += [setter.quantity(value, step["unit"]) for value in values[number - 1 : number]]
            rows.append([str(number), Maths(stages(worked), links)])
    if rows:
        yield Grid([[say("#", "№"), say("item", "позиция")], *rows])


def lists_read(
    numbers: Expression, known: Mapping[str, Entry], say: Wording, setter: Setter, links: Mapping[str, str]
) -> Iterator[Grid]:
    """The lists that a formula reads, since their numbers are not put into it."""
    names = dict.fromkeys(node.name for node in nodes(numbers) if isinstance(node, syntax.Name))
    groups: dict[tuple[str, int], list[list[Rich]]] = {}
    for entry in (known[name] for name in names if is_flat_list(known.get(name, {})) and known[name]["value"]):
        values, unit = say.converted(say.worded(entry), entry["unit"])
        head: Rich = [Maths(setter.name(entry["name"]), links), f", {say.unit(unit)}" if unit else ""]
        groups.setdefault((entry["along"][0], len(values)), []).append([head, *map(say.as_printed, values)])
    for (_, count), read in groups.items():
        rows: list[list[Rich]] = [[say("#", "№"), *(str(number + 1) for number in range(count))], *read]
        yield Grid(rows if count <= _ACROSS else [list(column) for column in zip(*rows, strict=True)])
