import json
import re
import shutil
from pathlib import Path

import pytest

import normcheck


@pytest.fixture
def files(tmp_path):
    """The example's design and table, and the table with a greater force in the brace."""
    shutil.copytree(Path(__file__).parents[2] / "examples" / "force-table", tmp_path, dirs_exist_ok=True)
    table, revised = tmp_path / "forces.csv", tmp_path / "revised.csv"
    revised.write_text(table.read_text().replace(",-95,0,0,0,0,0", ",-950,0,0,0,0,0"))
    return tmp_path / "members.toml", table, revised


def test_a_confirmation_lapses_with_the_elements_own_rows(files, command):
    design, table, revised = files
    for element in ("column", "brace"):
        listed = command("confirm", design, "--forces", table, "--element", element)[1]
        clause = re.search(r"open +(\S+( \(.*?\))?)", listed)[1]
        command("confirm", design, clause, "--forces", table, "--element", element, "--by", "X", "--reason", "Y")
    said = command("check", design, "--forces", revised, "--brief", "--traces", "none")[1]
    assert "(confirmed: 1, lapsed: 1)" in " ".join(said.split())
    assert said.index("LAPSED") > said.index("\nbrace")


def test_diff_reads_two_tables_with_the_options_of_check(files, command):
    design, table, revised = files
    for path in (table, revised):
        path.write_text(re.sub(r" \[.*?\]", "", path.read_text()))
    status, said = command("diff", design, design, "--forces", table, "--forces", revised, "--force-units", "kN,m")
    assert status == 1
    assert all(told in said for told in ("The force table differs", "pass → FAIL", "did not change: 2"))


def rewritten(table, change):
    head, *rows = table.read_text().splitlines()
    (path := table.with_name("rewritten.csv")).write_text("\n".join([head, *change(rows)]))
    return path


def ends_exchanged(rows):
    """The column's end takes the forces of the other combination."""
    return [rows[0], "1,2" + rows[1][3:], rows[2], "1,1" + rows[3][3:], *rows[4:]]


def renamed_and_reversed(rows):
    return [re.sub(r"^(.),2,", r"\1,1,", re.sub(r"^(.),1,", r"\1,ULS,", row)) for row in reversed(rows)]


def in_other_units(rows):
    return [",".join([*cells[:4], f"{float(cells[4]) / 1e3} MN", *cells[5:]]) for cells in (r.split(",") for r in rows)]


@pytest.mark.parametrize(
    ("change", "status"),
    [
        (ends_exchanged, "lapsed"),
        (lambda rows: [row.replace("1,2,", "1,1,") for row in rows], "lapsed"),
        (lambda rows: [row.replace("1,2,end", "1,3,end") for row in rows], "lapsed"),
        (lambda rows: [row.replace("2,2,", "2,1,") for row in rows], "confirmed"),  # the beam's
        (renamed_and_reversed, "confirmed"),
        (in_other_units, "confirmed"),
    ],
)
def test_a_confirmation_lapses_when_its_rows_make_other_combinations(files, command, change, status):
    design, table, _ = files
    command("confirm", design, "5.2", "--forces", table, "--element", "column", "--by", "X", "--reason", "Y")
    log = normcheck.check(design, forces=normcheck.Forces(rewritten(table, change), traces="none"))
    assert [record["status"] for record in log.elements[0]["confirmations"]] == [status]


def test_a_stored_stamp_of_the_rows_alone_holds_only_where_grouping_cannot_matter(files, command):
    design, table, _ = files
    with design.open("a") as file:
        for element, stamp in (("column", "acfa08198716"), ("brace", "e59bb437271c")):  # as such files have them
            file.write(f'[[confirmed]]\nelement = "{element}"\nclause = "en-1993-1-1:4"\nfacts = "{stamp}"\n')
            file.write('by = "X"\nreason = "Y"\n')
    log = normcheck.check(design, forces=normcheck.Forces(table, traces="none"))
    statuses = [[record["status"] for record in element["confirmations"]] for element in log.elements]
    assert statuses == [["lapsed"], [], ["confirmed"]]  # the brace has the same forces at both ends
    assert "The forces are the same, but the stamp does not cover" in " ".join(log.to_text().split())


def test_diff_tells_of_regrouped_rows_unless_a_saved_log_does_not_say(files, command):
    design, table, _ = files
    said = command("diff", design, design, "--forces", table, "--forces", rewritten(table, ends_exchanged))[1]
    assert "The same forces make other combinations" in said
    log = normcheck.check(design, forces=table).to_dict()
    del log["force_table"]["grouping_hash"]
    (saved := design.with_name("saved.json")).write_text(json.dumps(log))
    assert command("diff", saved, design, "--forces", table)[0] == 0
