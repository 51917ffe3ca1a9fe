"""Numbers and units as a report prints them: in its language, and in its system of units."""

import math
from collections.abc import Iterable
from functools import lru_cache
from typing import Any

from normcheck.language import units
from normcheck.reports import Options

_STRESS = units.unit("Pa").dimension
# For each system: its forces in place of the other's, then its units of strength and of pressure.
_SYSTEMS = {
    "si": ({"kgf": "N", "tf": "kN"}, "MPa", "kPa"),
    "tf": ({"N": "kgf", "daN": "kgf", "kN": "tf", "MN": "tf"}, "kgf/cm2", "tf/m2"),
}


@lru_cache(maxsize=8192)
def digits(number: float, significant: int = 4) -> str:
    """Whole numbers keep all their digits up to ten million."""
    if significant < 6:  # by way of the six that a formula's numbers are logged with, so that the two never disagree
        number = float(f"{number:.6g}")
    if not number or 1e-4 <= abs(number) < 1e7:
        decimals = max(significant - 1 - math.floor(math.log10(abs(number))), 0) if number else 0
        written = f"{number + 0.0:.{decimals}f}"
        return written.rstrip("0").rstrip(".") if "." in written else written
    mantissa, _, exponent = f"{number:.{significant - 1}e}".partition("e")
    return f"{mantissa.rstrip('0').rstrip('.')}e{int(exponent)}"


def telling_apart(figures: Iterable[float]) -> int:
    """The fewest digits, from four, at which no two figures that differ are printed as one."""
    figures = list(figures)
    different = len({digits(figure, 11) for figure in figures})
    return next(count for count in range(4, 12) if len({digits(figure, count) for figure in figures}) >= different)


def rounded_inwards(low: float, high: float) -> tuple[float, float]:
    """The ends of a range to four digits, or to more if it is narrow, and never outside it."""

    def down(number: float, significant: int) -> float:
        step = 10.0 ** min(math.floor(math.log10(abs(number) or 1)) + 1 - significant, 0)
        return math.floor(number / step + 1e-6) * step

    pairs = ((-down(-low, count), down(high, count)) for count in range(4, 9))
    return next((pair for pair in pairs if pair[0] <= pair[1]), (low, high))


def decimals_of(ratio: float) -> int:
    """As many as it takes to tell a failing utilisation from 1."""
    decimals = 3
    while ratio > 1 + 1e-9 and round(ratio, decimals) <= 1:
        decimals += 1
    return decimals


@lru_cache(maxsize=512)
def output_unit(unit: str, system: str) -> tuple[float, str]:
    """The factor to a system's own unit for the same quantity, and that unit."""
    forces, strength, pressure = _SYSTEMS[system]
    factors, (scale, dimension) = units.factors(unit), units.unit(unit)
    if not any(name in forces or (system == "tf" and name.endswith("Pa")) for name, _ in factors):
        return 1.0, unit
    if dimension == _STRESS:
        shown = strength if scale > 5e4 else pressure
    else:
        parts = [
            (part, power * own)
            for name, power in factors
            for part, own in units.factors(strength if name.endswith("Pa") else forces.get(name, name))
        ]
        written = [("*" if power > 0 else "/") + name + str(abs(power)) * (abs(power) > 1) for name, power in parts]
        shown = ("1" + "".join(sorted(written, key=lambda part: part[0]))).removeprefix("1*")
    return scale / units.unit(shown).scale, shown


class Numbers:
    def __init__(self, options: Options) -> None:
        self.options, self.lang = options, options.lang
        self.separator = self(", ", "; ")

    def __call__(self, en: str, ru: str) -> str:
        return ru if self.lang == "ru" else en

    def point(self, written: str) -> str:
        return written.replace(".", ",") if self.lang == "ru" else written

    def number(self, number: float, significant: int = 4) -> str:
        return self.point(digits(number, significant))

    def utilisation(self, ratio: float | None) -> str:
        if ratio is None:
            return "-"
        return self.point(f"{ratio:.{decimals_of(ratio)}f}") if ratio < 1e5 else self.number(ratio)

    def unit(self, unit: str) -> str:
        """As it stands: `converted` gives the output's own."""
        factors = units.factors(unit)
        if len(factors) == 1 and factors[0][1] < 0:  # 2 1/m would read as a fraction
            unit = "{}{}".format(*factors[0])
        return units.pretty(unit, self.lang)

    def converted(self, value: Any, unit: str) -> tuple[Any, str]:
        """A value, or a list of them, in the output's units."""
        factor, shown = output_unit(unit, self.options.units)
        if factor != 1 and isinstance(value, list):
            return [self.converted(part, unit)[0] for part in value], shown
        return (value * factor if factor != 1 and isinstance(value, int | float) else value), shown

    def quantity(self, value: Any, unit: str = "", significant: int = 4) -> str:
        value, shown = self.converted(value, unit)
        return self.as_printed(value, shown, significant if shown == unit else min(significant, 5))

    def as_printed(self, value: Any, unit: str = "", significant: int = 4) -> str:
        """In the unit that it comes in, as the cells of a norm's table must be."""
        if isinstance(value, list):
            has_commas = any(isinstance(part, str) and "," in part for part in value)
            listed = ("; " if has_commas else self.separator).join(self.as_printed(p, "", significant) for p in value)
            return f"[{listed}] {self.unit(unit)}".rstrip()
        if value is None or isinstance(value, str):
            return value or "?"
        if isinstance(value, bool):
            return self("yes", "да") if value else self("no", "нет")
        return f"{self.number(value, significant)} {self.unit(unit)}".rstrip()
