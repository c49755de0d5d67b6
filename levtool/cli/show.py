"""`levtool show`."""

from typing import Any

import click

import levtool
from levtool.cli.flags import GroupedCommand, flags
from levtool.cli.report import report
from levtool.options.named import OutputOptions
from levtool.options.shared import TableOptions


@click.command("show", cls=GroupedCommand)
@click.argument("file")
@flags(TableOptions, OutputOptions)
def command(file: str, **given: Any) -> None:
    """Print a table as it was understood.

    It says where the table was found, which column became what, and what was skipped. -o writes it as a
    clean table, or plots it.

    \b
    Example:
      levtool show cstr_pfr_cstr.csv -o clean.csv
    """
    report(levtool.read, file, **given)
