"""`levtool show`."""

from typing import Any

import click

import levtool
from levtool.cli import flags
from levtool.cli.report import report


@click.command("show")
@click.argument("file")
@flags.together(flags.FEED, flags.FILE, flags.RATE_COLUMN, flags.OUTPUT)
def command(file: str, **given: Any) -> None:
    """Print a table as it was understood.

    It says where the table was found, which column became what, and what was skipped. -o writes it as a
    clean table, or plots it.

    \b
    Example:
      levtool show cstr_pfr_cstr.csv -o clean.csv
    """
    report(levtool.read, file, **given)
