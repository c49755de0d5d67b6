"""`levtool rates`."""

from typing import Any

import click

import levtool
from levtool.cli import flags
from levtool.cli.report import report


@click.command("rates")
@click.argument("runs")
@flags.flag("--reactor", "KIND", "batch, cstr or pfr: where the runs were made.", required=True)
@flags.VOLUME
@flags.flag("--signal-start", "NUMBER", "The reading at no conversion. Default: the first.")
@flags.together(flags.SIGNAL_END, flags.FEED, flags.FILE, flags.OUTPUT)
def command(runs: str, **given: Any) -> None:
    """Turn laboratory runs into a rate table.

    A batch has time with C_A, X, total pressure or any signal that is linear in C_A. A cstr or pfr has tau,
    v0, V, W or W/F_A0 with the outlet's C_A or X. The feed flags describe the laboratory's feed, and --volume
    may be a catalyst mass.

    \b
    Example:
      levtool rates batch_run.csv --reactor batch -o rates.csv -o fit.png
    """
    report(levtool.rates, runs, **given)
