"""What a look-up read: its keys, and the cells that gave the result. A table keeps the units it is printed in."""

import re
from collections.abc import Iterator, Mapping
from itertools import zip_longest
from typing import Any

from normcheck.language import syntax
from normcheck.language.syntax import Expression
from normcheck.reports.blocks import Grid, Inline, Maths, Rich, joined
from normcheck.reports.formulas.layout import Setter
from normcheck.reports.numbers import telling_apart
from normcheck.reports.outline.branches import constant
from normcheck.reports.wording import Entry, Wording, parsed


def arguments_of(lookup: Entry, call: Expression | None) -> tuple[Expression, ...]:
    """The formula of each key, where the call gives them one for one."""
    if isinstance(call, syntax.Call) and not call.keywords and len(call.arguments) == len(lookup["keys"]):
        return call.arguments
    return ()


class Lookups:
    def __init__(self, say: Wording, setter: Setter, known: Mapping[str, Entry], links: Mapping[str, str]) -> None:
        self.say, self.setter, self.known, self.links = say, setter, known, links

    def remarks(self, lookup: Entry, call: Expression | None) -> Iterator[Rich | Grid]:
        """`call` is the formula of a step that is nothing but this look-up, and so gives its result."""
        say, cells = self.say, lookup["cells"]
        pairs = zip_longest(lookup["keys"], arguments_of(lookup, call))
        keys = joined((self._key(key, argument, lookup) for key, argument in pairs), say.separator)
        told: list[Inline] = [f"{say.ref(lookup['ref']) or say.say(lookup['about']) or lookup['table']}: ", *keys]
        if len(cells) == 1 and (formula := self._formula(cells[0])):
            told += [" → ", formula]
        if lookup["value"] is not None and (call is None or say.converted(1.0, lookup["unit"])[0] != 1):
            told.append(f" → {say.as_printed(lookup['value'], lookup['unit'])}")
        if lookup["held"]:
            held = joined((self._name(name) for name in lookup["held"]), ", ")
            told += [say("; held at the table's edge: ", "; принято крайнее значение: "), *held]
        yield told
        if len(cells) > 1:
            yield self._grid(lookup)

    def _name(self, name: str) -> Maths:
        return Maths(self.setter.name(name), self.links)

    def _formula(self, cell: Entry) -> Maths | None:
        tree = parsed(cell.get("formula"))
        return Maths(self.setter.formula(tree), self.links) if tree else None

    def _key(self, key: Entry, argument: Expression | None, lookup: Entry) -> Rich:
        say, value, cells, is_unfound = self.say, key["value"], lookup["cells"], lookup["value"] is None
        entry = self.known.get(argument.name if isinstance(argument, syntax.Name) else key["name"], {})
        if isinstance(value, str) and entry.get("value") == value:
            return say.label(entry)
        for each in (entry, *self.known.values()):  # the key may be a list under another name
            if each.get("labels") and each["value"] == value:
                return say.label(each)
        row = self.setter.name(key["name"])
        if isinstance(argument, syntax.Name):
            row = self.setter.name(argument.name)
        elif argument and constant(argument) is None and not isinstance(value, bool | str):
            row += (self.setter.operator("=="), *self.setter.formula(argument))
        band = f" ({self._band(cells[0]['at'][key['name']])})" if key["kind"] == "band" and cells else ""
        # A key just past an edge or a node must not be rounded onto it.
        edges = re.findall(r"-?\d+\.?\d*", str([cell["at"].get(key["name"]) for cell in cells]))
        significant = telling_apart([value, *map(float, edges)]) if isinstance(value, float) else 4
        shown = say.as_printed(value, key["unit"], 6 if is_unfound else significant)
        return [Maths(row, self.links), f" = {shown}{band}" if value is not None else ""]

    def _band(self, label: Any) -> str:
        if not isinstance(label, str):
            return self.say.as_printed(label)
        between = re.sub(r"^[\[(](.*), *(.*)[\])]$", r"\1 … \2", label)
        return self.say.point(between).replace("<=", "≤").replace(">=", "≥")

    def _grid(self, lookup: Entry) -> Grid:
        say, cells = self.say, lookup["cells"]
        rows: list[list[Rich]] = []
        for key in lookup["keys"]:
            labels = [self._band(cell["at"][key["name"]]) for cell in cells]
            rows += [[self._name(key["name"]), *labels]] if len(set(labels)) > 1 else []
        values = (joined([self._formula(cell) or "", say.as_printed(cell["value"])], " = ") for cell in cells)
        rows.append([say("cell", "в таблице"), *values])
        rows.append([say("weight", "вес"), *(say.number(cell["weight"], 3) for cell in cells)])
        return Grid(rows, len(rows) - 2)
