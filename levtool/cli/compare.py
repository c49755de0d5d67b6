"""`levtool compare`."""

from typing import Any

import click

import levtool
from levtool.cli import flags
from levtool.cli.report import report


@click.command("compare")
@click.argument("file")
@flags.together(flags.TO, flags.PROBLEM, flags.OUTPUT)
def command(file: str, **given: Any) -> None:
    """Set one CSTR, N tanks and a PFR side by side.

    \b
    Example:
      levtool compare isomerisation.csv --to 0.8 --fa0 "0.4 mol/s"
    """
    report(levtool.compare, file, **given)
