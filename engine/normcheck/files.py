"""Reading text as people save it, and writing a file whole or not at all."""

import codecs
import json
import os
import re
import stat
from pathlib import Path
from typing import Any

import tomli

from normcheck import limits
from normcheck.errors import InputError, Invalid, quoted
from normcheck.version import FORMAT

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_bytes(path: Path, limit: int = limits.FILE_BYTES) -> bytes:
    try:
        with path.open("rb") as file:
            content = file.read(limit + 1)
    except FileNotFoundError:
        raise Invalid("there is no such file", "файл не найден") from None
    except OSError as error:
        raise Invalid(f"cannot be read: {error.strerror}", f"не читается: {error.strerror}") from None
    if len(content) > limit:
        raise Invalid(f"is larger than the limit of {limit / 1e6:g} MB", f"больше предела в {limit / 1e6:g} МБ")
    return content


def encoding_of(content: bytes) -> str:
    """UTF-8, UTF-16 or UTF-32 by its mark or its zero bytes; otherwise Windows-1251."""
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    head = content[:2000]
    if head.count(0) > len(head) / 8:
        return "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    try:
        content.decode("utf-8")
    except UnicodeDecodeError:
        return "cp1251"
    return "utf-8"


def decode(content: bytes) -> str:
    try:
        decoded = content.decode(encoding_of(content))
    except UnicodeDecodeError:
        decoded = "\0"
    if "\0" in decoded:
        raise Invalid("is not text in UTF-8, UTF-16 or Windows-1251", "это не текст в UTF-8, UTF-16 или Windows-1251")
    return decoded.lstrip("\ufeff").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")


def parse_toml(source: str) -> dict[str, Any]:
    try:
        return tomli.loads(source)
    except tomli.TOMLDecodeError as error:
        line = source.split("\n")[error.lineno - 1].strip()
        en, ru = _toml_hint(line)
        raise Invalid(
            f"line {error.lineno}: not valid TOML ({error.msg}): {quoted(line)}{en}",
            f"строка {error.lineno}: ошибка TOML ({error.msg}): {quoted(line)}{ru}",
        ) from None
    except (RecursionError, ValueError):
        raise _too_deep() from None


def _toml_hint(line: str) -> tuple[str, str]:
    if re.search("[“”«»„‘’]", line.partition("=")[2].strip()[:1]):
        return '; use straight quotes: "', '; нужны прямые кавычки: "'
    if re.match(r"\w+\s*=\s*-?[\d.]+[, ]*[^\d\s.#]", line):
        return "; put the value in quotes", "; заключите значение в кавычки"
    if not line.partition("=")[0].isascii():
        return "; names are written in Latin letters", "; имена пишутся латинскими буквами"
    return "", ""


def parse_json(source: str) -> Any:
    try:
        return json.loads(source, object_pairs_hook=_without_repeats)
    except json.JSONDecodeError as error:
        raise Invalid(
            f"line {error.lineno}: not valid JSON ({error.msg})", f"строка {error.lineno}: ошибка JSON ({error.msg})"
        ) from None
    except (RecursionError, ValueError):
        raise _too_deep() from None


def _too_deep() -> Invalid:
    return Invalid("is nested too deeply, or has too long a number", "слишком глубокая вложенность или длинное число")


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    table: dict[str, Any] = {}
    for key, value in pairs:
        if key in table:
            raise Invalid(f"the key {quoted(key)} is given twice", f"ключ {quoted(key)} задан дважды")
        table[key] = value
    return table


def require_known_format(content: dict[str, Any]) -> None:
    stated = content.get("format", FORMAT)
    if type(stated) is not int or stated < 1:
        raise Invalid("format must be a whole number, such as 1", "format должен быть целым числом, например 1")
    if stated > FORMAT:
        raise Invalid(
            f"is in format {stated}, newer than the format {FORMAT} that this normcheck reads; upgrade normcheck",
            f"записан в формате {stated}, а эта версия normcheck читает формат {FORMAT}; обновите normcheck",
        )


def write_whole(path: Path, content: bytes | list[bytes]) -> None:
    """Replace the file in one step, so that a failure leaves the old one as it was."""
    target, parts = Path(os.path.realpath(path)), content if isinstance(content, list) else [content]
    draft = target.parent / f".normcheck-{os.urandom(6).hex()}.tmp"
    try:
        if path.exists() and not path.is_file():  # a device or a pipe cannot be replaced
            path.write_bytes(b"".join(parts))
            return
        try:
            with draft.open("xb") as file:
                file.writelines(parts)
                file.flush()
                os.fsync(file.fileno())  # a network drive may report a full disk only now
            if target.exists():
                draft.chmod(stat.S_IMODE(target.stat().st_mode))
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        locked = isinstance(error, PermissionError)
        en = f"cannot be written: {error.strerror}" + ("; is it open in Excel or Word?" if locked else "")
        ru = f"не удаётся записать: {error.strerror}" + ("; не открыт ли он в Excel или Word?" if locked else "")
        raise InputError(Invalid(en, ru).at(str(path))) from None
