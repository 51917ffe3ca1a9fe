import re
from pathlib import Path

import pytest

import normcheck
from invented import make
from normcheck.audit.translation import _fitting
from normcheck.cli.main import run
from normcheck.rules import cache
from normcheck.rules.library import Library

EXAMPLES = Path(__file__).parents[2] / "examples"


def post(force, positive, sign, extra=""):
    return f"""
[fact.{force}]
unit = "kN"
default = "0 kN"
signs = {{ positive = {{ en = "{positive}" }}, negative = {{ en = "the other" }} }}
[fact.R]
unit = "kN"
[parameter.gamma]
value = 1
[value.N_u]
unit = "kN"
formula = "R / gamma"
[check.crushing]
demand = "max({sign}{force}, 0)"
capacity = "N_u"
{extra}"""


PULL = make(post("N", "tension", "-", "[fact.hole]\n[fact.colour]"))
PULL.extended("push", post("N", "compression", ""), extends=False)
PULL.extended("named", post("P", "compression", "", "[fact.own]"), extends=False)
PULL.extended("annex", ruleset="[parameters]\ngamma = { value = 1.25 }")
PULL.extended("told", ruleset='[[corresponds]]\nto = "named"\nsame = ["R"]\nfacts = { P = "-N" }\nignored = ["colour"]')
POST = {"N": "-40 kN", "R": "100 kN"}


def compared(home, rulesets, **given):
    design = {"ruleset": home, "element": [{"id": "e", "given": POST | given}]}
    return normcheck.compare(design, rulesets, rules=PULL.folder)["elements"][0]


def test_an_annex_is_set_beside_its_parent_with_the_clause_where_it_differs():
    found = compared("invented", ["annex"])
    assert [(each["ruleset"], each["utilisation"], each["ratio"]) for each in found["results"]] == [
        ("invented", 0.4, 1),
        ("annex", 0.5, 1.25),
    ]
    assert [cell["capacity"] for cell in found["checks"][0]["cells"]] == [100, 80]
    assert [(each["name"], each["starts"]) for each in found["changes"]["annex"]] == [("gamma", True), ("N_u", False)]


def test_a_stated_correspondence_turns_the_sign_and_is_shown():
    other = compared("told", ["told", "named"], colour=1, own=2)["results"][1]
    assert (other["verdict"], other["utilisation"], other["ignored"]) == ("pass", 0.4, ["colour"])
    assert [(each["name"], each["formula"], each["value"]) for each in other["derived"]] == [("P", "-N", 40)]


@pytest.mark.parametrize("target", ["push", "named"])
def test_a_force_with_no_correspondence_is_not_carried_and_the_other_cannot_pass(target):
    other = compared("invented", ["invented", target])["results"][1]
    assert (other["verdict"], other["utilisation"], other["lost"]) == ("undetermined", None, ["N"])


def test_a_fact_that_the_correspondence_does_not_account_for_stops_a_pass():
    other = compared("told", ["told", "named"], hole=1)["results"][1]
    assert (other["verdict"], other["lost"]) == ("undetermined", ["hole"])


@pytest.mark.parametrize(
    ("home", "rulesets", "given", "message"),
    [
        (None, ["invented", "push"], {}, "the sign of N differs"),
        ("named", ["invented", "push"], {}, "has another sign in invented than in push"),
        ("invented", ["invented", "named"], {"owm": 1}, "given.owm: invented has no such name"),
        ("invented", ["invented"], {}, "name two rulesets"),
    ],
)
def test_bad_requests(home, rulesets, given, message):
    with pytest.raises(normcheck.InputError, match=message):
        compared(home, rulesets, **given)


@pytest.mark.parametrize("name", Library().ruleset_ids())
def test_shipped_correspondences_fit_the_other_side(name):
    for stated in cache.ruleset(name, Library()).corresponds:
        for target in (cache.ruleset(other, Library()) for other in stated.to):
            assert [_fitting(target, fact, formula, stated).name for fact, formula in stated.facts.items()] == [
                *stated.facts
            ]
            assert set(stated.checks) <= set(target.checks)
            assert set(stated.same) <= set(target.symbols)


def test_the_stud_reaches_the_eurocode_in_compression_and_as_if_written_for_it():
    stud = normcheck.compare(EXAMPLES / "three-methods.toml", ["ayrumyan", "en-1993"])["elements"][1]
    sizes = {"h": "100 mm", "b": "50 mm", "c": "15 mm", "t": "1 mm", "r": "2 mm"}
    lengths = {"L_cr_y": "2.8 m", "L_cr_z": "1.4 m", "L_cr_T": "2.8 m"}
    given = {"kind": "member", "shape": "lipped_channel", "steel": "S350GD", "N_Ed": "9 kN"} | sizes | lengths
    direct = normcheck.check({"ruleset": "en-1993", "element": [{"given": given}]}).elements[0]
    assert stud["results"][1]["utilisation"] == direct.utilisation
    assert stud["results"][0]["utilisation"] == pytest.approx(0.36775, rel=1e-3)


def test_the_command(capfd):
    assert run(["compare", str(EXAMPLES / "three-methods.toml"), "--ruleset", "ayrumyan", "--ruleset", "en-1993"]) == 0
    assert "N_Ed = 9 kN, compression  (from thin-walled-bar: -N)" in capfd.readouterr().out


@pytest.mark.parametrize(
    ("named", "listed"),
    [
        (["annex"], ["invented", "annex"]),
        (["annex", "invented"], ["annex", "invented"]),
        (["told", "annex"], ["told", "annex", "invented"]),  # the file's own is cited, and not compared
    ],
)
def test_the_heading_lists_the_rulesets_in_the_order_of_the_table(named, listed, tmp_path, capfd):
    (design := tmp_path / "post.toml").write_text(
        'ruleset = "invented"\n[[element]]\ngiven = { N = "-4 kN", R = "9 kN" }'
    )
    run(["compare", str(design), *(f"--ruleset={name}" for name in named), "--rules", str(PULL.folder)])
    said = capfd.readouterr().out
    assert re.findall(r"(?m)^(\w+): Invented", said) == listed
    assert re.findall(r"(?m)^  (\w+) +pass", said) == listed[:2]
