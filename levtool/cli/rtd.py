"""`levtool rtd`."""

from typing import Any

import click

import levtool
from levtool.cli import flags
from levtool.cli.report import report


@click.command("rtd")
@click.argument("tracer")
@flags.switch("--step", "The tracer went in as a step, not a pulse.")
@flags.flag("--baseline", "NUMBER", "The reading without tracer.")
@flags.SIGNAL_END
@flags.flag("--rates", "FILE", "A rate table, for the conversion in this vessel.")
@flags.together(flags.FEED, flags.BULK_DENSITY, flags.CURVE, flags.FILE, flags.RATE_COLUMN, flags.OUTPUT)
def command(tracer: str, **given: Any) -> None:
    """Find residence times, and the conversion they give.

    TRACER has the time and the outlet's reading. --sheet, --range, --x-column, --decimal, --column and
    --where apply to it; the feed and the other flags about a table apply to --rates.

    \b
    Example:
      levtool rtd pulse.csv --rates first_order.csv -o rtd.png
    """
    report(levtool.rtd, tracer, **given)
