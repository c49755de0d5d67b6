"""`levtool simulate`."""

from typing import Any

import click

import levtool
from levtool.cli import flags
from levtool.cli.report import report


@click.command("simulate")
@click.argument("file")
@click.argument("mode", metavar="semibatch|startup")
@flags.VOLUME
@flags.flag("--initial", "CONC", "C_A in the tank at the start. Default 0.")
@flags.flag("--until", "TIME", "How long to run. Default for a start-up: until it settles.")
@flags.together(flags.FA0, flags.CA0, flags.V0, flags.CURVE, flags.FILE, flags.RATE_COLUMN, flags.OUTPUT)
def command(file: str, mode: str, **given: Any) -> None:
    """Follow a semibatch tank, or a start-up, in time.

    FILE gives the rate against C_A. A semibatch tank fills from --volume; a start-up is full, and overflows.

    \b
    Example:
      levtool simulate first_order.csv startup --volume 10L --v0 5L/min --ca0 1M
    """
    report(levtool.simulate, file, mode, **given)
