import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from invented import make

NORM = make("""
[fact.x]
unit = "mm"
[fact.y]
[fact.grade]
choices = ["soft", "hard", "other"]

[table.curved]
rows = [{ name = "x", kind = "linear", unit = "cm" }]
columns = [{ name = "y", kind = "linear" }]
heads = [  4,  1,  0]
data = [
  [10,     9,  2,  1],
  [30,    40,  7,  3],
  [70,   "-",  8,  5],
]
[value.bilinear]
formula = "curved(x, y)"
[check.bilinear]
utilisation = "bilinear"

[table.held]
rows = [{ name = "y", kind = "linear", below = "hold", convention = { en = "The edge is held" } }]
data = [[1, 0.1], [2, { value = 0.3, warning = { en = "Doubtful" }, evidence = { grade = "recalled" } }], [3, 0.4]]
[check.held]
utilisation = "held(y)"

[table.banded]
rows = [{ name = "grade", kind = "exact" }, { name = "t", kind = "band", unit = "m" }]
results = [{ name = "R", unit = "MPa" }, { name = "curve" }]
data = [
  ["soft", "(0, 0.3]", 200, "a"],
  ["soft", "(0.3, 1)", "=y * 100[MPa] + t * 1[MPa/m]", "b"],
  [["hard", "other"], "*", 400, "c"],
]
[value.R]
unit = "MPa"
formula = "banded(grade, x).R"
[value.curve]
formula = "banded(grade, x).curve"

[table.two_ways]
rows = [{ name = "h", kind = "linear", scale = "log" }, { name = "i", kind = "linear", instead_of = "h" }]
data = [[1, 10, 1], [100, 20, 3]]
[value.by_log]
formula = "two_ways(y)"
[value.by_other]
formula = "two_ways(i = y)"

[table.squares]
scale = "square"
rows = [{ name = "y", kind = "linear", scale = "reciprocal" }]
data = [[1, 1], [inf, 7]]
[value.by_square]
formula = "squares(y)"
""")


def test_bilinear_interpolation_has_its_xy_term():
    # At x = 15 the columns give 3.25 and 16.75; y = 2 is a third of the way.
    assert NORM.value("bilinear", x="150 mm", y=2) == pytest.approx(7.75)


@pytest.mark.parametrize(
    ("x", "y", "expected"),
    [
        ("0.7 m", 1, 8),  # the last node, beside an empty cell
        ("300 mm", 4, 40),
        ("700.001 mm", 1, "out_of_scope"),
        ("99.999 mm", 1, "out_of_scope"),
        ("20 cm", 4.0001, "out_of_scope"),
        ("31 cm", 1.1, "out_of_scope"),  # needs the empty cell
    ],
)
def test_edges_are_met_and_never_passed(x, y, expected):
    assert NORM.value("bilinear", x=x, y=y) == expected


def test_all_missing_keys_are_named_unless_one_is_outside():
    assert NORM.entry("bilinear")["missing"] == ["x", "y"]
    assert NORM.entry("bilinear", x="2 m")["reason"]["en"] == "curved has no entry for x = 200 cm (it ends at 70 cm)"


def test_a_key_just_outside_is_not_printed_as_the_edge():
    reason = NORM.entry("bilinear", x="700.0001 mm")["reason"]["en"]
    assert reason == "curved has no entry for x = 70.00001 cm (it ends at 70 cm)"


def test_the_log_shows_cells_and_weights():
    steps = NORM.element(x="150 mm", y=2).steps
    cells = next(step for step in steps if step["id"] == "bilinear")["lookups"][0]["cells"]
    found = {(cell["at"]["x"], cell["at"]["y"], cell["value"]): cell["weight"] for cell in cells}
    assert found == pytest.approx({(10, 1, 2): 1 / 2, (10, 4, 9): 1 / 4, (30, 1, 7): 1 / 6, (30, 4, 40): 1 / 12})


def test_a_held_edge_is_a_convention_only_where_it_is_held():
    below, inside = (NORM.element(y=y).checks["held"] for y in (0.2, 1))
    assert (below["utilisation"], [each["text"]["en"] for each in below["conventions"]]) == (0.1, ["The edge is held"])
    assert (inside["utilisation"], inside["conventions"]) == (0.1, [])
    assert NORM.element(y=3.1).checks["held"]["status"] == "out_of_scope"


@pytest.mark.parametrize(("y", "uses_it"), [(1, False), (1.5, True), (2, True), (3, False)])
def test_a_cells_remarks_count_only_where_it_is_used(y, uses_it):
    element = NORM.element(y=y)
    assert (bool(element.warnings), bool(element.checks["held"]["recalled"])) == (uses_it, uses_it)


@pytest.mark.parametrize("edge", ["0.3 m", "30 cm", "300 mm", "3 dm"])
def test_a_band_edge_survives_any_unit(edge):
    assert (NORM.value("R", grade="soft", x=edge), NORM.value("curve", grade="soft", x=edge)) == (200, "a")


def test_open_ends_and_formula_cells():
    assert NORM.value("R", grade="soft", x="0.5 m", y=3) == 300.5
    assert NORM.entry("R", grade="soft", x="0.5 m")["missing"] == ["y"]
    assert [NORM.value("curve", grade="soft", x=x) for x in ("0 m", "1 m")] == ["out_of_scope"] * 2


def test_a_key_that_makes_no_difference_is_not_asked_for():
    assert NORM.value("R", grade="other") == 400


def test_scales_and_a_key_in_place_of_another():
    assert NORM.value("by_log", y=10) == pytest.approx(2)
    assert NORM.value("by_other", y=12.5) == pytest.approx(1.5)
    assert NORM.value("by_square", y=2) == pytest.approx(5)  # halfway in 1/y: sqrt((1 + 49) / 2)


@given(st.dictionaries(st.integers(-50, 50), st.integers(0, 1000), min_size=2, max_size=6), st.floats(0, 1))
def test_interpolation_returns_each_node_and_stays_between_neighbours(cells, share):
    table = f'[table.t]\nrows = [{{ name = "x", kind = "linear" }}]\ndata = {[list(row) for row in cells.items()]}\n'
    norm = make(table + '[fact.x]\n[check.c]\nutilisation = "t(x)"')
    nodes = np.array(sorted(cells), float)
    values = np.array([cells[node] for node in sorted(cells)], float)
    assert norm.rows(x=nodes).utilisation.tolist() == values.tolist()
    between = norm.rows(x=nodes[:-1] + share * np.diff(nodes)).utilisation
    assert (between >= np.minimum(values[:-1], values[1:]) - 1e-9).all()
    assert (between <= np.maximum(values[:-1], values[1:]) + 1e-9).all()


def catalogued(rows="# made up\nname,aliases,A\nD10x2,,0.8\nD12,ten;D10x2,1.1\nD14,,\n", encoding="utf-8"):
    norm = make("""
[[catalogue.bars]]
series = "Round"
file = "bars.csv"
units = { A = "cm2" }
weight = "A"
spellings = { "Д" = "D" }
[fact.bar]
catalogue = "bars"
[value.A]
unit = "mm2"
formula = "bars(bar).A"
""")
    (norm.folder / "norms/invented/bars.csv").write_bytes(rows.encode(encoding))
    return norm


def test_a_catalogue_is_found_as_people_type_it():
    norm = catalogued()
    assert [norm.value("A", bar=name) for name in ("д 10×2", "TEN", "D14")] == [80, 110, "out_of_scope"]
    assert norm.element(bar="d10*2").values["bar"]["alternatives"] == ["D12"]


@pytest.mark.parametrize(
    ("rows", "encoding"),
    [
        ('name;aliases;A\r\nD10;"пруток;ten";0,8\r\n;;\r\n', "cp1251"),
        ("name;aliases;A\r\nD10;пруток;0.8\r\n", "utf-8-sig"),
        ("name\taliases\tA\r\nD10\tпруток\t0.8\r\n", "utf-16"),
    ],
)
def test_a_catalogue_reads_as_excel_saves_it(rows, encoding):
    assert catalogued(rows, encoding).value("A", bar="пруток") == 80


@pytest.mark.parametrize("rows", ["name;A\nD10;0.8\nD12;1,500\n", 'name,A\nD12,"1,500"\n', "name\tA\nD12\t1,500\n"])
def test_a_comma_that_may_group_thousands_is_refused(rows):
    assert "A of 'D12' is '1,500'" in catalogued(rows).fault()


def test_an_empty_catalogue_says_what_it_lacks():
    assert "has no column 'name'" in catalogued("").fault()


def test_a_table_that_ends_is_named_as_it_is_printed():
    table = (
        '[table.t]\nref = "table 7"\nrows = [{ name = "x", kind = "linear", unit = "m" }]\ndata = [[1, 2], [2.5, 3]]'
    )
    norm = make(f'[fact.x]\nunit = "m"\n[value.y]\nformula = "t(x)"\n{table}')
    assert norm.entry("y", x="2.75 m")["reason"] == {
        "en": "table 7 has no entry for x = 2.75 m (it ends at 2.5 m)",
        "ru": "в табл. 7 нет значения для x = 2,75 м (таблица кончается на 2,5 м)",
    }
