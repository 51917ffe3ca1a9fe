"""Reads a schedule: a row for each element, a column for each fact."""

import io
import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from typing import Any

from normcheck import files, limits
from normcheck.design import reading
from normcheck.design.model import Design
from normcheck.errors import InputError, Invalid, Problem, quoted
from normcheck.language import quantities, units
from normcheck.language.spelling import fold
from normcheck.readers import cells, delimited, workbooks
from normcheck.readers.cells import HEAD_ROWS, HELP, Decimals, Row, Sheet
from normcheck.readers.schedule_columns import Meaning, element_key, meaning_among, with_unit
from normcheck.rules.model import Ruleset
from normcheck.texts import Text, text

_DASHES = ("", "-", "–", "—", "−")
_TOTALS = ("total", "totals", "sum", "итого", "всего")
_MOST_PROBLEMS = 1000
Place = tuple[str | None, int, dict[str, tuple[int, str]]]  # the sheet, the row, and each key's column and heading


def structure(
    content: bytes, name: str, find: Callable[[str], Ruleset], ruleset: str | None, others: Sequence[Ruleset] = ()
) -> dict[str, Any]:
    """The schedule as a design file would have it. The names of `others` serve too, and it need name no ruleset."""
    reader = _parsed(content, _Reader(name, find, ruleset, others))
    if reader.problems:
        raise InputError(reader.problems)
    return {"title": reader.title, "element": reader.elements}


def _parsed(content: bytes, reader: "_Reader") -> "_Reader":
    try:
        for sheet, separator in _sheets(content):
            reader.read(sheet, separator)
        if not reader.elements and not reader.problems:
            raise _no_elements(reader.has_headings)
    except Invalid as fault:
        raise InputError(fault.at(reader.file)) from None
    return reader


def read(content: bytes, name: str, find: Callable[[str], Ruleset], ruleset: str | None) -> Design:
    reader = _parsed(content, _Reader(name, find, ruleset))
    try:
        design = reading.read({"element": reader.elements}, find, None, name)
    except InputError as error:
        reader.problems += map(reader.located, error.problems if reader.elements else ())
    if reader.problems:
        raise InputError(reader.problems)
    return replace(design, title=reader.title, notes=reader.notes)


def _no_elements(has_headings: bool) -> Invalid:
    if has_headings:
        return Invalid("has headings, and no row under them", "есть заголовки, но нет строк под ними")
    return Invalid(
        "has no row of headings with the ruleset's names; `normcheck new` writes a template",
        "нет строки заголовков с именами из набора норм; шаблон создаёт `normcheck new`",
    )


def _sheets(content: bytes) -> Iterator[tuple[Sheet, str | None]]:
    if workbooks.is_workbook(content):
        yield from ((sheet, None) for sheet in workbooks.sheets(content, thorough=True))
    else:
        source = files.decode(content)
        separator = delimited.separator_of(source[:200_000])
        yield Sheet(None, list(delimited.rows(io.StringIO(source), separator))), separator


class _Reader:
    def __init__(
        self, file: str, find: Callable[[str], Ruleset], override: str | None, others: Sequence[Ruleset] = ()
    ) -> None:
        self.file, self.override, self.others = file, override, others
        self.find, self.rulesets = find, dict[str, Ruleset]()
        self.elements: list[dict[str, Any]] = []
        self.places: dict[str, Place] = {}
        self.problems: list[Problem] = []
        self.notes: list[Text] = []
        self.title: str | None = None
        self.has_headings = False
        self.stated: str | None = None  # the ruleset named above the headings, here or on an earlier sheet

    def ruleset(self, name: str) -> Ruleset:
        if name not in self.rulesets:
            self.rulesets[name] = self.find(name)
        return self.rulesets[name]

    def in_use(self, own: str | None = None) -> list[Ruleset]:
        """The rulesets whose names a row may use, its own first."""
        name = self.override or own or self.stated
        return [*([self.ruleset(name)] if name else ()), *self.others]

    @contextmanager
    def at(self, sheet: Sheet, row: int, column: int | None = None, heading: str = "") -> Iterator[None]:
        """Rows count from 0 here."""
        try:
            yield
        except Invalid as fault:
            self.problems.append(cells.placed(fault, cells.place(sheet.name, row + 1, column, heading)).at(self.file))
            if len(self.problems) > _MOST_PROBLEMS:
                raise InputError(self.problems) from None

    def located(self, problem: Problem) -> Problem:
        if problem.element not in self.places:
            return problem
        sheet, row, columns = self.places[problem.element]
        found = columns.get(problem.key or "") or columns.get((problem.key or "").split(".")[0])
        column, heading = found or (None, "")
        message = cells.placed(problem.message, cells.place(sheet, row + 1, column, heading)).message
        return Problem(message, self.file, key=problem.key if column is None else None)

    def read(self, sheet: Sheet, separator: str | None) -> None:
        if (sheet.name or "").startswith(HELP) or all(map(cells.is_blank, sheet.rows)):
            return
        top = self._top(sheet)
        if top is None:
            en, ru = f'The sheet "{sheet.name}" was not read', f"Лист «{sheet.name}» не прочитан"
            self.notes.append(text(f"{en}: it has no headings of facts.", f"{ru}: на нём нет заголовков данных."))
            return
        self.has_headings = True
        _Table(self, sheet, top, Decimals(separator)).read()

    def _top(self, sheet: Sheet) -> int | None:
        """The row of headings. The rows above it may name the ruleset, and give a title."""
        title, is_table = None, False
        for number, row in enumerate(sheet.rows[:HEAD_ROWS]):
            filled = cells.filled(row)
            if not filled or (filled[0].startswith(HELP) and filled[0] != HELP):
                continue
            words = [word.strip(' "') for typed in filled for word in re.split("[:=]", typed) if word.strip()]
            if len(words) == 2 and element_key(words[0]) == "ruleset" and not element_key(words[1]):
                self.stated = words[1]
            elif len(filled) > 1 and self._is_heading(filled):
                self.title = self.title or title
                return number
            else:
                is_table |= len(filled) > 2
                title = title or (filled[0][: limits.TEXT_CHARACTERS] if len(filled) == 1 else None)
        if is_table and not (self.has_headings or self.in_use()):
            raise _no_ruleset()
        return None

    def _is_heading(self, filled: list[str]) -> bool:
        keys = list(map(element_key, filled))
        if "ruleset" in keys or ("id" in keys and len(filled) > 2):
            return True
        known, rulesets = 0, self.in_use()
        for typed in filled[:100] if rulesets else ():
            if not typed[0].isdigit():
                with suppress(Invalid):
                    known += bool(meaning_among(typed, rulesets))
        return known > 1 or (known == 1 and "id" in keys)


def _no_ruleset() -> Invalid:
    return Invalid(
        "no ruleset is named: pass --ruleset, or add a column `ruleset`",
        "не указан набор норм: задайте --ruleset или добавьте столбец `ruleset`",
    )


class _Table:
    """The rows under one row of headings."""

    def __init__(self, reader: _Reader, sheet: Sheet, top: int, decimals: Decimals) -> None:
        self.reader, self.sheet, self.top, self.decimals = reader, sheet, top, decimals
        self.headings = [cells.shown(cell) for cell in sheet.rows[top]]
        self.keys = [element_key(heading) for heading in self.headings]
        self.rows = [(n, row) for n, row in enumerate(sheet.rows[top + 1 :], top + 1) if not self._is_aside(row)]
        self.units: Row = self.rows.pop(0)[1] if self.rows and self._is_of_units(self.rows[0][1]) else []
        self.meanings: dict[str | None, dict[int, Meaning | Invalid]] = {}  # by ruleset and column

    def _is_aside(self, row: Row) -> bool:
        filled = cells.filled(row)
        return not filled or filled == cells.filled(self.headings) or re.match(rf"{HELP}\s", filled[0]) is not None

    def _is_of_units(self, row: Row) -> bool:
        filled = [typed.strip("[]() ") for typed in cells.filled(row) if typed not in _DASHES]
        named = "id" in self.keys and cells.shown(cells.at(row, self.keys.index("id")))
        if named and named not in _DASHES and not re.match(r"units?\b|ед\b|единиц|text$", named, re.I):
            return False
        return any(map(_is_unit, filled)) and not any(re.match(r"[-+]?[.,]?\d(?!/)", typed) for typed in filled)

    def read(self) -> None:
        reader = self.reader
        if not ("ruleset" in self.keys or reader.in_use()):
            raise _no_ruleset()
        if len(self.rows) + len(reader.elements) > limits.ELEMENTS:
            raise Invalid(f"more than the limit of {limits.ELEMENTS} elements", f"больше {limits.ELEMENTS} элементов")
        chosen = []
        for number, row in self.rows:
            with reader.at(self.sheet, number):
                if not self._is_caption(number, row):
                    chosen.append((number, row, self._columns(row)))
        self._report_headings()
        self.decimals.learn(
            cells.at(row, index)
            for _, row, (_, columns) in chosen
            for index, column in columns.items()
            if isinstance(column, Meaning) and column.symbol and column.symbol.type.kind == "number"
        )
        for number, row, (ruleset, columns) in chosen:
            self._element(number, row, ruleset, columns)

    def _is_caption(self, number: int, row: Row) -> bool:
        filled = cells.filled(row)
        if filled == cells.filled(self.units):
            return True
        first = next(index for index, cell in enumerate(row) if cells.shown(cell))
        is_words = len(filled) == 1 and (len(filled[0].split()) > 2 or self.keys[:1] != ["id"])
        is_words |= len(filled) == 1 and not any(map(str.isalnum, filled[0]))
        if not (is_words and first == 0) and fold(filled[0].rstrip(":")) not in map(fold, _TOTALS):
            return False
        words = Invalid(
            f"{quoted(filled[0])} was not read as an element.", f"{quoted(filled[0])} не считается элементом."
        )
        self.reader.notes.append(cells.placed(words, cells.place(self.sheet.name, number + 1)).message)
        return True

    def _columns(self, row: Row) -> tuple[str | None, dict[int, Meaning | Invalid]]:
        """The ruleset that is named for the row, and what each column means under it."""
        own = cells.shown(cells.at(row, self.keys.index("ruleset"))) if "ruleset" in self.keys else None
        if not (rulesets := self.reader.in_use(own)):
            raise _no_ruleset()
        name = rulesets[0].id if len(rulesets) > len(self.reader.others) else None
        if name not in self.meanings:
            found = self.meanings[name] = {}
            keys = set()
            for index, heading in filter(lambda each: each[1], enumerate(self.headings)):
                try:
                    column = with_unit(meaning_among(heading, rulesets), cells.shown(cells.at(self.units, index)))
                    if column.key in keys and column.part != "note":
                        raise Invalid(f"a second column gives {column.key}", f"второй столбец задаёт {column.key}")
                    keys.add(column.key)
                    found[index] = column
                except Invalid as fault:
                    found[index] = fault
        return name, self.meanings[name]

    def _is_refused(self, index: int) -> bool:
        return all(isinstance(columns.get(index), Invalid) for columns in self.meanings.values())

    def _report_headings(self) -> None:
        """A column that only some of the rulesets know is wrong only where it is filled."""
        for index, fault in next(iter(self.meanings.values()), {}).items():
            if isinstance(fault, Invalid) and self._is_refused(index):
                with self.reader.at(self.sheet, self.top, index, self.headings[index]):
                    raise fault

    def _element(self, number: int, row: Row, ruleset: str | None, columns: dict[int, Meaning | Invalid]) -> None:
        element: dict[str, Any] = {"ruleset": ruleset, "given": {}, "claimed": {}}
        places, items = {}, dict[str, dict[int, dict[str, str]]]()
        for index, cell in enumerate(row):
            column, heading = columns.get(index), str(cells.at(self.headings, index))
            if cells.shown(cell) in _DASHES or self._is_refused(index):
                continue
            with self.reader.at(self.sheet, number, index, heading):
                if not isinstance(column, Meaning):
                    raise column or Invalid("has a value and no heading", "есть значение, но нет заголовка")
                if column.part in ("note", "ruleset"):
                    continue
                typed, places[column.key] = self._typed(cell, column, (number, index)), (index, heading)
                if column.item:
                    items.setdefault(column.name, {}).setdefault(column.item[0], {})[column.item[1]] = typed
                elif column.symbol:
                    element[column.part][column.name] = typed
                else:
                    element[column.part] = _of_key(column.part, typed)
        with self.reader.at(self.sheet, number):
            element["given"] |= {name: _listed(name, found) for name, found in items.items()}
            counted = element.pop("number", None)
            name = element.setdefault("id", counted or str(len(self.reader.elements) + 1))
            if name in self.reader.places:
                first = cells.place(self.reader.places[name][0], self.reader.places[name][1] + 1)
                raise Invalid(
                    f"the id {quoted(name)} is also in {first['en']}", f"id {quoted(name)} уже есть: {first['ru']}"
                )
            self.reader.places[name] = self.sheet.name, number, places
            self.reader.elements.append(element)

    def _typed(self, cell: cells.Cell, column: Meaning, address: tuple[int, int]) -> str:
        """The cell as a design file would write it."""
        typed, symbol = cells.plain(cell), column.symbol
        if symbol is None:
            return typed
        if cells.looks_like_date(typed):
            raise cells.turned_into_date(typed)
        if symbol.type.kind != "number" or (symbol.input and symbol.input.prefixes and typed[0].isalpha()):
            return typed
        if address in self.sheet.percentages and isinstance(cell, int | float):
            return f"{cell * 100:.15g} %"
        number, unit = self.decimals.split(typed)
        is_stray_point = (
            isinstance(cell, str) and self.decimals.is_comma and self.decimals.may_group_thousands(typed, ".")
        )
        if is_stray_point and _could_be_meant(column, f"{number * 1000:.0f} {unit or column.unit}"):
            either = f"{number * 1000:.0f}", f"{number:g}".replace(".", ",")
            raise Invalid(
                f"{quoted(typed)} is ambiguous among decimal commas: write {either[0]} or {either[1]}",
                f"{quoted(typed)} среди десятичных запятых можно понять двояко: напишите {either[0]} или {either[1]}",
            )
        if self.decimals.may_group_thousands(typed, ","):
            typed = f"{number!r} {unit}"
        return typed if unit else f"{typed} {column.unit}".rstrip()


def _could_be_meant(column: Meaning, thousands: str) -> bool:
    """A force of 1.250 read as 1.25 could pass wrongly. A claim feeds no verdict, and a fact may have a range."""
    try:
        if column.symbol and column.symbol.input:
            column.symbol.input.read(thousands)
    except Invalid:
        return False
    return column.part == "given"


def _is_unit(typed: str) -> bool:
    try:
        return bool(len(typed) < 20 and units.factors(typed))
    except Invalid:
        return False


def _of_key(key: str, typed: str) -> Any:
    if key in ("members", "want"):
        return [part for part in re.split(r"[,;\s]+", re.sub(r" ?([-–]) ?", r"\1", typed)) if part]
    return int(quantities.split(typed)[0]) if key == "turn" and re.fullmatch(r"\d{1,3} ?°?", typed) else typed


def _listed(name: str, items: dict[int, dict[str, str]]) -> list[dict[str, str]]:
    if absent := [number for number in range(1, len(items) + 1) if number not in items]:
        raise Invalid(
            f"{name}[{absent[0]}] is blank; items are numbered from 1 with no gap",
            f"{name}[{absent[0]}] не заполнен; элементы списка нумеруются с 1 без пропусков",
        )
    return [items[number] for number in sorted(items)]
