"""`ruleset.evaluate`: arrays in, arrays out."""

import numpy as np
import pytest

import normcheck
from invented import make

NORM = make("""
[fact.N]
unit = "kN"
[fact.R]
unit = "kN"
range = "> 0"
[fact.grade]
choices = ["soft", "hard"]
[fact.wet]
type = "boolean"
default = false
[check.strength]
demand = "N"
capacity = "R * (2 if grade == 'hard' else 1) * (0.5 if wet else 1)"
[check.least]
demand = "30[kN]"
capacity = "R"
""")
FACTS = {"N": (np.array([10, 80.0]), "kN"), "R": "100 kN", "grade": "soft"}


def test_a_log_is_of_the_rows_as_they_were_given():
    force, wet = np.array([60e3, 60e3]), np.array([True, True])
    rows = NORM.rows(**FACTS | {"N": (force, "N"), "wet": wet})
    force[:], wet[:] = 1, False
    assert rows.log(1).utilisation == pytest.approx(60 / 50)


def test_scalars_hold_for_every_row():
    rows = NORM.rows(**FACTS)
    assert (rows.utilisation.tolist(), rows.governing.tolist()) == ([0.3, 0.8], ["least", "strength"])
    assert (rows.left_out, rows.missing, len(rows)) == ((), {}, 2)


def test_checks_that_are_left_out_are_named():
    rows = NORM.rows(["strength"], **FACTS)
    assert (rows.utilisation.tolist(), rows.left_out, rows.log(0).left_out) == ([0.1, 0.8], ("least",), ["least"])


def test_members_broadcast_against_combinations():
    forces = np.array([[1, 2, 3], [4, 5, 6]])
    rows = NORM.rows(["strength"], N=(forces, "kN"), R=([[10], [2]], "kN"), grade=np.array([["soft"], ["HARD"]]))
    assert rows.utilisation.tolist() == [[0.1, 0.2, 0.3], [1, 1.25, 1.5]]
    assert rows.log(1, -1).utilisation == 1.5


@pytest.mark.parametrize(
    "forces",
    [["10 kN", None], ([10, None], "kN"), (np.ma.array([10, np.nan], mask=[False, True]), "kN")],
    ids=["text", "none", "masked"],
)
def test_an_absent_entry_is_missing_in_its_row_alone(forces):
    rows = NORM.rows(**FACTS | {"N": forces})
    assert (rows.verdict.tolist(), rows.missing["N"].tolist()) == (["pass", "undetermined"], [False, True])
    assert np.isnan(rows.utilisation[1])


def test_an_absent_entry_takes_its_default():
    assert NORM.rows(["strength"], **FACTS, wet=[True, None]).utilisation.tolist() == [0.2, 0.8]


def test_more_rows_than_a_chunk_and_no_rows():
    forces = np.random.default_rng(1).uniform(0, 200, 100_001)
    rows = NORM.rows(["strength"], **FACTS | {"N": (forces, "kN")})
    np.testing.assert_allclose(rows.utilisation, forces / 100)
    assert ((rows.verdict == "fail") == (forces > 100)).all()
    assert NORM.rows(**FACTS | {"N": (np.array([]), "kN")}).verdict.shape == (0,)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"N": np.array([1.0, 2])}, "N: needs a unit"),
        ({"N": ([1, 2], "m")}, "wrong dimension"),
        ({"N": ([1, np.nan], "kN")}, "N[1]: 'nan kN' is not a finite number"),
        ({"R": ([1, -2], "kN")}, "R[1]: '-2 kN' is impossible"),
        ({"grade": ["soft", "hart"]}, "grade[1]: 'hart' is not one of"),
        ({"grade": ["soft"] * 3}, "does not fit"),
        ({"N": (np.ones((1, 1, 2)), "kN")}, "more than two dimensions"),
        ({"wett": True}, "did you mean 'wet'"),
        ({"checks": ["strenght"]}, "did you mean 'strength'"),
    ],
)
def test_bad_arrays(change, message):
    with pytest.raises(normcheck.InputError) as raised:
        NORM.rows(**FACTS | change)
    assert message in str(raised.value)
