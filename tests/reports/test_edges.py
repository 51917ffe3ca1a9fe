"""A figure beside an edge is never printed as the edge."""

import json

import pytest

import normcheck
from invented import make
from normcheck.cli.main import run
from normcheck.reports import Options, comparison, sizes
from reports.posts import words

NORM = make(
    """
[fact.L]
unit = "m"
[fact.N]
unit = "kN"
[parameter.R]
unit = "kN"
value = 100
[table.buckling]
rows = [{ name = "lambda", kind = "linear" }]
data = [[0, 1], [30, 1]]
[table.length]
rows = [{ name = "L", kind = "band", unit = "m" }]
data = [["<= 2", 1], ["> 2", 1]]
[value.N_u]
unit = "kN"
formula = "R * buckling(L / 0.2[m]) * length(L)"
[check.strength]
demand = "N"
capacity = "N_u"
""",
    'applies = "L <= 2[m]"\n[check.squat]\nrequire = "true"',
)
NORM.extended("annex", ruleset="[parameters]\nR = { value = 100.02 }")
POST = {"L": "3 m", "N": "10 kN"}


def line(content):
    return " ".join(content.decode().split())


def sized(vary, units="si", **bounds):
    return line(
        sizes.render(normcheck.size(NORM.design(POST), vary, rules=NORM.folder, **bounds), Options(units=units))
    )


def test_size_tells_why_from_a_value_clear_of_the_edge():
    said = sized("L")  # 6.001 m / 0.2 m = 30.005
    assert "Above 6 m: out of scope" in said
    assert "no entry for lambda = 30.005 (it ends at 30)" in said


def test_size_rounds_to_the_side_that_passes_in_other_units_too():
    assert "from 2.04 tf to 10.19 tf" in sized("N", "tf", low="20 kN")  # 2.0394 and 10.197 tf
    assert "from 50.001 kN to 50.004 kN" in sized("N", low="50.001 kN", high="50.004 kN")


@pytest.mark.parametrize(("length", "shown"), [("2.0003 m", "L = 2.0003 m (> 2)"), ("6.0004 m", "= 30.002")])
def test_the_key_of_a_look_up(length, shown):
    said = words(NORM.log(POST | {"L": length}).to_dict())
    assert shown in said
    assert "0.2 m = 30 " not in said


def test_the_condition_that_rules_a_check_out(tmp_path, capfd):
    (design := tmp_path / "post.json").write_text(json.dumps(NORM.design(POST | {"L": "2.0003 m"})))
    run(["explain", str(design), "squat", "--rules", str(NORM.folder)])
    assert "(2.0003 m ≤ 2 m)" in capfd.readouterr().out


def test_a_value_that_another_ruleset_changes_slightly():
    found = normcheck.compare(NORM.design(POST), ["annex"], rules=NORM.folder)
    assert "R: 100 kN → 100.02 kN" in line(comparison.render(found, Options()))
