from enum import StrEnum
from typing import Annotated

import typer

from normcheck import reports
from normcheck.cli import options, output, progress, report_options


class Traces(StrEnum):
    auto = "auto"
    all = "all"
    governing = "governing"
    none = "none"


def command(
    file: options.DesignFile,
    format: report_options.Format = None,
    out: options.Output = None,
    lang: options.Lang = options.Language.en,
    units: options.Units = options.UnitSystem.si,
    ruleset: options.Ruleset = None,
    rules: options.Rules = None,
    brief: Annotated[bool, typer.Option("--brief", help="Leave out the steps of the calculation.")] = False,
    tolerance: Annotated[float, typer.Option(metavar="PERCENT", help="How far a claimed figure may be off.")] = 3.0,
    forces: report_options.Table = None,
    layout: report_options.Layout = None,
    force_units: report_options.ForceUnits = None,
    decimal: report_options.Decimal = None,
    swap_axes: report_options.SwapAxes = False,
    traces: Annotated[
        Traces | None,
        typer.Option(help="Which governing rows to trace. By default all; in a large design, the worst elements'."),
    ] = None,
) -> int:
    """Check a design file or a schedule, and write the report.

    Exit status: 0 all pass, 1 some fail, 2 bad input, 3 none fails but some is not decided, 70 an internal error.
    """
    from normcheck.api.checking import log_of, read_design
    from normcheck.reports import data

    chosen = report_options.chosen_format(format, out)
    table = report_options.force_table(
        forces, layout=layout, units=force_units, decimal=decimal, swap_axes=swap_axes, traces=traces
    )
    options.require_apart(out, file, forces)
    style = reports.Options(lang, units, brief, output.has_colour(out))
    with progress.shown(lang) as advance:
        design = read_design(file, ruleset, rules or ())
        log = log_of(design, tolerance / 100, table, rules or (), advance, only_for=(chosen, style))
        advance("writing", 0, None)
        content = data.parts(log.to_dict()) if chosen == "json" else reports.render(log.to_dict(), chosen, style)
    output.emit(content, out, chosen == "text")
    return options.EXIT_STATUS[log.verdict]
