"""Streams a force table as rows in our own axes, signs and units."""

import io
import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from itertools import chain, islice
from typing import BinaryIO

import numpy as np

from normcheck import limits
from normcheck.errors import InputError, Invalid
from normcheck.forces.rows import COMBINATION, Labels, Rows, label
from normcheck.language import units
from normcheck.log.values import Entry
from normcheck.readers import cells, delimited, sources, workbooks
from normcheck.readers.cells import HEAD_ROWS, Decimals, Row
from normcheck.readers.force_tables import headings, printouts
from normcheck.readers.force_tables.bodies import Block, Body
from normcheck.readers.force_tables.headings import Heading
from normcheck.readers.force_tables.keys import Keys, listing, why
from normcheck.readers.force_tables.layout import Combinations, Layout, matches
from normcheck.rules.model import FORCE_UNITS
from normcheck.texts import Text, text

_SHEET_ROWS = 50_000  # of a workbook, in one block


class ForceTable:
    """`layouts` are those that the table may have, and `is_chosen` says that the user named the one."""

    def __init__(
        self,
        file: sources.File,
        layouts: Mapping[str, Layout],
        is_chosen: bool = False,
        units: str | None = None,
        decimal_comma: bool | None = None,
    ) -> None:
        self.file, self.name = file, sources.name_of(file)
        self.layouts, self.is_chosen, self.units, self.decimal_comma = layouts, is_chosen, units, decimal_comma
        self.labels = Labels.blank()
        self.present: list[str] = []
        self._first: Heading | None = None
        self._notes: list[Text] = []
        self._skipped: Counter[tuple[str, str]] = Counter()
        self._captions: Counter[str] = Counter()
        self._declared: set[str] = set()  # the combinations that a printout names as such
        self._checked: set[int] = set()  # the codes of the rows' combinations, if they may be load cases

    def __iter__(self) -> Iterator[Rows]:
        count = 0
        try:
            with sources.opened(self.file) as stream:
                start = stream.read(8)
                for rows in (self._workbook if workbooks.is_workbook(start) else self._text)(stream, start):
                    count += len(rows.keys)
                    if count > limits.FORCE_ROWS:
                        raise Invalid(
                            f"has more than the limit of {limits.FORCE_ROWS:,} rows",
                            f"больше {limits.FORCE_ROWS} строк",
                        )
                    yield rows
            if self._first is None:
                raise self._unrecognised()
            if not count:
                raise Invalid("has headings, and no rows of forces", "есть заголовки, но нет строк с усилиями")
        except Invalid as fault:
            raise InputError(fault.at(self.name)) from None

    def _unrecognised(self) -> Invalid:
        names = ", ".join(self.layouts)
        return Invalid(
            f"no headings of a force table are found (layouts: {names}). A plain table has the columns "
            "member, combination, N [kN], V_y [kN], V_z [kN], T [kN*m], M_y [kN*m], M_z [kN*m]",
            f"не найдены заголовки таблицы усилий (форматы: {names}). В простой таблице столбцы такие: "
            "элемент, сочетание, N [кН], V_y [кН], V_z [кН], T [кН·м], M_y [кН·м], M_z [кН·м]",
        )

    def _gridded(self) -> dict[str, Layout]:
        return {name: layout for name, layout in self.layouts.items() if not layout.printout}

    def _workbook(self, stream: BinaryIO, start: bytes) -> Iterator[Rows]:
        content = sources.within(start + stream.read(limits.UNPACKED_BYTES), limits.UNPACKED_BYTES)
        unread = {}
        for sheet in workbooks.sheets(content):
            head = sheet.rows[:HEAD_ROWS]
            if (sheet.name or "").startswith(cells.HELP):
                self._note(f'The sheet "{sheet.name}" was not read.', f"Лист «{sheet.name}» не прочитан.")
            elif heading := headings.find(head, self._gridded(), sheet.name):
                body = self._body(heading, head, sheet.name, Decimals(None, self.decimal_comma))
                starts = range(heading.row, len(sheet.rows), _SHEET_ROWS)
                blocks = (body.of_rows(enumerate(sheet.rows[n : n + _SHEET_ROWS], n + 1)) for n in starts)
                yield from self._keyed(((body, block) for block in blocks), sheet.name)
                if all(map(cells.is_blank, islice(sheet.rows, heading.row, None))):
                    self._note(f'The sheet "{sheet.name}" has no rows.', f"На листе «{sheet.name}» нет строк.")
            elif not all(map(cells.is_blank, sheet.rows)):
                unread[sheet.name] = head
        for name, head in unread.items():
            self._leave_out(name, head)

    def _leave_out(self, sheet: str | None, head: Sequence[Row]) -> None:
        """A sheet that may hold forces is refused, since the worst of them may be there."""
        if self._first is None:
            return
        if row := headings.stray_heading(head, self._first.layout, len(self.present)):
            fault = Invalid(
                f"has headings of forces, and none of members; mend them, or start the sheet's name with {cells.HELP}",
                f"есть заголовки усилий, но нет заголовка стержней; исправьте их или начните имя листа с {cells.HELP}",
            )
            raise cells.placed(fault, cells.place(sheet, row))
        first = next((each for each in head if len(cells.filled(each)) > 1), ())
        if sum(isinstance(cell, int | float) for cell in first) > len(self.present):
            fault = Invalid("has numbers and no headings; repeat them", "есть числа, но нет заголовков")
            raise cells.placed(fault, cells.place(sheet))
        self._note(
            f'The sheet "{sheet}" was not read: it has no headings of members\' forces.',
            f"Лист «{sheet}» не прочитан: на нём нет заголовков усилий в стержнях.",
        )

    def _text(self, stream: BinaryIO, start: bytes) -> Iterator[Rows]:
        blocks = delimited.blocks(stream, start)
        block = next(blocks, b"")
        separator = delimited.separator_of(block[:200_000].decode(errors="ignore"))
        lines, head = io.BytesIO(block), list[Row]()
        try:
            head += islice(delimited.rows(map(bytes.decode, lines), separator), HEAD_ROWS)
        except Invalid:  # a printout may hold any quotation marks
            if headings.find(head, self._gridded(), None):
                raise
        if heading := headings.find(head, self._gridded(), None):
            body = self._body(heading, head, None, Decimals(separator, self.decimal_comma))
            yield from self._keyed(self._delimited(body, head, chain([lines.read()], blocks)), None)
        else:
            yield from self._keyed(self._printed(chain([block], blocks)), None)

    def _delimited(self, body: Body, head: list[Row], blocks: Iterator[bytes]) -> Iterator[tuple[Body, Block]]:
        first = next(blocks)
        # The first rows may not settle 1,500, and later ones may.
        ahead = (
            line.split(body.decimals.separator) for line in first[:50_000].decode(errors="ignore").split("\n")[:-1]
        )
        if b'"' not in first[:50_000]:
            body.decimals.learn(cells.at(row, column.position) for row in ahead for column in body.numeric)
        yield body, body.of_rows(enumerate(head[body.heading.row :], body.heading.row + 1))
        number = len(head) + 1
        for block in filter(None, chain([first], blocks)):
            for read, count in body.of_text(block, number):
                number += count
                yield body, read

    def _printed(self, blocks: Iterator[bytes]) -> Iterator[tuple[Body, Block]]:
        printed = {name: layout for name, layout in self.layouts.items() if layout.printout}
        lines = self._lines(blocks, [layout.combinations for layout in printed.values() if layout.combinations])
        starts = {name: layout.printout.starts for name, layout in printed.items() if layout.printout}
        doubts = [sign.text for layout in printed.values() for sign in layout.doubt if sign.text]
        before: dict[int, str] = {}  # of the lines before the table, only those that matter
        for number, line in enumerate(lines if printed else ()):
            if name := next((name for name, words in starts.items() if printouts.holds(line, words)), None):
                whole = chain((before.get(n, "") for n in range(number)), [line], lines)
                for part in printouts.parts(whole, name, printed[name], self.is_chosen):
                    body = self._body(part.heading, [], None, Decimals(None, self.decimal_comma))
                    yield body, body.of_rows(part.rows)
            elif any(printouts.holds(line, words) for words in doubts):
                before[number] = line

    def _lines(self, blocks: Iterator[bytes], marks: Sequence[Combinations]) -> Iterator[str]:
        for line in (line for block in blocks for line in block.decode().removesuffix("\n").split("\n")):
            for each in marks:
                self._declared.update(map(label, each.declared_in(line)))
            yield line

    def _body(self, heading: Heading, head: Sequence[Row], sheet: str | None, decimals: Decimals) -> Body:
        headings.settle_units(heading, self.units, sheet)
        self._first = first = self._first or heading
        self.present = list(first.forces)
        if (first.name, self.present) != (heading.name, list(heading.forces)):
            fault = Invalid(
                "has another layout, or other forces, than the table before it",
                "формат или набор усилий не тот, что в предыдущей таблице",
            )
            raise cells.placed(fault, cells.place(sheet, heading.row))
        layout, title = heading.layout, " ".join(typed for row in head[: heading.row] for typed in cells.filled(row))
        for signs in (layout.refuse, layout.doubt * (not self.is_chosen), layout.caution):
            for sign in signs:
                in_title = sign.text and printouts.holds(title, sign.text)
                if in_title or matches(sheet or "", sign.sheet) or (not sign.values and heading.named(sign.column)):
                    if signs is not layout.caution:
                        raise cells.placed(why(sign), cells.place(sheet))
                    self._note(**why(sign))
        if unknown := listing([column.heading for column in heading.having(None)]):
            self._note(f"Columns that were not read: {unknown}.", f"Не прочитаны столбцы: {unknown}.")
        return Body(heading, head, sheet, decimals)

    def _keyed(self, blocks: Iterator[tuple[Body, Block]], sheet: str | None) -> Iterator[Rows]:
        keys, body = Keys(self.labels, sheet), None
        for body, block in blocks:
            rows = keys.rows(block, body.heading)
            if body.heading.layout.combinations:
                self._checked.update(np.flatnonzero(np.bincount(rows.keys[:, COMBINATION])).tolist())
            yield rows
            self._captions += body.captions
            body.captions.clear()
        if body:
            keys.finish(body.heading)
        self._skipped += keys.skipped
        for caution in keys.cautions:
            self._note(**caution)

    def _note(self, en: str, ru: str) -> None:
        if text(en, ru) not in self._notes:
            self._notes.append(text(en, ru))

    def _load_cases(self, marks: Combinations) -> Iterator[Text]:
        names = (self.labels.combinations.names[code] for code in sorted(self._checked) if code)
        if unmarked := listing([n for n in names if n not in self._declared and not matches(n, marks.labels)]):
            yield text(
                f"These may be load cases, as the file does not mark them as combinations: {unmarked}. "
                "Each was checked as a design combination: none was factored or added to another.",
                f"Возможно, это загружения, так как в файле они не помечены как сочетания: {unmarked}. "
                "Каждое проверено как расчётное сочетание, без коэффициентов и суммирования.",
            )

    def describe(self) -> Entry:
        """What the log says of the table, once it is read."""
        assert self._first is not None
        layout, notes = self._first.layout, list(self._notes)
        notes += self._load_cases(layout.combinations) if layout.combinations else ()
        for (en, ru), count in self._skipped.items():
            notes.append(text(f"Rows left out ({en}): {count}.", f"Пропущено строк ({ru}): {count}."))
        if captions := listing(list(self._captions)):
            notes.append(text(f"Rows of text that were not read: {captions}.", f"Не прочитан текст: {captions}."))
        if absent := ", ".join(force for force in FORCE_UNITS if force not in self.present):
            notes.append(text(f"The table has no {absent}.", f"В таблице нет {absent}."))
        if len(self.labels.combinations.names) == 1:
            en = "The table names no combinations, so stability sees the largest forces of all a member's rows."
            notes.append(text(en, "В таблице нет сочетаний: устойчивость проверена по наибольшим усилиям всех строк."))
        columns = {
            force: {"heading": column.heading, "sign": column.sign, "unit": _standard(column.unit)}
            for force, column in self._first.forces.items()
        }
        return {
            "layout": self._first.name,
            "title": layout.title,
            "signs": layout.signs,
            "columns": columns,
            "notes": notes,
        }


def _standard(unit: str) -> str:
    """As the log spells units; a tonne in a force table is a force."""
    spelled = "*".join(name + (str(power) if power != 1 else "") for name, power in units.factors(unit))
    return re.sub(r"\b(t|kg)\b", r"\1f", spelled)
