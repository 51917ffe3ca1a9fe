"""Checks one description of an element under several rulesets."""

import os
from collections.abc import Mapping, Sequence
from functools import partial
from itertools import combinations
from typing import Any

from normcheck.api.checking import Source, checked
from normcheck.audit.comparison import side_by_side
from normcheck.audit.translation import are_related, have_one_sign, translate
from normcheck.design import facts, reading
from normcheck.design.model import Element
from normcheck.errors import InputError, Invalid, Problem
from normcheck.evaluate.checks import verdict
from normcheck.language.spelling import latin
from normcheck.log.documents import rulesets_entry
from normcheck.log.values import Entry
from normcheck.readers import schedules, sources
from normcheck.rules import cache
from normcheck.rules.library import Folders, Library
from normcheck.rules.model import Ruleset
from normcheck.version import FORMAT


def compare(design: Source, rulesets: Sequence[str], *, rules: Folders = ()) -> dict[str, Any]:
    """Checks each element under all the rulesets. With just one, it is compared with the design's own."""
    library = Library(rules)
    names = [rulesets] if isinstance(rulesets, str) else list(rulesets)
    try:
        targets = [cache.ruleset(name, library) for name in dict.fromkeys(names)]
    except Invalid as fault:
        raise InputError(fault.at(key="ruleset")) from None
    if not targets:
        raise InputError(_too_few().at())
    content, file = _content(design, targets, library)
    comparer = _Comparer(content, file, targets, library)
    elements = [comparer.element(name, written) for name, written in _outline(content, targets[0], file)]
    if comparer.problems:
        raise InputError(comparer.problems)
    # In the order of the tables, where a design's own ruleset comes first if it is compared at all.
    used = [*targets, *comparer.homes] if len(targets) > 1 else [*comparer.homes, *targets]
    return {
        "format": FORMAT,
        "verdict": verdict(result["verdict"] for element in elements for result in element["results"]),
        "title": content.get("title"),
        "elements": elements,
        "rulesets": rulesets_entry(used),
    }


def _content(design: Source, targets: list[Ruleset], library: Library) -> tuple[Mapping[str, Any], str | None]:
    """A schedule keeps the ruleset that it names, since its names and signs are that one's."""
    if not isinstance(design, str | os.PathLike | sources.Upload):
        return design, None
    name, content = sources.loaded(design)
    if sources.is_schedule(name, content):
        return schedules.structure(content, name, partial(cache.ruleset, library=library), None, targets), name
    return reading.parse(content, name), name


def _outline(content: Mapping[str, Any], ruleset: Ruleset, file: str | None) -> list[tuple[str, Mapping[str, Any]]]:
    """Each element under its id, once all but the names and values is found sound."""

    def emptied(table: Any) -> Any:
        if not isinstance(table, Mapping):
            return table
        return {
            k: {} if k in ("given", "claimed") and isinstance(v, Mapping) else v
            for k, v in table.items()
            if k != "want"
        }

    written = content.get("element") or []
    written = written if isinstance(written, list | tuple) else [written]
    bare = reading.read(
        emptied(content) | {"element": list(map(emptied, written))}, lambda _: ruleset, ruleset.id, file
    )
    return [(element.id, each) for element, each in zip(bare.elements, written, strict=True)]


def _too_few() -> Invalid:
    return Invalid(
        "name two rulesets to compare: --ruleset A --ruleset B", "укажите два набора норм: --ruleset A --ruleset B"
    )


class _Comparer:
    def __init__(self, content: Mapping[str, Any], file: str | None, targets: list[Ruleset], library: Library) -> None:
        self.content, self.file, self.targets, self.library = content, file, targets, library
        self.homes: list[Ruleset] = []
        self.problems: list[Problem] = []

    def read(self, name: str, given: Mapping[str, Any], ruleset: Ruleset) -> Element:
        single = {"element": [{"id": name, "given": given}]}
        return reading.read(single, lambda _: ruleset, ruleset.id, self.file).elements[0]

    def element(self, name: str, written: Mapping[str, Any]) -> Entry:
        merged = {
            latin(str(key).strip()): typed
            for table in (self.content, written)
            for key, typed in table.get("given", {}).items()
        }
        given = {key: typed for key, typed in merged.items() if typed is not None}
        try:
            home = self.home(written.get("ruleset") or self.content.get("ruleset"), given)
            targets = self.targets if len(self.targets) > 1 else list(dict.fromkeys([home, *self.targets]))
            if len(targets) < 2:
                raise _too_few()
            self.homes.append(home)
            self.require_one_meaning(name, given, home, targets)
            # A name that no ruleset knows is left for the home ruleset to refuse.
            foreign = {key for key in given if not _has(home, key) and any(facts.knows(each, key) for each in targets)}
            element = self.read(name, {key: typed for key, typed in given.items() if key not in foreign}, home)
            told = [translate(element, given, target) for target in targets]
            entries = [
                checked(self.read(name, each.given, target), self.file)
                for each, target in zip(told, targets, strict=True)
            ]
        except Invalid as fault:
            self.problems.append(fault.at(self.file, name))
            return {}
        except InputError as error:
            self.problems += error.problems
            return {}
        related = [are_related(targets[0], target) for target in targets]
        return {"id": name, "described_for": home.id} | side_by_side(entries, told, related)

    def home(self, stated: object, given: Mapping[str, Any]) -> Ruleset:
        """The ruleset in whose names and signs the element is written."""
        if stated:
            return cache.ruleset(facts.free_text(stated).strip(), self.library)
        home = max(self.targets, key=lambda each: sum(_has(each, key) for key in given))
        for key in filter(lambda key: _has(home, key), given):
            rivals = [each for each in self.targets if all(_has(each, k) for k in given if _has(home, k))]
            if any(not have_one_sign(home, each, key) for each in rivals):
                raise Invalid(
                    f'the sign of {key} differs between rulesets: say in the file whose it is, ruleset = "{home.id}"',
                    f'знак {key} в наборах норм разный: укажите в файле, чей он: ruleset = "{home.id}"',
                )
        return home

    def require_one_meaning(self, name: str, given: Mapping[str, Any], home: Ruleset, targets: list[Ruleset]) -> None:
        for key in given:
            knowing = [] if _has(home, key) else [target for target in targets if _has(target, key)]
            for a, b in combinations(knowing, 2):
                if not have_one_sign(a, b, key):
                    fault = Invalid(
                        f"has another sign in {a.id} than in {b.id}", f"имеет разный знак в {a.id} и {b.id}"
                    )
                    raise InputError(fault.at(self.file, name, f"given.{key}"))


def _has(ruleset: Ruleset, name: str) -> bool:
    return name in ruleset.symbols and ruleset.symbols[name].is_public
