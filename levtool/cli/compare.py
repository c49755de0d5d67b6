"""`levtool compare`."""

from typing import Any

import click

import levtool
from levtool.cli.flags import GroupedCommand, flags
from levtool.cli.report import report
from levtool.options.named import OutputOptions
from levtool.options.shared import Options


@click.command("compare", cls=GroupedCommand)
@click.argument("file")
@flags("to", Options, OutputOptions)
def command(file: str, **given: Any) -> None:
    """Set one CSTR, N tanks and a PFR side by side.

    \b
    Example:
      levtool compare isomerisation.csv --to 0.8 --fa0 "0.4 mol/s"
    """
    report(levtool.compare, file, **given)
