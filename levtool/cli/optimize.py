"""`levtool optimize`."""

from typing import Any

import click

import levtool
from levtool.cli import flags
from levtool.cli.report import report


@click.command("optimize")
@click.argument("file")
@flags.TO
@flags.flag(
    "--reactors",
    "LIST",
    "Kinds in a fixed order (cstr,pfr); or, without --to, reactors you own (cstr:24L,pfr:72L).",
)
@flags.flag("--max-stages", "N", "The most reactors to use. Default 3.", type=int)
@flags.together(flags.PROBLEM, flags.STEPS, flags.PLOT_KIND, flags.OUTPUT)
def command(file: str, **given: Any) -> None:
    """Find the smallest arrangement, or the best order.

    \b
    Example:
      levtool optimize plateau.csv --to 0.8 --fa0 "300 mol/min"
    """
    report(levtool.optimize, file, **given)
