"""What a design may give for a name, and how what people type is read."""

from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any

import numpy as np

from normcheck.errors import Invalid, nearest, quoted, with_suggestion
from normcheck.language import quantities, units
from normcheck.language.bands import Band, band
from normcheck.language.spelling import fold
from normcheck.rules.catalogues import Catalogue
from normcheck.rules.kinds import Kind
from normcheck.texts import Text

_TRUTHS = {fold(word): True for word in ("true", "yes", "y", "1", "да", "истина")} | {
    fold(word): False for word in ("false", "no", "n", "0", "нет", "ложь")
}


@dataclass(slots=True, eq=False)
class Input:
    kind: Kind
    unit: str = ""
    range: Band | None = None
    is_integer: bool = False
    numbers: tuple[float, ...] = ()  # the choices of a number, in SI
    prefixes: tuple[str, ...] = ()
    choices: dict[str, Text | None] = field(default_factory=dict)  # words, with their labels
    aliases: dict[str, str] = field(default_factory=dict)
    catalogue: Catalogue | None = None

    def read(self, typed: object, decimal_comma: bool | None = None) -> float | bool | str:
        """A number in SI, a yes/no, or a word in its own spelling."""
        if isinstance(typed, np.generic):
            typed = typed.item()
        if self.kind == "number":
            return (_number_in if type(typed) is str else Input._number)(self, typed, decimal_comma)
        if not isinstance(typed, str | int | float):
            raise Invalid(f"{quoted(typed)} is not a single value", f"{quoted(typed)}: нужно одно значение")
        if self.kind == "word":
            return self._word(str(typed))
        if fold(str(typed)) not in _TRUTHS:
            raise Invalid(f"{quoted(typed)} is neither true nor false", f"{quoted(typed)}: нужно true или false")
        return _TRUTHS[fold(str(typed))]

    def _word(self, typed: str) -> str:
        if self.catalogue:
            return self.catalogue.find(typed)
        if typed in self.choices:
            return typed
        labels = {label: word for word, texts in self.choices.items() for label in (texts or {}).values()}
        for spellings in ({word: word for word in self.choices}, self.aliases, labels):
            matches = {word for spelling, word in spellings.items() if fold(spelling) == fold(typed)}
            if len(matches) == 1:
                return matches.pop()
        listed = ", ".join(self.choices)
        raise with_suggestion(
            f"{quoted(typed)} is not one of: {listed}",
            f"{quoted(typed)} нет среди вариантов: {listed}",
            nearest(typed, self.choices),
        )

    def _number(self, typed: object, decimal_comma: bool | None) -> float:
        digits = typed
        for prefix in self.prefixes:
            if isinstance(typed, str) and fold(typed.strip()[: len(prefix)]) == fold(prefix):
                digits = typed.strip()[len(prefix) :].lstrip(" -")
        number = quantities.quantity(digits, self.unit, decimal_comma)
        if not self.accepts(number):
            raise self.refusal(typed, number)
        return number

    def accepts(self, number: Any) -> Any:
        """Whether a number in SI, or each of an array, is a possible value."""
        possible = self.range.holds(number) if self.range else True
        if self.is_integer:
            possible = possible & (number % 1 == 0)
        if self.numbers:
            possible = possible & np.any([band(choice).holds(number) for choice in self.numbers], axis=0)
        return possible

    def refusal(self, typed: object, number: float) -> Invalid:
        scale, shown = units.unit(self.unit).scale, quoted(typed)
        if self.range and not self.range.holds(number):
            bounds = self.range.describe(scale)
            en, ru = ("within ", "в пределах ") if bounds[0] in "[(" else ("", "")
            return Invalid(
                f"{shown} is impossible: it must be {en}{bounds} {self.unit}".rstrip(),
                f"{shown} невозможно: должно быть {ru}{bounds} {units.pretty(self.unit, 'ru')}".rstrip(),
            )
        if self.numbers:
            listed = f"{', '.join(f'{choice / scale:g}' for choice in self.numbers)} {self.unit}".rstrip()
            return Invalid(f"{shown} is not one of: {listed}", f"{shown} нет среди вариантов: {listed}")
        return Invalid(f"{shown} is not a whole number", f"{shown} не является целым числом")


_number_in = lru_cache(maxsize=4096)(Input._number)  # the elements of a design repeat their lengths
