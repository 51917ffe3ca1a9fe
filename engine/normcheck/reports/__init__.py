"""Renders a log. A report sees only the log, and never computes."""

from collections.abc import Callable
from importlib import import_module
from pathlib import Path
from types import ModuleType
from typing import TYPE_CHECKING, Any, NamedTuple

from normcheck.errors import InputError, Invalid, quoted

if TYPE_CHECKING:
    from normcheck.reports.blocks import Document
    from normcheck.reports.wording import Wording

_MODULES = {"text": "text", "json": "data", "md": "markdown", "html": "page", "docx": "word", "xlsx": "workbook"}
_SUFFIXES = {".txt": "text", ".htm": "html", ".markdown": "md"} | {f".{name}": name for name in _MODULES}
# Plain text under one of these names would look like a report, and not open as one.
_NOT_WRITTEN = (".pdf", ".doc", ".rtf", ".odt", ".xls", ".xlsm", ".ods", ".csv")


class Options(NamedTuple):
    lang: str = "en"
    units: str = "si"  # or tf: forces in tf, stresses in kgf/cm2
    brief: bool = False  # without the steps of the calculation
    colour: bool = False


def format_of(path: Path) -> str:
    suffix = path.suffix.lower()
    if suffix in _NOT_WRITTEN:
        listed = ".html, .docx, .xlsx, .md, .json, .txt"
        fault = Invalid(
            f"a report cannot be {suffix}; use {listed}. For a PDF, print the HTML or Word report",
            f"отчёт не может быть {suffix}; доступны {listed}. Чтобы получить PDF, напечатайте отчёт HTML или Word",
        )
        raise InputError(fault.at(str(path)))
    return _SUFFIXES.get(suffix, "text")


def writer_of(format: str) -> ModuleType:
    return import_module(f"normcheck.reports.{_MODULES[format]}")


def render(
    log: dict[str, Any],
    format: str,
    options: Options,
    outline: "Callable[[dict[str, Any], Wording], Document] | None" = None,
) -> bytes:
    """`outline` makes a document of something other than the log of a check."""
    choices = (
        ("format", format, tuple(_MODULES)),
        ("lang", options.lang, ("en", "ru")),
        ("units", options.units, ("si", "tf")),
    )
    for key, chosen, allowed in choices:
        if chosen not in allowed:
            listed = ", ".join(allowed)
            raise InputError(
                Invalid(f"{quoted(chosen)} is not one of: {listed}", f"{quoted(chosen)} нет среди: {listed}").at(
                    key=key
                )
            )
    writer = writer_of(format)
    if format == "json":
        return bytes(writer.render(log))
    from normcheck.reports.outline import of_check
    from normcheck.reports.wording import Wording

    say = Wording(log, options, writer.TYPESET)
    return bytes(writer.write((outline or of_check)(log, say), say))


def extra(module: str, name: str) -> ModuleType:
    """A library that comes with one of the package's extras."""
    try:
        return import_module(module)
    except ImportError:
        command = f'pip install "normcheck[{name}]"'
        raise InputError(
            Invalid(f"this format needs: {command}", f"для этого формата выполните: {command}").at()
        ) from None
