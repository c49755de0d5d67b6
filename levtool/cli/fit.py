"""`levtool fit`."""

from typing import Any

import click

import levtool
from levtool.cli.flags import GroupedCommand, flags
from levtool.cli.report import report
from levtool.options.fitting import FitOptions, StudyOptions
from levtool.options.named import OutputOptions

_LAW = ("law", "set", "k_at", "feed", "gas", "temperature", "pressure")
_VESSEL = ("reactor", "volume", "signal_start", "signal_end", "start", "until")


@click.command("fit", cls=GroupedCommand)
@click.argument("runs")
@flags(FitOptions, *_LAW, *_VESSEL, StudyOptions, OutputOptions)
def command(runs: str, law: str | None, **given: Any) -> None:
    """Fit one rate law to all the runs of a study.

    RUNS may be stacked, side by side or on several sheets, at any feeds and temperatures. Without --reactor,
    the file holds measured rates. The default --law is power, and auto ranks the named laws. --set fixes a
    parameter, and "--signal-end fit" fits a signal's final value. The feed flags describe the laboratory's
    feed, and --volume may be a catalyst mass.

    \b
    Example:
      levtool fit study.csv --reactor batch --reaction "A + 2B -> C" -o law.toml
    """
    report(levtool.fit, runs, law="power" if law is None else law, progress=True, **given)
