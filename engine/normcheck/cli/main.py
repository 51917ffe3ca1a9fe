"""The `normcheck` command: finds the subcommand, and turns every ending into one line and an exit status."""

import gc
import os
import sys
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import wraps
from importlib import import_module
from pathlib import Path
from typing import Any, NoReturn

from normcheck.api import sharing
from normcheck.errors import NormcheckError
from normcheck.version import __version__

BAD_INPUT, INTERNAL_ERROR, INTERRUPTED, PIPE_CLOSED = 2, 70, 130, 141
_MOST_PROBLEMS = 200
_OBJECTS_BETWEEN_COLLECTIONS = 2_000_000
_ORDER = (
    *("check", "explain", "governs", "size", "compare", "diff", "confirm"),
    *("rulesets", "facts", "show", "search", "new", "lint", "test", "coverage", "schema", "serve"),
)


def main() -> NoReturn:
    # numpy's BLAS would start a thread a core, and nothing here uses it.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Rules and logs are many small objects that all stay, so the usual frequent collections find nothing.
    if sys.argv[1:2] != ["serve"]:
        gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
        sharing.use_all_cores()
    status = run(sys.argv[1:])
    gc.freeze()  # nor is there any use in the last one
    sys.exit(status)


def run(arguments: Sequence[str]) -> int:
    from normcheck.cli import output

    russian = _language(arguments) == "ru"
    try:
        return _dispatch(list(arguments))
    except NormcheckError as error:
        lines = error.describe("ru" if russian else "en").split("\n")
        more = len(lines) - _MOST_PROBLEMS
        output.complain(*lines[:_MOST_PROBLEMS], *[f"… и ещё {more}" if russian else f"… and {more} more"] * (more > 0))
        return BAD_INPUT
    except KeyboardInterrupt:
        output.complain("normcheck: прервано" if russian else "normcheck: interrupted")
        return INTERRUPTED
    except output.Closed:
        output.complain("normcheck: вывод закрыт" if russian else "normcheck: the output was closed before the end")
        return PIPE_CLOSED
    except MemoryError:
        output.complain(
            "normcheck: не хватает памяти" if russian else "normcheck: there is not enough memory for this input"
        )
        return BAD_INPUT
    except Exception as error:
        if os.environ.get("NORMCHECK_DEBUG"):
            sys.excepthook(type(error), error, error.__traceback__)
        output.complain(
            f"normcheck: internal error, and no verdict: {type(error).__name__}: {error}. "
            "Please report it; NORMCHECK_DEBUG=1 shows where."
        )
        return INTERNAL_ERROR


def _language(arguments: Sequence[str]) -> str:
    words = [word for argument in arguments for word in argument.split("=", 1)]
    with suppress(ValueError, IndexError):
        return words[words.index("--lang") + 1]
    return os.environ.get("NORMCHECK_LANG", "en")


def _dispatch(arguments: list[str]) -> int:
    from normcheck.cli import output

    if arguments[:1] == ["--version"]:
        output.emit(f"normcheck {__version__}\n".encode())
        return 0
    import typer

    app = typer.Typer(add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None)
    app.callback(
        help="Checks structural designs against building norms. Start with: normcheck check DESIGN.toml",
        epilog="For help in Russian, add --lang ru. `normcheck --version` gives the version.",
        context_settings={"help_option_names": ["-h", "--help"]},
    )(lambda: None)
    statuses: list[int] = []
    present = [name for name in _ORDER if (Path(__file__).parent / "commands" / f"{name}.py").exists()]
    for name in [name for name in present if [name] == arguments[:1]] or present:
        command = import_module(f"normcheck.cli.commands.{name}").command
        # The library would cut a long summary short.
        app.command(name, short_help=(command.__doc__ or "").partition("\n")[0])(_keeping(command, statuses))
    if _language(arguments) == "ru" and (not arguments or {"-h", "--help"} & set(arguments)):
        from normcheck.cli import russian_help

        output.emit(russian_help.page(typer.main.get_command(app), arguments).encode())
        return 0 if arguments else BAD_INPUT
    try:
        typer.main.get_command(app).main(arguments or ["--help"], "normcheck")
    except SystemExit as ending:
        # The library ends these two itself, and with 1, which scripts would read as a verdict.
        if ending.code == INTERRUPTED:
            raise KeyboardInterrupt from None
        if ending.code == 1:
            raise output.Closed from None
        if ending.code:
            return BAD_INPUT
    return statuses[0] if statuses else 0 if arguments else BAD_INPUT


def _keeping(command: Callable[..., int], statuses: list[int]) -> Callable[..., None]:
    @wraps(command)
    def run_it(**options: Any) -> None:
        try:
            statuses.append(command(**options))
        except EOFError as error:  # the library would take it for the user's Ctrl-D
            raise RuntimeError("a file ended too soon") from error

    return run_it
