"""A schedule as it is saved gives the design file's result, or a message that names the cell."""

import datetime
import json
import re
from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import normcheck
from invented import make
from normcheck.api.checking import read_design
from normcheck.cli.main import run
from readers.saving import ROOT, SAMPLES, as_text, as_workbook, refusal, typed, with_commas

MASONRY = "snip-ii-22-81"
NAMES = [
    "id",
    "kind",
    "member",
    "unit_type",
    "unit_grade",
    "mortar_grade",
    "supports",
    "b",
    "h",
    "H",
    "N",
    "claimed phi",
]
UNITS = [""] * 7 + ["мм", "mm", "м", "кН", ""]
ROWS = [
    ["Ст-1", "compression_member", "column", "clay_brick", 100, "М50", "pinned", 510, 640, 4.2, 300.5, 0.92],
    ["P 2", "compression_member", "pier", "clay_brick", 75, 25, "pinned", 1160, 380, 3.6, 1250, ""],
]
HEADINGS = [f"{name}, {unit}" if unit else name for name, unit in zip(NAMES, UNITS, strict=True)]
DESIGN = {
    "element": [
        {
            "id": row[0],
            "given": {n: f"{v} {u}".strip() for n, v, u in zip(NAMES[1:-1], row[1:-1], UNITS[1:-1], strict=True)},
            "claimed": {"phi": row[-1]} if row[-1] else {},
        }
        for row in ROWS
    ]
}
PIERS = str(ROOT / "examples/piers.csv")


def read(file, ruleset=MASONRY):
    return read_design(file, ruleset, ())


def content(file, ruleset=MASONRY):
    elements = read(file, ruleset).elements
    return [(each.id, each.fingerprint(), {k: c.value for k, c in each.claimed.items()}) for each in elements]


@given(st.data())
def test_any_way_of_saving_gives_the_design(data):
    def one(*choices):
        return data.draw(st.sampled_from(choices))

    form = one("{}, {}", "{} [{}]", "{} ({})", "{}\n{}", "under", "in cells")
    rows = one(list, with_commas, lambda rows: [[f" {cell} " for cell in row] for row in rows])(ROWS)
    if form == "in cells":
        rows = [NAMES, *([f"{v} {u}" if u else v for v, u in zip(row, UNITS, strict=True)] for row in rows)]
    elif form == "under":
        rows = [NAMES, UNITS, *rows]
    else:
        rows = [[form.format(n, u) if u else n for n, u in zip(NAMES, UNITS, strict=True)], *rows]
    order, margin = data.draw(st.permutations(range(len(NAMES)))), one([], [""])
    rows = [margin + [row[place] for place in order] for row in rows]
    rows.insert(-1, one([], [""] * 12, rows[0], ["# checked on site"]))
    rows = one([], [["Ведомость столбов, блок 2"], []], [["Object", "School"]]) + rows + one([], [[], ["Итого", "", 5]])
    separator, encoding = one(",", ";", "\t", None), one("utf-8", "utf-8-sig", "utf-16", "cp1251")
    name = "table.txt" if separator == "\t" else "TABLE.CSV"
    file = as_text(rows, separator, encoding, one("\n", "\r\n"), name) if separator else as_workbook(rows)
    assert content(file) == content(DESIGN)


def test_several_sheets_share_the_ruleset_and_skipped_ones_are_noted():
    first = [["Piers"], ["ruleset", MASONRY], HEADINGS, ROWS[0]]
    file = as_workbook({"A": first, "Notes": [["See drawing 4"]], "# old": first, "B": [HEADINGS[::-1], ROWS[1][::-1]]})
    assert content(file, None) == content(DESIGN)
    log = normcheck.check(file)
    assert log["title"] == "Piers"
    assert 'The sheet "Notes" was not read' in log.to_text()


def test_rows_may_have_their_own_rulesets():
    rows = [["id", "ruleset", "N [kN]", "N_Ed [kN]"], ["a", MASONRY, 5, "-"], ["b", "en-1993", "", 7]]
    assert [each.given for each in read(as_text(rows), None).elements] == [{"N": 5e3}, {"N_Ed": 7e3}]
    rows[1][3] = 1
    assert "row 2, column D (N_Ed [kN])" in refusal(read, as_text(rows), None)


def test_lists_members_and_wanted_values():
    rows = [
        ["id", "members", "turn", "want", "layers[1].t, mm", "layers[2].t, cm"],
        ["w", "4, 7 - 9", "90°", "N", 250, 12],
    ]
    (element,) = read(as_text(rows), "three-layer-wall").elements
    assert (element.members, element.turn, element.want) == (["4", "7-9"], 90, ["N"])
    assert element.given["layers"] == [{"t": 0.25}, {"t": 0.12}]
    rows[1][4] = ""
    assert "layers[1] is blank" in refusal(read, as_text(rows), "three-layer-wall")


@pytest.mark.parametrize("cell", [8.8, "8.8", "8,8"])
def test_a_bolt_class_that_became_a_number(cell):
    file = as_workbook([["id", "bolt", "bolt_class"], [1, "М20", cell]])
    assert content(file, "en-1993") == content(
        {"element": [{"given": {"bolt": "M20", "bolt_class": "8.8"}}]}, "en-1993"
    )


def test_a_section_that_became_a_number_is_not_guessed():
    said = refusal(read, as_workbook([["id", "section"], [1, 20]]), "snip-ii-23-81")
    assert "row 2, column B (section): '20' is not in the catalogue" in said


@pytest.mark.parametrize("cell", [datetime.date(2024, 8, 8), "08.авг", "8-Aug", "08.08.2024"])
def test_a_bolt_class_that_became_a_date(cell):
    said = refusal(read, as_workbook([["id", "bolt", "bolt_class"], [1, "M20", cell]]), "en-1993")
    assert 'sheet "Sheet1", row 2, column C (bolt_class): holds the date' in said


def test_a_merged_cell_holds_for_its_rows():
    file = as_workbook([["id", "b, mm"], [1], [2], [3]], lambda _, sheet: sheet.merge_range(1, 1, 2, 1, 510))
    assert [each.given for each in read(file).elements] == [{"b": 0.51}, {"b": 0.51}, {}]


def test_a_cell_shown_as_a_percentage():
    def write(book, sheet):
        sheet.write_number(1, 1, 0.92, book.add_format({"num_format": "0%"}))

    assert read(as_workbook([["id", "claimed phi"], [1]], write)).elements[0].claimed["phi"].value == pytest.approx(
        0.92
    )


@pytest.mark.parametrize(("value", "shown"), [("#REF!", "#REF!"), ("", "=A1*2")])
def test_a_formula_with_no_value_is_no_blank(value, shown):
    file = as_workbook([["id", "N, kN"], [1]], lambda _, sheet: sheet.write_formula(1, 1, "=A1*2", None, value))
    assert f"row 2, column B (N, kN): holds {shown}" in refusal(read, file)


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("id;N, kN\n1;1,500", "row 2, column B (N, kN): '1,500' is ambiguous"),
        ("id;N, kN;H, m\n1;1.500;4,2", "row 2, column B (N, kN): '1.500' is ambiguous among decimal commas"),
        ("id,N\n1,300", "row 2, column B (N): needs a unit"),
        ("id,N [mm]\n1,300", "row 1, column B (N [mm]): the unit 'mm' has the wrong dimension"),
        ("id,N [kN]\n,tf\n1,300", "one unit in its heading and another under it"),
        ("id,b [mm],mortar_grad\n1,510,50", "row 1, column C (mortar_grad)"),
        ("id,N [kN],N [tf]\n1,2,3", "a second column gives given.N"),
        ("id,H [m]\n1,4,2", "row 2, column C: has a value and no heading"),
        ("id,H [m]\n1,4\n1,5", "row 3: the id '1' is also in row 2"),
        ("id,member\n1,colum", "row 2, column B (member): 'colum' is not one of"),
        ('id,H [m]\n"1,4\n2,5', "row 2: a quotation mark is not closed"),
        ("id,H [m]", "no row under them"),
        ("", "`normcheck new` writes a template"),
    ],
)
def test_refusals(text, said):
    assert said in refusal(read, typed(text))


def test_an_error_in_a_binary_workbook_is_no_blank():
    said = refusal(read, ROOT / "tests/readers/spoilt.xls")  # id, b and N of two rows, the last N being =1/0
    assert re.findall(r"row \d, column \w", said) == ["row 3, column C"]


def test_other_numbers_settle_a_comma():
    assert read(typed("id;N, kN;H, m\n1;1,500;4,2")).elements[0].given["N"] == 1500
    assert read(typed('id,N [kN],H [m]\n1,"1,500",4.2')).elements[0].given["N"] == 1500e3


def test_a_point_among_decimal_commas_is_decimal_where_that_cannot_pass_an_element_wrongly():
    norm = make('[fact.N]\nunit = "kN"\n[fact.k]\nrange = "(0, 2]"\n[value.F]\nunit = "kN"\nformula = "k * N"')

    def element(text):
        return read_design(typed(text), norm.id, norm.folder).elements[0]

    found = element("id;N, kN;k;claimed F, kN\n1;2,5;1.100;2.750")
    assert (found.given["k"], found.claimed["F"].value) == (1.1, 2750)
    assert element("id;N, kN;k\n1;1.250;0,9\n2;3;0.8").given["N"] == 1250
    assert "write 1250 or 1,25" in refusal(element, "id;N, kN;k\n1;1.250;0,9")
    assert "write 1250 or 1,25" in refusal(element, "id;N;k\n1;1.250 tf;0,9")


def test_no_ruleset():
    assert "pass --ruleset" in refusal(read, as_text([HEADINGS, *ROWS]), None)


@settings(max_examples=100)
@given(st.lists(st.lists(st.sampled_from([*HEADINGS, *UNITS, *map(str, ROWS[0]), "#", "ruleset", "turn", "[", "-"]))))
def test_any_grid_is_read_or_refused_in_words(rows):
    with suppress(normcheck.InputError):
        assert 0 < len(read(as_text(rows)).elements) < len(rows)


def test_the_example_in_the_docs():
    text = re.search(r"```csv\n(.*?)```", (ROOT / "docs/schedules.md").read_text("utf-8"), re.S)[1]
    assert [each.given["N"] for each in read(typed(text), None).elements] == pytest.approx([300e3, 18.9 * 9806.65])


def test_a_schedule_takes_a_force_table():
    names = ["id", "members", "kind", "steel", "section", "L_cr_y, m", "L_cr_z, m", "L_cr_T, m", "L_LT, m"]
    file = as_workbook([names, ["column", 1, "member", "S355", "HEB 240", 4, 4, 4, 4]])
    logs = (
        normcheck.check(design, ruleset="en-1993", forces=SAMPLES / "sap2000.csv")
        for design in (file, ROOT / "examples/force-table/members.toml")
    )
    assert next(logs).elements[0].checks == next(logs).elements[0].checks


@pytest.mark.parametrize(
    ("arguments", "status", "said"),
    [
        (["governs"], 0, "P3"),
        (["explain", "phi", "--element", "P2"], 0, "phi"),
        (["size", "--vary", "unit_grade", "--element", "P1"], 0, "125"),
        (["compare", "--ruleset", "sp-15-13330-2020"], 1, "SP 15.13330.2020"),
    ],
)
def test_commands_take_a_schedule(arguments, status, said, capfd):
    assert run([arguments[0], PIERS, *arguments[1:]]) == status
    assert said in capfd.readouterr().out


def test_diff_takes_schedules(tmp_path, capfd):
    old, new, design = tmp_path / "old.csv", tmp_path / "new.xlsx", tmp_path / "design.json"
    old.write_bytes(as_text([HEADINGS, *ROWS]).content)
    new.write_bytes(as_workbook([HEADINGS, ROWS[0], [*ROWS[1][:-2], 777]]).content)
    design.write_text(json.dumps(DESIGN))
    assert run(["diff", str(old), str(design), "--ruleset", MASONRY]) == 0
    assert run(["diff", str(old), str(new), "--ruleset", MASONRY]) == 1
    assert "777" in capfd.readouterr().out


@pytest.mark.parametrize("stated", [{"ruleset": "snip-ii-23-81"}, {}])
def test_compare_reads_a_schedule_as_it_reads_a_design_file(stated):
    facts = {"kind": "member", "section": "30К1", "steel": "C245", "N": "-900 kN", "l_ef_x": "4 m", "l_ef_y": "4 m"}
    facts |= {"L_cr_T": "4 m"}  # which only the other ruleset knows
    rulesets, file = ["en-1993", "snip-ii-23-81"], as_text([*stated.items(), facts, facts.values()])
    assert normcheck.compare(file, rulesets) == normcheck.compare({**stated, "element": [{"given": facts}]}, rulesets)
