"""A fitted law, or the rate table of one run, as the page of `levtool app` shows it. Internal."""

from typing import Any

from levtool.lab.fitting.result import LawFit
from levtool.lab.rates import LabTable
from levtool.writers.blocks import blocks
from levtool.writers.outputs import Output
from levtool.writers.pages import Facts, Table
from levtool.writers.pages.fitting import fit_facts, parameter_table, ranking
from levtool.writers.pages.kinetics import lab_page

FromRuns = LawFit | LabTable


def summary(result: FromRuns, narrow: bool) -> dict[str, Any]:
    """The verdict, the `blocks` to show under it, and what its plot shows, for those who cannot see it."""
    if isinstance(result, LabTable):
        return {
            "verdict": {"kind": "rates", "text": "A rate table from these runs"},
            "blocks": blocks(lab_page(result)),
            "description": "The runs as points, with a power law's line, and under them the residuals.",
        }
    facts = Facts({label: text for label, text in fit_facts(result).lines.items() if label != "File"})
    verdict = _verdict(result)
    return {
        "verdict": verdict,
        "blocks": blocks([facts, _parameters(result, narrow), *ranking(result)]),
        "description": f"The readings against the fitted law, and their residuals. {verdict['text']}.",
    }


def plot_png(result: FromRuns, narrow: bool) -> bytes:
    if narrow:
        from levtool.writers.plots.narrow import narrow_png

        return narrow_png(result)
    return Output(result).drawing.bytes("png")


def _parameters(fit: LawFit, narrow: bool) -> Table:
    """A phone has room for three columns, so there the interval stands for the standard error."""
    table = parameter_table(fit)
    if not narrow:
        return table
    rows = []
    for (name, value, _, interval, unit), parameter in zip(table.rows, fit.parameters.values(), strict=True):
        rows.append([name, f"{value} {unit}", "fixed" if parameter.fixed else interval])
    return Table(["Name", "Value", "95% interval"], rows, "llr")


def _verdict(fit: LawFit) -> dict[str, str]:
    if fit.degrees_of_freedom < 1:
        return {"kind": "untested", "text": "Too few readings to test the law"}
    if fit.good:
        return {"kind": "good", "text": "The law fits the runs"}
    return {"kind": "bad", "text": "The law does not fit the runs"}
