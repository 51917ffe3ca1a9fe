"""One key for all the ways in which a word may be typed."""

import re
from collections.abc import Mapping
from functools import lru_cache

_SAME_SHAPE = str.maketrans("АВЕКМНОРСТХаеорсух", "ABEKMHOPCTXaeopcyx")
_LOOK_ALIKE = str.maketrans("авекмнорстухё×*,–—", "abekmhopctyxexx.--")


def latin(name: str) -> str:
    """A name with look-alike Cyrillic letters turned to Latin, keeping their case."""
    return name if name.isascii() else name.translate(_SAME_SHAPE)


def fold(word: str, spellings: Mapping[str, str] | None = None) -> str:
    return _folded(word, tuple(spellings.items()) if spellings else ())


@lru_cache(maxsize=4096)
def _folded(word: str, spellings: tuple[tuple[str, str], ...]) -> str:
    folded = word.casefold()
    if spellings:
        pattern, meant = _respelling(spellings)
        folded = pattern.sub(lambda found: meant[found[0]], "".join(folded.split()))
    folded = re.sub(r"[\s_\u200b]+|(?<=[^\W\d])-(?=[^\W\d])", "", folded.translate(_LOOK_ALIKE))
    return re.sub(r"(?<=\d)\.0+(?!\d)", "", folded)


@lru_cache(maxsize=16)
def _respelling(spellings: tuple[tuple[str, str], ...]) -> tuple[re.Pattern[str], dict[str, str]]:
    """Longest first and in one pass, so that a short spelling cannot spoil a longer one that holds it."""
    meant = {"".join(typed.casefold().split()): other.casefold() for typed, other in spellings}
    return re.compile("|".join(map(re.escape, sorted(meant, key=len, reverse=True)))), meant
