"""Long columns take quicker ways than short ones. Each must give what the plain way gives."""

import gc
import sys
import weakref

import numpy as np
import polars as pl
import pytest
from hypothesis import given
from hypothesis import strategies as st

import normcheck
from invented import make
from normcheck.design import distinct
from normcheck.evaluate import masks, places
from normcheck.evaluate.chunks import chunks
from normcheck.evaluate.columns import Cause, Causes, Supplied
from normcheck.rules import cache
from normcheck.rules.library import Library

ROWS = 3 * masks.LONG
NORM = make("""
[fact.t]
unit = "mm"
[fact.grade]
choices = ["soft", "hard", "odd"]
[fact.wet]
type = "boolean"
[fact.x]
[table.strength]
rows = [{ name = "grade", kind = "exact" }, { name = "t", kind = "band", unit = "mm" }]
columns = [{ name = "wet", kind = "exact" }]
heads = [false, true]
data = [
  ["soft", "<= 40",    0.11, 0.13],
  ["soft", "(40, 80]", 0.17, "-"],
  ["hard", "< 40",     0.19, 0.23],
  ["hard", "[40, 60)", 0.29, "= t / 1[m]"],
  ["odd",  "*",        0.31, 0.37],
]
[table.kinds]
rows = [{ name = "t", kind = "band", unit = "mm" }]
results = [{ name = "word" }, { name = "flag" }]
data = [["<= 40", "thin", true], ["(40, 80]", "thick", false]]
[table.curve]
rows = [{ name = "x", kind = "linear" }]
data = [[0, 0.1], [1, 0.7], [2, 0.8], [5, 0.3]]
[check.strength]
utilisation = "strength(grade, t, wet)"
[check.kind]
utilisation = "(0.2 if kinds(t).word == 'thin' else 0.3) + (0.4 if kinds(t).flag else 0)"
[check.curve]
utilisation = "curve(x)"
""")


def some_of(*values):
    return st.lists(st.sampled_from(values), min_size=1, max_size=4, unique=True)


@given(
    t=some_of(10, 39.999, 40, 40.001, 59, 60, 80, 81, None),
    grade=some_of("soft", "hard", "odd", None),
    wet=some_of(False, True),
    x=some_of(0, 0.5, 1, 3.5, 5, 5.1),
)
def test_a_long_look_up_equals_short_ones(**choices):
    random = np.random.default_rng(1)
    cases = {name: np.array(values, object)[random.integers(len(values), size=64)] for name, values in choices.items()}
    repeats = ROWS // 64
    short, long = (
        NORM.rows(**{name: np.tile(cells, n) for name, cells in cases.items()} | {"t": (np.tile(cases["t"], n), "mm")})
        for n in (1, repeats)
    )
    for name, check in short.checks.items():
        np.testing.assert_array_equal(long.checks[name].utilisation, np.tile(check.utilisation, repeats))
        np.testing.assert_array_equal(long.checks[name].status, np.tile(check.status, repeats))
    assert long.missing.keys() == short.missing.keys()


def test_plain_entries_are_found_without_the_full_search(monkeypatch):
    monkeypatch.setattr("normcheck.evaluate.lookups._Search.side", None)
    t = np.tile([39.0, 40, 41], (2, ROWS))
    rows = NORM.rows(["strength", "kind"], t=(t, "mm"), grade=[["soft"], ["hard"]], wet=False)
    assert rows.checks["strength"].utilisation[:, -3:].tolist() == [[0.11, 0.11, 0.17], [0.19, 0.29, 0.29]]
    assert rows.checks["kind"].utilisation[0, -3:] == pytest.approx([0.6, 0.6, 0.3])


def test_a_key_that_makes_no_difference_is_not_asked_for():
    rows = NORM.rows(["strength"], grade="odd", wet=np.arange(ROWS) % 2 == 0)
    assert (rows.utilisation[:2].tolist(), rows.missing) == ([0.37, 0.31], {})


@given(st.integers(1, 300), st.integers(-5, 300), st.integers(1, 300))
def test_slots_are_those_of_a_binary_search(count, least, spread):
    edges, x = np.arange(float(count)), np.random.default_rng(1).integers(2 * spread, size=ROWS) / 2 + least
    np.testing.assert_array_equal(places.slots_of(edges, x), edges.searchsorted(x, "right"))


@pytest.mark.parametrize("kind", [np.bool_, np.int32, np.float64])
def test_masks_work_as_numpy_does(kind):
    random = np.random.default_rng(1)
    columns = [kind(0), kind(7), *(random.integers(3, size=shape).astype(kind) for shape in ((2, ROWS), (2, 1)))]
    mask = random.random((1, ROWS)) < 0.5
    for a in columns:
        for b in columns:
            pairs = [(masks.blend(mask, a, b), np.where(mask, a, b))]
            pairs += [(masks.both(a, b), a & b), (masks.either(a, b), a | b)] if kind is np.bool_ else []
            assert all((found == expected).all() and found.dtype == kind for found, expected in pairs)


@given(st.lists(st.tuples(st.integers(0, 5), st.integers(0, 5)), min_size=2, max_size=4))
def test_long_states_merge_as_their_cells_do(pairs):
    causes = Causes()
    for name in "abc":
        causes.number(Cause((name,)))
    a, b = np.tile(np.array(pairs, np.int32).T, ROWS)[:, None]
    merged = causes.merge(a, b)
    expected = [causes.merge(np.int32(x) if x else None, np.int32(y) if y else None) or 0 for x, y in pairs]
    assert np.broadcast_to(0 if merged is None else merged, a.shape)[0, : len(pairs)].tolist() == expected


# "Ł" and "с" have the low byte of "A", and "𐁁" its low two.
@given(st.lists(st.text("AŁс𐁁 1\x01", max_size=20), min_size=1, max_size=30), st.sampled_from([1, 1024, 40_000]))
def test_each_string_is_told_from_the_others(words, count):
    cells = np.array(words)[np.sort(np.random.default_rng(1).integers(len(words), size=2 * count))][::2]
    entries, numbers = distinct.of_strings(cells)
    assert [entries[number] for number in numbers.tolist()] == cells.tolist()
    assert len(entries) == len(set(cells.tolist()))


SERIES = [pl.String, pl.Categorical, pl.Enum(["unused", "odd", "bad", "worse", "soft", "HARD"])]


@pytest.mark.parametrize("kind", SERIES)
def test_words_in_a_polars_series(kind):
    rows = NORM.rows(["strength"], grade=pl.Series(["soft", None, "HARD", "soft"], dtype=kind), t="1 mm", wet=False)
    np.testing.assert_array_equal(rows.utilisation, [0.11, np.nan, 0.19, 0.11])
    assert rows.missing["grade"].tolist() == [False, True, False, False]
    for cells in ([], [None]):
        assert NORM.rows(grade=pl.Series(cells, dtype=kind)).verdict.tolist() == ["undetermined"] * len(cells)


@pytest.mark.parametrize("kind", [*SERIES, "<U5", ">U5"])
def test_the_first_bad_word_is_the_one_named(kind):
    cells = ["soft"] * ROWS + ["worse", "bad", "worse"]
    with pytest.raises(normcheck.InputError, match=rf"grade\[{ROWS}\].*worse"):
        NORM.rows(grade=np.array(cells, kind) if isinstance(kind, str) else pl.Series(cells, dtype=kind))


ROOTS = make("""
[fact.c]
[fact.n]
[check.root]
utilisation = "solve((x - 0.1) * abs(x - 0.1)^(n - 1) == c, x, 0, 1000)"
""")


def test_a_root_is_the_same_whichever_method_finishes_it_and_whatever_the_other_rows():
    c, n = np.tile([0.3, 7.0], 4), np.repeat([1, 2, 9, 25.0], 2)
    found = ROOTS.rows(c=c, n=n).utilisation
    np.testing.assert_allclose(found, 0.1 + c ** (1 / n), rtol=1e-12)
    assert [ROOTS.rows(c=a, n=b).utilisation[0] for a, b in zip(c, n, strict=True)] == pytest.approx(found, 1e-14)


def test_a_smooth_root_needs_no_scipy(monkeypatch):
    monkeypatch.setitem(sys.modules, "scipy.optimize.elementwise", None)
    assert ROOTS.rows(c=250_000, n=2).utilisation == pytest.approx([500.1], 1e-12)


def test_a_chunk_frees_its_columns_without_the_garbage_collector():
    x = np.linspace(0, 5, ROWS)
    kept = weakref.ref(x)
    gc.disable()
    try:
        ROOTS.rows(c=x, n=2)
        del x
        assert kept() is None
    finally:
        gc.enable()


def test_a_chunk_grows_over_light_rows_and_shrinks_again_for_heavy_ones(monkeypatch):
    monkeypatch.setattr("normcheck.evaluate.chunks._FUTILE_TAPES", 0)
    chain = "".join(f'[value.v{n + 1}]\nformula = "v{n} + 1"\n' for n in range(40))
    views = " + ".join(f"v40(v0 = v0 * {n})" for n in range(1, 6))
    norm = make(f'[fact.v0]\n{chain}[check.c]\nutilisation = "{views} if v0 > 0 else 0"')
    ruleset, v0 = cache.ruleset(norm.id, Library(norm.folder)), np.repeat([0.0, 2.0], 1000)
    found = list(chunks(ruleset, {"v0": Supplied(v0[None])}, (1, 2000), ["check:c"], 10))
    sizes = [chunk.window[1].stop - chunk.window[1].start for chunk in found]
    assert (sizes[:2], sizes[-1] <= 10, sum(sizes)) == ([10, 320], True, 2000)
    assert max(size for size, chunk in zip(sizes, found, strict=True) if chunk.window[1].stop > 1000) <= 40
    cells = [np.broadcast_to(chunk.columns["check:c"][0], (1, size)) for size, chunk in zip(sizes, found, strict=True)]
    assert np.hstack(cells)[0].tolist() == [0] * 1000 + [230] * 1000


def test_a_word_that_first_comes_late_in_a_series():
    grades = pl.Series(["soft", "HARD"] * 20_000 + ["odd"], dtype=pl.Enum(["soft", "odd", "HARD"]))
    assert NORM.rows(["strength"], grade=grades, t="1 mm", wet=False).utilisation[-3:].tolist() == [0.11, 0.19, 0.31]


def test_more_words_than_there_are_hashes_are_told_apart():
    cells = np.array([f"{number % 30_000} mm" for number in range(70_000)])
    entries, numbers = distinct.of_strings(cells)
    assert ([entries[number] for number in numbers.tolist()], len(entries)) == (cells.tolist(), 30_000)
