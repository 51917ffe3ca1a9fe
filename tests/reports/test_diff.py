import json

import pytest

from reports.posts import FORMATS, words_of


@pytest.fixture
def revised(design):
    def write(*changes):
        text = design.read_text(encoding="utf-8")
        for old, new in changes:
            assert old in text
            text = text.replace(old, new)
        (path := design.with_name("revised.toml")).write_text(text, encoding="utf-8")
        return path

    return write


@pytest.fixture
def changes(command):
    return lambda old, new: json.loads(command("diff", old, new, "--format", "json")[1])


@pytest.fixture
def saved(command):
    def save(path):
        command("check", path, "-o", path.with_suffix(".json"))
        return path.with_suffix(".json")

    return save


def pairs(entries, key):
    return {each["name"]: [side and side[key] for side in (each["old"], each["new"])] for each in entries}


def test_inputs_values_and_verdicts(design, revised, changes):
    found = changes(design, revised(('"3 m"', '"6 m"'), ("340 kN", "385 kN")))
    (element,) = found["elements"]
    assert (found["verdict"], found["unchanged"]) == ({"old": "pass", "new": "fail"}, ["b"])
    assert pairs(element["inputs"], "value") == {"L": [3, 6], "N": [340, 385]}
    assert pairs(element["values"], "value") == {"lambda": [15, 30], "phi": [0.85, 0.7], "N_u": [425, 350]}
    assert pairs(element["checks"], "utilisation") == {"strength": [0.8, 1.1]}


def test_other_units_are_no_change(design, revised, command):
    status, said = command("diff", design, revised(("200 mm", "20 см"), ("340 kN", "0.34 MN")))
    assert (status, "Nothing changed." in said) == (0, True)


def test_elements_and_checks_that_come_and_go(design, revised, changes):
    found = changes(design, revised(('id = "b"', 'id = "c"'), ('"3 m"', '"3 m", wet = true')))["elements"]
    assert {each["id"]: each["change"] for each in found} == {"a": "changed", "c": "added", "b": "removed"}
    assert pairs(found[0]["checks"], "status") == {"strength": ["pass", "fail"], "rot": [None, "fail"]}


def test_logs_give_what_their_designs_give(design, revised, changes, saved):
    new = revised(("340 kN", "500 kN"))
    assert changes(saved(design), saved(new)) == changes(saved(design), new) == changes(design, new)
    assert (changes(design, new)["changed"], changes(saved(design), design)["changed"]) == (True, False)


def test_a_log_saved_by_powershell_is_read(design, saved, command):
    log = saved(design)
    log.write_bytes(log.read_text().replace("\n", "\r\n").encode("utf-16"))
    assert command("diff", log, design)[0] == 0


def test_changed_rules_are_named(design, saved, command):
    log = json.loads((path := saved(design)).read_text())
    log["rulesets"]["invented"]["rules_hash"] = "0" * 64
    path.write_text(json.dumps(log))
    status, said = command("diff", path, design)
    assert (status, "The rules differ" in said) == (1, True)


def test_a_small_change_is_not_rounded_away(design, revised, command):
    assert "340 kN 340.001 kN" in " ".join(command("diff", design, revised(("340 kN", "340.001 kN")))[1].split())


def test_a_lapsed_confirmation_is_a_change(design, revised, command, changes):
    command("confirm", design, "3", "--element", "a", "--by", "X", "--reason", "Y")
    (element,) = changes(design, revised(("340 kN", "300 kN")))["elements"]
    assert pairs(element["left"], "status") == {"invented:3": ["confirmed", "lapsed"]}


@pytest.mark.parametrize("format", FORMATS)
def test_every_format(design, revised, command, format):
    out = design.with_name("changes")
    new = revised(("340 kN", "510 kN"), ('id = "b"', 'id = "<script>"'))
    assert command("diff", design, new, "--format", format, "-o", out, "--lang", "ru")[0] == 1
    seen = words_of(out.read_bytes(), format)
    assert [
        each for each in ("выполнено → НЕ ВЫПОЛНЕНО", "Усилие", "510", "<script>", "удалён") if each not in seen
    ] == []


@pytest.mark.parametrize(
    "spoil",
    [
        lambda text: text[: len(text) // 2],
        lambda text: text.replace('"checks"', '"other"'),
        lambda text: text.replace('"kN"', '"furlongs of it"'),
        lambda text: text.replace('"format": 1', '"format": 99'),
    ],
)
def test_a_spoilt_log_is_refused_by_name(design, saved, command, spoil):
    log = saved(design)
    log.write_text(spoil(log.read_text()))
    status, said = command("diff", log, design)
    assert (status, log.name in said) == (2, True)


def test_the_output_may_not_replace_a_revision(design, revised, command):
    old = design.read_bytes()
    assert (command("diff", design, revised(), "-o", design)[0], design.read_bytes()) == (2, old)
