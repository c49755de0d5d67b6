"""`levtool tabulate`."""

from typing import Any

import click

import levtool
from levtool.cli.flags import GroupedCommand, flags
from levtool.cli.report import report
from levtool.options.laws import LawOptions
from levtool.options.named import OutputOptions


@click.command("tabulate", cls=GroupedCommand)
@click.argument("reaction")
@flags(LawOptions, "rate_unit", "fa0", "v0", OutputOptions, required=["feed"])
def command(reaction: str, **given: Any) -> None:
    """Turn a rate law into a rate table.

    Write the REACTION in quotes, like "2A + B -> C" or "N2O4 <=> 2 NO2". A is the limiting reactant.

    \b
    Example:
      levtool tabulate "2A -> B" --k "1 L/mol/min" --feed A=2mol/L -o law.csv
      levtool tabulate "A -> B" --law michaelis-menten --set vmax=2,Km=5 \\
          --rate-unit g/L/h --feed A=10g/L -o law.toml
    """
    report(levtool.tabulate, reaction, **given)
