"""`levtool rtd`."""

from typing import Any

import click

import levtool
from levtool.cli.flags import GroupedCommand, flags
from levtool.cli.report import report
from levtool.options.named import OutputOptions
from levtool.options.shared import CurveOptions


@click.command("rtd", cls=GroupedCommand)
@click.argument("tracer")
@flags(
    "step",
    "baseline",
    "signal_end",
    "start",
    "until",
    "rule",
    "rates",
    "bulk_density",
    CurveOptions,
    OutputOptions,
)
def command(tracer: str, **given: Any) -> None:
    """Find residence times, and the conversion they give.

    TRACER has the time and the outlet's reading. --sheet, --range, --x-column, --decimal, --column and
    --where apply to it; the feed and the other flags about a table apply to --rates.

    A baseline, its drift and the noise are found and removed; rows before --start help to find them.
    --rule trapezoid sums the rows as they stand.

    \b
    Example:
      levtool rtd pulse.csv --rates first_order.csv -o rtd.png
    """
    report(levtool.rtd, tracer, **given)
