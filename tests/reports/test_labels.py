"""Words are printed as the rules describe them, in lists too."""

import pytest

import normcheck
from invented import make
from normcheck.audit.changes import changes
from normcheck.reports import Options, comparison, render
from normcheck.reports.outline.changes import of_changes
from reports.posts import FORMATS, words, words_of

LABELS = {"w_oak": {"en": "oak, dry", "ru": "дуб"}, "w_fir": {"en": "fir", "ru": "ель"}}
CHOICES = "".join(f'choices.{word} = {{ en = "{each["en"]}", ru = "{each["ru"]}" }}\n' for word, each in LABELS.items())
NORM = make(f"""
[fact.plies]
[fact.plies.field.wood]
{CHOICES}
[value.face]
formula = "'w_oak'"
{CHOICES}
[table.strength]
rows = [{{ name = "wood", kind = "exact" }}]
data = [["w_oak", 3], ["w_fir", 2]]
[value.total]
formula = "sum(strength(plies.wood))"
[check.strength]
utilisation = "1 / total + (0 if face == face else 1)"
""")
NORM.extended("annex", """[value.face]\nreplaces = "invented"\nformula = "'w_fir'" """)


def panel(*woods):
    return {"plies": [{"wood": wood} for wood in woods]}


def log_of(*woods):
    return NORM.log(panel(*woods)).to_dict()


@pytest.mark.parametrize("format", FORMATS)
@pytest.mark.parametrize(("lang", "shown"), [("en", "fir; oak, dry"), ("ru", "ель; дуб")])
def test_the_words_of_a_list(format, lang, shown):
    said = words(log_of("w_fir", "w_oak"), format, lang=lang)
    assert shown in said
    assert "w_fir" not in said


def test_a_list_that_changed():
    found = changes(log_of("w_fir", "w_oak"), log_of("w_oak"))
    said = words_of(render(found, "text", Options("ru"), of_changes), "text")
    assert "[ель; дуб] [дуб]" in said


def test_a_claimed_word():
    log = NORM.log(panel("w_oak"), claimed={"face": "w_fir"}).to_dict()
    assert "у автора ель, верно дуб" in words(log, lang="ru")


def test_a_word_that_another_ruleset_changes():
    found = normcheck.compare(NORM.design(panel("w_oak")), ["annex"], rules=NORM.folder)
    assert "face: дуб → ель" in comparison.render(found, Options("ru")).decode()
