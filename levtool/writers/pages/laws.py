"""A rate law and its feed, set out for a reader."""

from levtool.kinetics.rate_law import LawTable
from levtool.kinetics.reaction import parse_pairs
from levtool.writers.pages import Verbatim


def law_as_shown(table: LawTable) -> str | None:
    """A typed law keeps the spelling in which it can be typed again. A power law may be typeset."""
    if table.law and table.law_units:
        return Verbatim(table.law)
    return table.law


def composition_text(table: LawTable) -> str:
    """The law's `feed` as it was given: "A = 1 mol/L, B = 2 mol/L"."""
    amounts = parse_pairs((table.settings or {}).get("feed", {}), "A=1mol/L,B=2mol/L")
    return Verbatim(", ".join(f"{species} = {amount}" for species, amount in amounts.items()))
