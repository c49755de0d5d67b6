"""`levtool simulate`."""

from typing import Any

import click

import levtool
from levtool.cli.flags import GroupedCommand, flags
from levtool.cli.report import report
from levtool.options.named import OutputOptions
from levtool.options.shared import CurveOptions


@click.command("simulate", cls=GroupedCommand)
@click.argument("file")
@click.argument("mode", metavar="semibatch|startup")
@flags("volume", "initial", "until", CurveOptions, OutputOptions, without=["epsilon"])
def command(file: str, mode: str, **given: Any) -> None:
    """Follow a semibatch tank, or a start-up, in time.

    FILE gives the rate against C_A. A semibatch tank fills from --volume; a start-up is full, and overflows.

    \b
    Example:
      levtool simulate first_order.csv startup --volume 10L --v0 5L/min --ca0 1M
    """
    report(levtool.simulate, file, mode, **given)
