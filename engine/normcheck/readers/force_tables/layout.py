"""A layout says how one program writes its force table. docs/force-tables.md explains each key."""

import re
from collections.abc import Iterable
from fnmatch import fnmatchcase
from functools import lru_cache
from pathlib import Path
from typing import Literal, Self

from pydantic import model_validator

from normcheck.errors import Invalid, RuleError, nearest, quoted, with_suggestion
from normcheck.language.spelling import fold
from normcheck.rules import reading
from normcheck.rules.library import Library
from normcheck.rules.schema import Model, Names, Text

Force = Literal["N", "V_y", "V_z", "T", "M_y", "M_z"]
_CAPITALS = {  # clear only where a force or a length is due
    **{"M": "m", "CM": "cm", "MM": "mm", "М": "m", "СМ": "cm", "ММ": "mm"},
    **{"KNM": "kN*m", "KNCM": "kN*cm", "T": "tf", "Tm": "tf*m", "Lb": "lbf"},
}


@lru_cache(maxsize=4096)
def key(heading: str) -> str:
    """The same for a heading whatever its case, spaces, dots and look-alike letters."""
    return re.sub(r"[-._]", "", fold(heading))


def matches(typed: str, patterns: Iterable[str]) -> bool:
    return any(fnmatchcase(fold(typed), fold(pattern.replace("*", "\0")).replace("\0", "*")) for pattern in patterns)


class Columns(Model):
    member: Names = []
    combination: Names = []
    station: Names = []
    x: Names = []
    packed: Names = []  # member/station/combination
    other: Names = []


class Units(Model):
    lines: Names = []
    names: dict[str, str] = {}

    def stated_in(self, line: str) -> dict[str, str]:
        """The units of force, length and moment that a line outside the table states."""
        found: dict[str, str] = {}
        for template in self.lines:
            pattern = r"\s*".join(map(re.escape, template.split()))
            for name in ("force", "length", "moment"):
                pattern = pattern.replace(re.escape(f"{{{name}}}"), rf"(?P<{name}>[^\s;,]++)", 1)
            if match := re.search(pattern, line[:500], re.I):
                found |= match.groupdict()
        return found

    def spelled(self, typed: str) -> str:
        return re.sub(r"[^\W\d]+", lambda word: (_CAPITALS | self.names).get(word[0], word[0]), typed)


class Combinations(Model):
    """How a file that may hold load cases too shows which are combinations."""

    labels: Names = []
    lines: Names = []

    @model_validator(mode="after")
    def _each_names_one(self) -> Self:
        if any(template.count("{combination}") != 1 for template in self.lines):
            raise ValueError("each of `lines` needs one {combination}")
        return self

    def declared_in(self, line: str) -> list[str]:
        return [match[1] for template in self.lines if (match := _declaration(template).match(line))]


@lru_cache(maxsize=64)
def _declaration(template: str) -> re.Pattern[str]:
    """The line starts so, after the number that an echo of the input may give it."""
    words = r"\s++".join(map(re.escape, template.split())).replace(r"\*", r"\w*+")
    return re.compile(r"\s*+(?:\d++\.\s++)?" + words.replace(re.escape("{combination}"), r"(\S++)"), re.I)


class Printout(Model):
    starts: str
    ends: str


class Sign(Model):
    """Something to look for in a table, and what it means."""

    column: Names = []
    values: Names = []
    sheet: Names = []
    text: str | None = None
    why: Text

    @model_validator(mode="after")
    def _one_place(self) -> Self:
        if bool(self.column) + bool(self.sheet) + bool(self.text) != 1 or (self.values and not self.column):
            raise ValueError("needs one of `column` (with its `values`), `sheet` and `text`")
        return self


class Layout(Model):
    format: int = 1
    title: Text
    signs: Text
    columns: Columns
    forces: dict[Force, Names]
    units: Units = Units()
    combinations: Combinations | None = None
    fill_down: list[Literal["member", "combination", "station"]] = []
    sheet_is_combination: bool = False
    end_forces: bool = False
    other_tables: Names = []
    printout: Printout | None = None
    skip: list[Sign] = []
    refuse: list[Sign] = []
    doubt: list[Sign] = []
    caution: list[Sign] = []

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if not (self.columns.member or self.columns.packed) or not any(self.forces.values()):
            raise ValueError("needs `columns.member` or `columns.packed`, and at least one force")
        if not all(sign.values for sign in self.skip) or not all(sign.text for sign in self.doubt):
            raise ValueError("a `skip` needs `column` and `values`, and a `doubt` needs `text`")
        headings = [key(heading) for heading, _, _ in self.listed()]
        if twice := [heading for heading, _, _ in self.listed() if headings.count(key(heading)) > 1]:
            raise ValueError(f"the heading '{twice[0]}' is listed twice")
        return self

    def listed(self) -> list[tuple[str, str, int]]:
        """Each heading with its role and sign."""
        found = [(heading, role, 1) for role, headings in self.columns for heading in headings]
        return found + [
            (heading.removeprefix("-"), force, -1 if heading.startswith("-") else 1)
            for force, headings in self.forces.items()
            for heading in headings
        ]

    def roles(self) -> dict[str, tuple[str, int]]:
        watched = (heading for sign in (*self.skip, *self.refuse, *self.caution) for heading in sign.column)
        known = {key(heading): ("other", 1) for heading in watched}
        return known | {key(heading): (role, sign) for heading, role, sign in self.listed()}


def available(library: Library, chosen: str | None = None) -> dict[str, Layout]:
    """The shipped layouts and those in the user's folders; or only the chosen one."""
    paths: dict[str, Path] = {}
    for folder in (Path(__file__).parent, *library.own):
        for path in sorted(folder.glob("layouts/[!.]*.toml")):
            if paths.setdefault(path.stem, path) != path:
                raise RuleError(Invalid("a layout has this id already; give yours one of its own").at(str(path)))
    if chosen is not None and chosen not in paths:
        listed = ", ".join(paths)
        raise with_suggestion(
            f"the layout {quoted(chosen)} is not one of: {listed}",
            f"формата {quoted(chosen)} нет среди: {listed}",
            nearest(chosen, paths),
        )
    return {name: reading.read(path, Layout) for name, path in paths.items() if chosen in (None, name)}
