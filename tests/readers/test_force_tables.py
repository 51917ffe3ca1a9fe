"""Force tables as they are saved: the right rows, or a message that says why not."""

import csv
import re
from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import normcheck
from normcheck.readers import delimited
from normcheck.readers.force_tables import bodies, table
from readers.saving import ROOT, SAMPLES, as_text, as_workbook, read_forces, refusal, typed, with_commas

TONNE = 9.80665
PLAIN = "member,combination,N [kN],M_y [kN*m]\n"
STAAD = (SAMPLES / "staad.anl").read_text()
SAP = (SAMPLES / "sap2000.csv").read_text()
RFEM = [
    ["Member", "Node", "Location", "Forces [kN]", "", "", "Moments [kNm]"],
    ["No.", "No.", "x [m]", "N", "Vy", "Vz", "MT", "My", "Mz"],
    [1, 1, 0, -5, 0, 0, 0, 2, 0],
    [2, 2, 0, -7, 0, 0, 0, 3, 0],
]


def axial(file, **options):
    return [row[2] for row in read_forces(file, **options)[0]]


def notes(file):
    return " ".join(note["en"] for note in read_forces(file)[1]["notes"])


@pytest.mark.parametrize(
    ("text", "options", "expected"),
    [
        ("member,N\n1,2", {"units": "tf,m"}, [2 * TONNE]),
        ("Bar/Node/Case;FX (T);MY (Tm)\n1/1/1;2;0", {}, [-2 * TONNE]),
        ("member,N\n,кН\n1,2", {}, [2]),
        ("member,N\n1,2 MN\n1,3 т", {}, [2000, 3 * TONNE]),
        ("MEMBER,X [M],N [KN],M_Y [KNM]\n1,0,2,0", {}, [2]),
        ("member;N [kN]\n1;1,500", {"decimal": "comma"}, [1.5]),
        ("member;N [kN]\n1;1,500", {"decimal": "point"}, [1500]),
        ("member;N [kN]\n1;1,500\n1;2,5", {}, [1.5, 2.5]),
        ("member;N [kN]\n1;1.500\n1;1.500,5", {"decimal": "comma"}, [1500, 1500.5]),
        ("member;N [kN]\n1;−1\u00a0500,5", {}, [-1500.5]),
        ("sep=;\nmember;N [kN]\n1;2", {}, [2]),
        ("member,N [kN]\n1,2\n\nSecond floor\nmember,N [kN]\n2,3\n```", {}, [2, 3]),
    ],
)
def test_spellings(text, options, expected):
    assert axial(typed(text), **options) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("text", "options", "said"),
    [
        ("member,N\n1,2", {}, "row 2, column B (N): the table states no unit"),
        ("member,N [kN]\n1,2", {"units": "tf,m"}, "--force-units contradicts"),
        ("member,N\n1,2", {"units": "kN"}, "takes a force and a length"),
        ("member,N [kN*m]\n1,2", {}, "wrong dimension"),
        ("member;N [kN]\n1;1,500", {}, "add --decimal comma or --decimal point"),
        ("member;N [kN]\n1;2,5\n1;1.500", {}, "row 3, column B (N): '1.500' can be read two ways"),
        ("member,N [kN]\n1,2", {"layout": "lyra"}, "did you mean 'lira'"),
        ("member,N [kN],Moment\n1,2,3", {}, "column C (Moment): the layout plain does not know this column"),
        ("member,N [kN],N [kN]\n1,2,3", {}, "a second column gives N"),
        ("member,N [kN]\n1,2\nmember,N [tf]\n1,2", {}, "row 3, column B (N)"),
        (PLAIN + "1,1,2,5,3", {}, "row 2: has more cells than there are headings"),
        (PLAIN + "1,1,2", {}, "row 2, column D (M_y): is blank"),
        (PLAIN + "1,1,NaN,0", {}, "'NaN' is not a number"),
        (PLAIN + "1,1,1e300,0", {}, "too large"),
        (PLAIN + "1,1,2,0\n,1,2,0", {}, "row 3, column A (member): the row names no member"),
        (PLAIN + "1,1,2,0\n1,,2,0", {}, "names no combination"),
        (PLAIN + "1,1,2,0\n#ССЫЛКА!,1,2,0", {}, "row 3: '#ССЫЛКА!' is no member"),
        (PLAIN + '1,"1,2,0\n1,1,2,0', {}, "quotation mark is not closed"),
        (PLAIN + "1,1,05.янв,0", {}, "holds the date"),
        (PLAIN, {}, "no rows of forces"),
        ("", {}, "no headings of a force table"),
        (
            SAP.replace("Combination,,-845", "Combination,Max,-845"),
            {},
            "row 5, column E (StepType): is a row of an env",
        ),
        (STAAD.replace("(LOCAL )", "(GLOBAL)"), {}, "global axes"),
        ("SET Z UP\n" + STAAD, {}, "add --layout staad"),
        (STAAD.partition("*****")[0], {}, "rows may be missing"),
        (re.sub(r".*-1235.*\n", "", STAAD), {}, "no row gives those at its end"),
        (STAAD.replace("  -1235.00", "**********"), {}, "does not fit the table's headings"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_refusals(text, options, said):
    assert said in refusal(axial, typed(text), **options)


def test_a_named_layout_settles_a_doubt():
    assert axial(typed("SET Z UP\n" + STAAD), layout="staad")[0] == -850


def test_units_may_change_between_pages_of_a_printout():
    before, _, after = STAAD.rpartition("KN   METE")
    assert axial(typed(f"{before}MTON METE{after}"))[7:9] == pytest.approx([15, 310 * TONNE])


def test_modes_are_left_out_and_load_cases_are_a_caution():
    file = typed(SAP.replace("COMB1,Combination", "MODAL,LinModal").replace("Combination", "LinStatic"))
    assert axial(file) == [-1240, -1235, 15, 15, -95, -95]
    assert "(mode shapes): 6" in notes(file)
    assert "holds load cases" in notes(file)


def possible_load_cases(file):
    found = re.search(r"may be load cases.*?: (.*?)\. Each was checked", notes(file))
    return found and found[1]


@pytest.mark.parametrize(
    ("cases", "named"),
    [
        (["1", "2"], "'1', '2'"),
        (["1", "7 (C)", "5 (CQC)"], "'1', '5 (CQC)'"),
        (["7 (C)", "8 (C) (CQC)", "9 (К)"], None),
    ],
)
def test_robot_cases_with_no_mark_of_a_combination_are_a_caution(cases, named):
    rows = "".join(f" 1/ 2/ {case};5\n" for case in cases)
    assert possible_load_cases(typed(f"Bar/Node/Case;FX (kN)\n{rows}")) == named


@pytest.mark.parametrize(
    ("echo", "named"),
    [
        ([], "'1', '2'"),
        (["LOAD 1 LOADTYPE DEAD TITLE LOAD COMB 1", "LOAD COMB 2 1.35 DL", "1 1.35"], "'1'"),
        (["* LOAD COMB 1", "LOAD COMB 21", "LOAD 2"], "'1', '2'"),
        (["LOAD 11", "LOAD COMBINATION 1 ULS", "load comb srss 2"], None),
    ],
)
def test_staad_loads_that_the_input_does_not_call_combinations_are_a_caution(echo, named):
    lines = "".join(f"{number:6}. {line}\r\n" for number, line in enumerate(echo, 40))
    assert possible_load_cases(typed(lines + STAAD)) == possible_load_cases(typed(STAAD + lines)) == named


def test_a_plain_table_of_load_cases_is_a_caution():
    assert "names load cases" in notes(typed("member,Load case,N [kN]\n1,dead,5"))
    assert "load cases" not in notes(typed("member,combination,N [kN]\n1,ULS,5"))


@pytest.mark.parametrize(
    ("sheets", "said"),
    [
        ({"CO1": RFEM, "RC1 - Forces": RFEM}, "is a result combination"),
        ({"CO1": RFEM, "CO2": RFEM[1:]}, 'sheet "CO2", row 1: has headings of forces, and none of members'),
        ({"CO1": RFEM[1:], "CO2": RFEM}, 'sheet "CO1", row 1: has headings of forces'),
        ({"CO1": [["Continued"], *RFEM[2:]], "CO2": RFEM}, "has numbers and no headings"),
        ({"CO1": RFEM, "b": [["member", "N [kN]"], [1, 2]]}, "has another layout"),
    ],
)
def test_a_sheet_of_forces_is_never_skipped(sheets, said):
    assert said in refusal(axial, as_workbook(sheets))


def test_other_sheets_are_named():
    plates = [["Элемент", "Сечение", "Комбинация", "sX", "Mx", "My"], [9, "Центр", 1, 1, 2, 3]]
    file = as_workbook({"Cover": [["Project", 7]], "CO1": RFEM, "Plates": plates, "CO2": RFEM[:2], "# old": RFEM})
    assert axial(file) == [-5, -7]
    assert all(f'"{name}"' in notes(file) for name in ("Cover", "Plates", "CO2", "# old"))


def test_a_spoilt_member_is_not_the_one_above():
    file = as_workbook({"CO1": RFEM}, lambda _, sheet: sheet.write_formula(3, 0, "=1/0", None, "#DIV/0!"))
    assert "row 4, column A (Member No.): holds #DIV/0!" in refusal(axial, file)


def test_an_absent_or_damaged_file():
    assert "no such file" in refusal(axial, SAMPLES / "absent.csv")
    assert "is damaged" in refusal(axial, normcheck.Upload("a.xlsx", (SAMPLES / "rfem.xlsx").read_bytes()[:3000]))


@pytest.mark.parametrize("odd", ["", ",,,", "Second floor", PLAIN.strip(), '1, "A",0,0', "1\u200b,A,0 kN,0"])
def test_an_odd_line_deep_in_a_file_shifts_no_row_and_splits_no_combination(odd):
    lines = [f"1,A,{n},0" for n in range(5000)]
    lines.insert(3000, odd)
    rows, _ = read_forces(typed(PLAIN + "\n".join(lines)))
    assert [row[2] for row in rows if row[2]] == list(range(1, 5000))
    assert {row[:2] for row in rows} == {("1", "A")}
    lines[4500] = "1,A,?,0"
    assert "row 4502, column C" in refusal(axial, typed(PLAIN + "\n".join(lines)))


@pytest.fixture
def own_layout(tmp_path):
    (tmp_path / "layouts").mkdir()
    documented = re.search(r"```toml\n(.*?)```", (ROOT / "docs/force-tables.md").read_text("utf-8"), re.S)[1]

    def write(name, change=("", "")):
        (tmp_path / "layouts" / f"{name}.toml").write_text(documented.replace(*change), "utf-8")
        return [tmp_path]

    return write


FRAME3 = typed("Bar,Load,Axial [kN],Shear 2 [kN],Moment 1 [kNm]\n4,ULS,10,2,3\n4,Mode 1,9,9,9")


def test_the_layout_in_the_docs(own_layout):
    assert read_forces(FRAME3, own_layout("frame3"))[0] == [("4", "ULS", -10, 0, 2, 0, 3, 0)]


def test_headings_that_fit_opposite_signs_are_refused(own_layout):
    own_layout("frame3")
    rules = own_layout("frame4", ("-Axial", "Axial"))
    assert "choose one: --layout frame3 | --layout frame4" in refusal(axial, FRAME3, rules=rules)
    assert axial(FRAME3, rules=rules, layout="frame4") == [10]


def test_a_wrong_layout_file_is_named(own_layout):
    with pytest.raises(normcheck.RuleError, match=r"frame3\.toml.*listed twice"):
        axial(FRAME3, rules=own_layout("frame3", ("Shear 2", "Axial")))


HEADINGS = [  # the keys, then N, V_y, V_z, T, M_y and M_z with their signs
    ["member", "combination", "N", "V_y", "V_z", "T", "M_y", "M_z"],
    ["№ элем", "№ загруж", "N", "Qy", "Qz", "-Mk", "My", "Mz"],
    ["Элемент", "Комбинация", "N", "Qy", "Qz", "-Mk", "My", "Mz"],
    ["Frame", "OutputCase", "P", "V3", "-V2", "T", "M3", "M2"],
]
UNITS = [("kN", "kN*m", 1), ("т", "т*м", TONNE), ("N", "N-m", 1e-3)]
NUMBER = st.integers(-500_000, 500_000).map(lambda hundredths: hundredths / 100)


@settings(max_examples=100)
@given(st.data())
def test_any_way_of_saving_gives_the_same_rows(data):
    def one(*choices):
        return data.draw(st.sampled_from(choices))

    numbers = data.draw(st.lists(st.tuples(st.integers(1, 99), st.integers(1, 9), *[NUMBER] * 6), min_size=1))
    signed, (force, moment, scale) = one(*HEADINGS), one(*UNITS)
    names, units = [name.lstrip("-") for name in signed], ["", "", *[force] * 3, *[moment] * 3]
    form = one("{} [{}]", "{}, {}", "{}\n({})", None)
    head = [[form.format(n, u) if u else n for n, u in zip(names, units, strict=True)]] if form else [names, units]
    order = data.draw(st.permutations(range(8)))
    rows = [[row[place] for place in order] for row in [*head, *numbers]]
    rows.insert(data.draw(st.integers(len(head), len(rows))), one([], [""] * 8, rows[0]))
    rows = one([], [["Усилия, блок 2"], []]) + rows
    separator = one(",", ";", "\t", None)
    rows = one(list, with_commas)(rows)
    encoding, quoting = one("utf-8", "utf-8-sig", "utf-16", "cp1251"), one(csv.QUOTE_MINIMAL, csv.QUOTE_ALL)
    file = as_text(rows, separator, encoding, one("\n", "\r\n"), quoting=quoting) if separator else as_workbook(rows)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(table, "HEAD_ROWS", one(5, 100))
        patch.setattr(delimited, "BLOCK_BYTES", one(600, 100_000))
        patch.setattr(bodies, "_FEW_LINES", one(50, 100_000))
        found, _ = read_forces(file)
    scales = [-scale if name[0] == "-" else scale for name in signed[2:]]
    assert found == [
        (str(member), str(combination), *(pytest.approx(f * s) for f, s in zip(forces, scales, strict=True)))
        for member, combination, *forces in numbers
    ]


@settings(max_examples=200)
@given(st.sampled_from(sorted(SAMPLES.glob("*.[ca]*"))), st.data())
def test_a_damaged_sample_is_read_or_refused_in_words(path, data):
    content = path.read_bytes()
    for _ in range(data.draw(st.integers(1, 3))):
        start = data.draw(st.integers(0, len(content)))
        put = data.draw(st.sampled_from([b"", b'"', b"\n", b"\r", b";", b",", b"/", b"(", b"e9", b"\0", b"\x98"]))
        content = content[:start] + put + content[start + data.draw(st.sampled_from([0, 1, 2, 40, 999])) :]
    with suppress(normcheck.InputError):
        rows, _ = read_forces(normcheck.Upload(path.name, content))
        assert all(member and abs(sum(forces)) < 1e16 for member, _, *forces in rows)
