"""The search for governing rows, on a norm simple enough to be worked in plain Python."""

import itertools
import json
import random
import tempfile

import pytest
from hypothesis import given
from hypothesis import strategies as st

import normcheck
from invented import make
from normcheck.forces import batches, governing, scores, search, sorting
from normcheck.readers import delimited
from readers.saving import ROOT, as_text, refusal

FACTS = "".join(
    f'[fact.{name}]\nunit = "{unit}"\nabout = {{ en = "{name}" }}\ndefault = "0 {unit}"\n'
    for name, unit in (("P", "kN"), ("M", "kN*m"), ("W", "kN*m"))
)
NORM = make(FACTS + '[fact.R]\nunit = "kN"\nabout = { en = "Resistance" }').extended(
    "bar",
    '[check.strength]\ndemand = "abs(P) + abs(M) / 1[m]"\ncapacity = "R"',
    """applies = "P > 0[kN]"
    [check.stability]
    scope = "member"
    demand = "2 * P + abs(M) / 1[m] + 3 * abs(W) / 1[m]"
    capacity = "R"
    """,
    '[check.hogging]\nscope = "member"\ndemand = "max(-M, 0[kN*m]) / 0.5[m]"\ncapacity = "R"',
    ruleset='[forces]\nP = "-N"\nM = "M_y"\nW = "M_z"',
)
HEADINGS = ["member", "combination", "N [kN]", "M_y [kN*m]", "M_z [kN*m]"]


def check(rows, *elements, headings=HEADINGS, **options):
    design = {"ruleset": "bar", "given": {"R": "100 kN"}, "element": list(elements) or [{}]}
    forces = normcheck.Forces(as_text([headings, *rows]), **options)
    return normcheck.check(design, rules=NORM.folder, forces=forces)


def brute_force(rows):
    found = {"strength": max(abs(n) + abs(m) for _, _, n, m, _ in rows)}
    for combination in {row[1] for row in rows}:
        _, _, *forces = zip(*(row for row in rows if row[1] == combination), strict=True)
        for n, m, w in itertools.product(*forces):
            found["hogging"] = max(found.get("hogging", 0), -2 * m)
            if n < 0:
                found["stability"] = max(found.get("stability", 0), -2 * n + abs(m) + 3 * abs(w))
    return {name: pytest.approx(demand / 100) for name, demand in found.items()}


def cut_small(patch, cells):
    for module in (batches, scores, search):
        patch.setattr(module, "CELLS", cells)
    patch.setattr(sorting, "RUN_ROWS", cells)
    patch.setattr(sorting, "HELD_ROWS", 8 * cells)
    patch.setattr(delimited, "BLOCK_BYTES", 64 * cells)


FORCE = st.integers(-60, 60)
ROWS = st.lists(st.tuples(st.integers(1, 4), st.integers(1, 3), FORCE, FORCE, FORCE), min_size=1, max_size=30)


@given(ROWS, st.sampled_from([1, 3, 1000]), st.sampled_from(["all", "none"]))
def test_the_search_equals_brute_force(rows, cells, traces):
    owned = [[1], [2, 3], [3], [4]]
    with pytest.MonkeyPatch.context() as patch:
        cut_small(patch, cells)
        log = check(rows, *({"members": each} for each in owned), traces=traces)
    for element, members in zip(log.elements, owned, strict=True):
        own = [row for row in rows if row[0] in members]
        assert element.rows == len(own)
        if own:
            assert {name: each["utilisation"] for name, each in element.checks.items()} == brute_force(own)
            _, _, n, m, _ = rows[element.checks["strength"]["row"]["line"] - 2]
            assert (abs(n) + abs(m)) / 100 == brute_force(own)["strength"]


def many_rows(count):
    draw = random.Random(1).randint
    return [[draw(1, 3), draw(1, 9), draw(-900, 300), draw(-90, 90), draw(-9, 9)] for _ in range(count)]


@pytest.mark.parametrize(("cells", "threads"), [(16, 1), (64, 2)])
def test_the_log_does_not_depend_on_chunks_threads_or_spilling(monkeypatch, cells, threads):
    design, table = ROOT / "examples/force-table/members.toml", as_text([HEADINGS, *many_rows(400)])
    whole = normcheck.check(design, forces=table).to_json()
    cut_small(monkeypatch, cells)
    monkeypatch.setattr(governing, "THREADS", threads)
    assert normcheck.check(design, forces=table).to_json() == whole


def test_results_and_hashes_do_not_depend_on_the_order_of_rows_or_on_traces():
    def results(rows, traces):
        log = check(rows, {}, {}, {}, traces=traces)
        return log["input_hash"], [{k: c["utilisation"] for k, c in each.checks.items()} for each in log.elements]

    rows = many_rows(200)
    assert results(rows, "all") == results(rows[::-1], "governing") == results(sorted(rows), "none")
    assert results(rows, "none")[0] != results([[1, 1, 1, 0, 0], *rows[1:]], "none")[0]


def test_each_way_of_grouping_rows_has_a_stamp_of_its_own():
    forces = [(0, 0, 0), (-5, 0, 10), (-5, 0, 11), (-5, 0, 12), (-5, 0, 13)]
    namings = list(itertools.product("ABC", repeat=len(forces)))
    rows = [
        [member, *row]
        for member, names in enumerate(namings, 1)
        for row in zip(names, *zip(*forces, strict=True), strict=True)
    ]
    stamps = [element["facts_hash"] for element in check(rows, *[{}] * len(namings), traces="none").elements]
    groupings = [tuple(map(names.index, names)) for names in namings]
    assert len(set(zip(stamps, groupings, strict=True))) == len(set(stamps)) == len(set(groupings)) == 1 + 15 + 25


@pytest.mark.parametrize(("scope", "status"), [("station", "confirmed"), ("member", "lapsed")])
def test_a_stamp_of_the_rows_alone_is_enough_where_no_check_joins_them(scope, status):
    clauses = f'{FACTS}[check.a]\nscope = "{scope}"\nutilisation = "P / 9[kN]"', 'type = "judgement"\napplies = "true"'
    norm = NORM.extended(scope, *clauses, ruleset='[forces]\nP = "-N"', extends=False)

    def element(second, *records):
        design = {"ruleset": scope, "element": [{}], "confirmed": list(records)}
        table = as_text([HEADINGS[:3], [1, "A", -2], [1, second, -3]])
        return normcheck.check(design, rules=norm.folder, forces=table).elements[0]

    record = {"element": "1", "clause": f"{scope}:2", "by": "X", "reason": "Y", "facts": element("B")["facts_hash"]}
    assert element("A", record)["confirmations"][0]["status"] == status


def test_stability_joins_the_stations_of_one_combination_and_never_two_combinations():
    rows = [[1, "A", -20, 0, 0], [1, "B", -1, 45, 0], [1, "A", -5, 30, 0], [1, "A", -5, 0, 4]]
    checks = check(rows).elements[0].checks
    stability, row = checks["stability"], checks["stability"]["row"]
    assert stability["utilisation"] == pytest.approx((2 * 20 + 30 + 3 * 4) / 100)
    assert (row["combination"], row["largest"], row["line"]) == ("A", True, None)
    assert (checks["strength"]["utilisation"], checks["strength"]["row"]["line"]) == (pytest.approx(0.46), 3)


def test_the_smaller_extremes_are_checked_too():
    checks = check([[1, 1, 50, 40, 0], [1, 1, -10, -30, 0]]).elements[0].checks
    assert checks["stability"]["utilisation"] == pytest.approx((2 * 10 + 40) / 100)
    assert checks["hogging"]["utilisation"] == pytest.approx(2 * 30 / 100)


def test_each_governing_row_is_traced():
    element = check([[1, "A", 70, 0, 0], [1, "B", -40, 0, 0]]).elements[0]
    assert (element.governing, element.values["P"]["value"]) == ("stability", 40)
    (trace,) = (each for each in element.traces if "strength" in each["checks"])
    assert (trace["row"]["combination"], trace["values"]["P"]["value"]) == ("A", -70)


@pytest.mark.parametrize(("count", "traces", "traced"), [(100, "auto", 100), (101, "auto", 10), (101, "all", 101)])
def test_a_large_design_traces_its_worst_elements_and_says_so(count, traces, traced):
    log = check([[member, 1, member, 0, 0] for member in range(1, count + 1)], *[{}] * count, traces=traces)
    assert [bool(each.steps) for each in log.elements] == [False] * (count - traced) + [True] * traced
    assert [each.utilisation for each in log.elements] == pytest.approx([n / 100 for n in range(1, count + 1)])
    assert ("only the 10 worst are traced" in log.to_text()) == (traced < count)


@pytest.mark.parametrize("traces", ["all", "governing", "none"])
def test_a_check_cites_the_clause_of_its_governing_row(traces):
    norm = make(FACTS + "[fact.k]").extended(
        "rod",
        'applies = "P > 0"\n[check.axial]\ndemand = "P"\ncapacity = "100[kN]"',
        'applies = "P < 0 and M == 0"\n[check.axial]\ndemand = "-P"\ncapacity = "200[kN]"',
        'applies = "P < 0 and M != 0 and k > 1"\n[check.axial]\nutilisation = "k"',
        'type = "gap"\napplies = "P > 500[kN]"\nstands_for = ["axial"]',
        '[check.other]\nrequire = "W == 0"',
        ruleset='[forces]\nP = "-N"\nM = "M_y"\nW = "M_z"',
    )
    forces = {1: [(-50, 0), (60, 0)], 2: [(-20, 0), (60, 0)], 3: [(-20, 0), (60, 1)], 4: [(-20, 0), (-600, 0)]}
    rows = [[member, 1, n, m, 0] for member, own in forces.items() for n, m in own]
    table = as_text([HEADINGS, *rows, *([member, 2, 0, 0, 1] for member in forces)])
    design = {"ruleset": "rod", "element": [{}] * 4}
    log = normcheck.check(design, rules=norm.folder, forces=normcheck.Forces(table, traces=traces))
    assert [each.checks["axial"]["clause"] for each in log.elements] == ["rod:1", "rod:2", "rod:3", "rod:4"]


def test_a_claimed_utilisation_is_compared_at_its_own_row():
    element = check([[1, "A", 70, 0, 0], [1, "B", -40, 0, 0]], {"claimed": {"strength": 0.7}}, traces="none").elements[
        0
    ]
    assert element.claims["strength"]["status"] == "agrees"


def test_unmatched_rows_and_elements_are_reported_and_never_pass():
    rows = [[member, 1, -10, 0, 0] for member in ("01", 7, 7, 4, 6)]
    own = {"id": "own", "given": {"P": "10 kN"}}
    log = check(rows, {"id": "1"}, {"id": "2"}, {"id": "chord", "members": ["4-6"]}, own)
    assert [each.verdict for each in log.elements] == ["pass", "undetermined", "undetermined", "pass"]
    assert log["force_table"]["rows_without_element"] == [{"member": "7", "rows": 2}]
    assert log["force_table"]["elements_without_rows"] == ["2", "own"]
    assert "no rows for member 5" in log.to_text()


@pytest.mark.parametrize(("own", "verdict"), [({}, "undetermined"), ({"P": "10 kN"}, "pass")])
def test_a_force_that_the_table_lacks_does_not_stand_for_the_rows(own, verdict):
    elements = {"id": "1", "given": {"W": "1 kN*m"}}, {"id": "2", "given": {"W": "1 kN*m", **own}}
    log = check([[1, -10, 5]], *elements, headings=["member", "N [kN]", "M_y [kN*m]"])
    assert [each.verdict for each in log.elements] == ["pass", verdict]


def test_a_table_that_matches_no_element():
    assert check([[9, 1, -10, 0, 0]]).verdict == "undetermined"


def test_a_missing_fact_is_named():
    design = {"ruleset": "bar", "element": [{}]}
    forces = normcheck.Forces(as_text([HEADINGS, [1, 1, -10, 0, 0]]), traces="none")
    (element,) = normcheck.check(design, rules=NORM.folder, forces=forces).elements
    assert (element.verdict, [each["name"] for each in element.missing]) == ("undetermined", ["R"])


def test_a_force_given_twice_is_refused():
    assert "given.P: is given here and by the force table" in refusal(
        check, [[1, 1, 1, 0, 0]], {"given": {"P": "1 kN"}}
    )


@pytest.mark.parametrize("traces", ["all", "none"])
def test_a_pin_that_stands_for_the_tables_forces_is_a_warning(traces):
    norm = make(FACTS).extended(
        "post",
        '[value.e]\nunit = "m"\nformula = "M / P"\n[value.e_u]\nunit = "m"\nformula = "1[m]"\n'
        '[check.eccentricity]\ndemand = "e"\ncapacity = "e_u"',
        ruleset='[forces]\nP = "-N"\nM = "M_y"',
    )
    design = {"ruleset": "post", "given": {"e_u": "2 m"}, "element": [{"given": {"e": "1 m"}}, {}]}
    forces = normcheck.Forces(as_text([HEADINGS, [1, 1, -10, 90, 0], [2, 1, -10, 90, 0]]), traces=traces)
    pinned, derived = normcheck.check(design, rules=norm.folder, forces=forces).elements
    assert (pinned.utilisation, derived.utilisation, derived.warnings) == (0.5, 4.5, [])
    assert [each["text"]["en"].partition("the table's forces: ")[2] for each in pinned.warnings] == ["e"]


def test_a_force_that_the_ruleset_does_not_take_is_a_warning():
    log = check([[1, -10, -7.5]], headings=["member", "N [kN]", "T [kN*m]"])
    assert "T, up to 7.5 kN·m, is not checked" in json.dumps(log.elements[0].warnings, ensure_ascii=False)


@pytest.mark.parametrize(
    ("element", "options", "moments"),
    [({}, {}, (8, 3)), ({"turn": 90}, {}, (3, -8)), ({"turn": 180}, {}, (-8, -3)), ({"turn": 270}, {}, (-3, 8)),
     ({}, {"swap_axes": True}, (3, -8)), ({"turn": 0}, {"swap_axes": True}, (8, 3))],
)  # fmt: skip
def test_a_turned_section(element, options, moments):
    forces = check([[1, 1, -10, 8, 3]], element, **options).elements[0].row["forces"]
    assert (forces["M_y"]["value"], forces["M_z"]["value"]) == moments


def test_no_room_for_sorting_is_said_in_words(monkeypatch, tmp_path):
    cut_small(monkeypatch, 4)
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "absent"))
    assert "cannot be sorted in the temporary folder" in refusal(check, many_rows(400), {}, {}, {})
