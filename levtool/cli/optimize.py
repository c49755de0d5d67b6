"""`levtool optimize`."""

from typing import Any

import click

import levtool
from levtool.cli.flags import GroupedCommand, flags
from levtool.cli.report import report
from levtool.options.named import GoalOptions, OutputOptions
from levtool.options.shared import Options


@click.command("optimize", cls=GroupedCommand)
@click.argument("file")
@flags(GoalOptions, Options, "steps", "plot_kind", OutputOptions)
def command(file: str, **given: Any) -> None:
    """Find the smallest arrangement, or the best order.

    \b
    Example:
      levtool optimize plateau.csv --to 0.8 --fa0 "300 mol/min"
    """
    report(levtool.optimize, file, **given)
