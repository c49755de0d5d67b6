"""`levtool tabulate`."""

from typing import Any

import click

import levtool
from levtool.cli import flags
from levtool.cli.report import report


@click.command("tabulate")
@click.argument("reaction")
@flags.flag("--k", "CONSTANT", 'For the first reactant written, like "0.5 L/mol/min".', required=True)
@flags.flag(
    "--feed", "LIST", "Concentrations (A=1mol/L,B=2mol/L), or for a gas proportions (A=1,B=2).", required=True
)
@flags.flag("--orders", "LIST", "Like A=2,B=1. Default: elementary.")
@flags.switch("--gas", "An ideal gas at constant pressure.")
@flags.switch("--rigid", "A gas at constant volume, for batch stages only.")
@flags.flag("--temperature", "T", 'The reactor\'s, like 500K or "50 degC".')
@flags.flag("--pressure", "P", "The total pressure, like 2atm.")
@flags.flag("--k-at", "T", "The temperature at which --k holds.")
@flags.flag("--activation-energy", "ENERGY", 'Like "80 kJ/mol".')
@flags.flag("--kc", "CONSTANT", "The equilibrium constant of a reversible reaction as written.")
@flags.flag("--kc-at", "T", "The temperature at which --kc holds.")
@flags.flag("--heat-of-reaction", "ENERGY", "For the reaction as written; negative if exothermic.")
@flags.flag("--rows", "LIST", "The conversions to tabulate, like 0,0.2,0.4.")
@flags.together(flags.FA0, flags.V0, flags.OUTPUT)
def command(reaction: str, **given: Any) -> None:
    """Turn a rate law into a rate table.

    Write the REACTION in quotes, like "2A + B -> C" or "N2O4 <=> 2 NO2". A is the limiting reactant.

    \b
    Example:
      levtool tabulate "2A -> B" --k "1 L/mol/min" --feed A=2mol/L -o law.csv
    """
    report(levtool.tabulate, reaction, **given)
