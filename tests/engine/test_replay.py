"""A long batch repeats the operations recorded on one chunk. That must change nothing but the time."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import normcheck
from invented import make
from normcheck.evaluate import chunks, places, replaying
from normcheck.evaluate.recording import Tape, Taped, Unrecordable

NORM = make("""
[fact.x]
[fact.y]
[fact.t]
unit = "mm"
[fact.grade]
choices = ["soft", "hard", "odd"]
[fact.wet]
type = "boolean"
[table.strength]
rows = [{ name = "grade", kind = "exact" }, { name = "t", kind = "band", unit = "mm" }]
data = [["soft", "<= 40", 0.11], ["soft", "(40, 80]", 0.17], ["hard", "< 40", 0.19], ["hard", "[40, 60)", "= t / 1[m]"]]
[table.curve]
rows = [{ name = "x", kind = "linear" }]
data = [[0, 0.1], [1, 0.7], [2, "-"], [5, 0.3], [6, 0.9]]
[value.root]
formula = "sqrt(x - y)"
[check.branches]
when = "x > 0.1 or wet"
cases = [{ when = "grade == 'odd'", utilisation = "x * x + x" }, { utilisation = "min(x, 1) * (2 if wet else y)" }]
[check.ratio]
demand = "x"
capacity = "y"
[check.tables]
utilisation = "strength(grade, t) + curve(x)"
[check.unused_result]
utilisation = "0.5 if has(root) else 0.25"
[check.view]
utilisation = "root(y = y / 2)"
[check.itself]
utilisation = "x"
""")
ORDINARY = {"x": 0.5, "y": 0.25, "t": 20, "grade": "soft", "wet": False}
OTHERS = {
    "x": [0.0, -1.0, 0.1, 1.0, 1.5, 5.5, 7.0, 1e200, None],
    "y": [0.0, -1.0, 0.5, 3.0, None],
    "t": [39.999, 40, 40.001, 60, 80, 81, None],
    "grade": ["hard", "odd", None],
    "wet": [True, None],
}
ROW = st.fixed_dictionaries({}, optional={name: st.sampled_from(values) for name, values in OTHERS.items()})


@pytest.fixture(scope="module")
def small_chunks():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(chunks.chunks, "__defaults__", (1024, None))
        patch.setattr(replaying, "_CELLS", 700)
        patch.setattr(replaying, "_STRETCH", 3)
        patch.setattr("normcheck.design.batches.CELLS", 1024)
        yield


def rows_of(check, cases, chosen):
    facts = {name: np.array([(ORDINARY | case)[name] for case in cases], object)[chosen] for name in ORDINARY}
    return NORM.rows(check, **facts | {"t": (facts["t"], "mm")})


@settings(max_examples=150)
@given(
    check=st.sampled_from(["branches", "ratio", "tables", "unused_result", "view", "itself", None]),
    usual=st.lists(ROW, min_size=1, max_size=3),
    rare=st.lists(st.tuples(st.integers(0, 7999), ROW), max_size=3),
    shape=st.sampled_from([(8000,), (2, 4000), (400, 20), (8000, 1)]),
)
def test_each_row_is_as_it_would_be_in_a_short_batch(small_chunks, check, usual, rare, shape):
    cases = usual + [case for _, case in rare]
    chosen = np.random.default_rng(1).integers(len(usual), size=8000)
    chosen[[place for place, _ in rare]] = range(len(usual), len(cases))
    short, long = rows_of(check, cases, np.arange(len(cases))), rows_of(check, cases, chosen.reshape(shape))
    for name, alone in short.checks.items():
        np.testing.assert_array_equal(long.checks[name].utilisation.ravel(), alone.utilisation[chosen])
        np.testing.assert_array_equal(long.checks[name].status.ravel(), alone.status[chosen])
    lacking = {name: mask[chosen].tolist() for name, mask in short.missing.items() if mask[chosen].any()}
    assert {name: mask.ravel().tolist() for name, mask in long.missing.items()} == lacking


def replayed(work, recorded, later):
    """What `work` gives for the later cells by its tape of the recorded ones; None if a guard stops it."""
    whole, tape, count = np.array([recorded + later]), Tape(1), len(recorded)
    with np.errstate(all="raise"):
        column = tape.source(whole, whole[:, :count])
        result = work(column)
    result = result if type(result) is Taped else column
    found = list(replaying.Replay(tape, [result]).run(count, whole.size))
    return found[0][1][result.number][0].tolist() if found else None


@pytest.mark.parametrize(
    ("summary", "alike", "unlike"),
    [
        (lambda x: (x > 5).any(), 5, 6),
        (lambda x: (x > 1).all(), 9, 1),
        (lambda x: x.min(), 9, 1),
        (lambda x: x.max(), 0, 5),
        (lambda x: places.slot_range(np.array([1.0, 3, 6]), x), 1, 0),
        (lambda x: places.slot_range(np.array([1.0, 3, 6]), x), 5, 6),
        (places.numbers_in, 4, 3),
        (lambda x: (1 / x).shape, 7, 0),
    ],
)
def test_a_tape_stops_at_the_row_that_would_change_what_was_read_of_a_column(summary, alike, unlike):
    assert (replayed(summary, [2, 4], [2, alike]), replayed(summary, [2, 4], [2, unlike])) == ([2, alike], None)


def test_a_column_is_not_overwritten_while_a_view_of_it_is_needed():
    def work(x):
        mask = x > 2
        counted = mask.view(np.uint8)
        return ~mask * 10 + 1 + counted

    assert replayed(work, [2, 4], [1, 5]) == [11, 2]


def test_a_constant_made_to_the_length_of_one_chunk_is_not_recorded():
    with pytest.raises(Unrecordable):
        replayed(lambda x: x + np.arange(x.size).reshape(x.shape), [2, 4], [1, 5])


@pytest.fixture
def walks(monkeypatch):
    """The size of each chunk for which the rules were walked."""
    sizes, evaluated = [], chunks._evaluated
    monkeypatch.setattr(chunks, "_evaluated", lambda *given: sizes.append(given[2]) or evaluated(*given))
    return sizes


def test_like_rows_are_walked_once_and_an_unlike_one_is_not_passed_over(small_chunks, walks):
    x = np.linspace(1, 2, 20_000)
    np.testing.assert_array_equal(NORM.rows("ratio", x=x, y=x * x).utilisation, x / (x * x))
    assert walks == [1024]
    y = np.where(np.arange(20_000) == 15_000, 0, 4.0)
    rows = NORM.rows("ratio", x=x, y=y)
    assert (np.flatnonzero(rows.verdict == "fail").tolist(), rows.utilisation[15_000]) == ([15_000], np.inf)


def test_facts_of_members_go_with_forces_of_combinations(small_chunks, walks):
    x, y = np.linspace(1, 2, 30)[None], np.linspace(3, 4, 500)[:, None]
    np.testing.assert_array_equal(NORM.rows("ratio", x=x, y=y).utilisation, x / y)
    assert len(walks) == 1


def test_the_arrays_given_stay_as_they_were(small_chunks):
    x, y = np.linspace(1, 2, 9000), np.full(9000, 0.5)
    rows = NORM.rows(x=x, y=y, t=(x, "cm"), grade="odd", wet=True)
    np.testing.assert_array_equal([x, y], [np.linspace(1, 2, 9000), np.full(9000, 0.5)])
    assert rows.log(-1).values["t"]["value"] == 20


@pytest.mark.parametrize("shape", [(1,), (5,), (2000,), (9000,), (450, 20)])
def test_results_stay_as_they_were_when_the_array_given_is_refilled(small_chunks, shape):
    x = np.full(shape, 2.0)
    rows = NORM.rows("itself", x=x)
    x[:] = 0.5
    assert (set(rows.verdict.flat), set(rows.utilisation.flat)) == ({"fail"}, {2})


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("solve(z * z == x, z, 0, 10)", np.sqrt),
        ("sum(x * index(pair))", lambda x: 3 * x),
        ("sum(index(pair), where = x > 1.5)", lambda x: 3 * (x > 1.5)),
        ("1 if any(index(pair) > 1, where = x > 1.5) else 0", lambda x: x > 1.5),
    ],
)
def test_what_cannot_be_recorded_is_walked(small_chunks, formula, expected):
    x = np.tile([1.0, 2.0, 1.25], 3000)
    rows = make(f'[fact.x]\n[list.pair]\ncount = "2"\n[check.c]\nutilisation = "{formula}"').rows(x=x)
    np.testing.assert_allclose(rows.utilisation, expected(x), rtol=1e-12)


@pytest.mark.parametrize(
    "reading", [np.asarray, np.unique, np.sum, bool, float, list, np.arange(4).take, lambda x: x.flat, lambda x: x[0]]
)
def test_a_taped_column_cannot_be_read_unrecorded(reading):
    column = np.zeros((1, 4), int)
    with pytest.raises(Unrecordable):
        reading(Tape(1).source(column, column))


@pytest.mark.parametrize("bad", [np.nan, np.inf])
def test_a_bad_number_late_in_a_long_column_is_refused_though_no_check_reads_it(small_chunks, bad):
    with pytest.raises(normcheck.InputError, match=r"t\[8999\]"):
        NORM.rows("ratio", x=1, y=2, t=(np.append(np.ones(8999), bad), "mm"))
