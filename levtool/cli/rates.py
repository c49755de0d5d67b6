"""`levtool rates`."""

from typing import Any

import click

import levtool
from levtool.cli.flags import GroupedCommand, flags
from levtool.cli.report import report
from levtool.options.named import OutputOptions
from levtool.options.shared import RunOptions


@click.command("rates", cls=GroupedCommand)
@click.argument("runs")
@flags(
    "reactor",
    "volume",
    "signal_start",
    "signal_end",
    "start",
    "until",
    RunOptions,
    OutputOptions,
    required=["reactor"],
)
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
