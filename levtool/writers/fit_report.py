"""The report of a fitted law: its parameters, plot and notes, then the runs and the residuals."""

from collections.abc import Iterable, Iterator
from pathlib import Path

import numpy as np

from levtool.lab.fitting.result import LawFit
from levtool.units.numbers import figures
from levtool.writers.fit_tables import Columns, residual_columns, run_columns
from levtool.writers.html import html_page
from levtool.writers.pages import Heading, Notes, Part, Picture, Table, Verbatim
from levtool.writers.pages.fitting import fit_facts, parameter_table, ranking

_MOST_ROWS = 200
RESIDUALS_EXPLAINED = "A residual is the measured value less the fitted one, in standard deviations (sd)."


def fit_report(fit: LawFit, pictures: Iterable[Picture]) -> bytes:
    names = [Path(each).name for each in fit.inputs]
    return html_page("Fitted rate law", _parts(fit, pictures), [*names, fit.expression])


def _parts(fit: LawFit, pictures: Iterable[Picture]) -> Iterator[Part]:
    yield fit_facts(fit)
    yield Heading("Parameters")
    yield parameter_table(fit)
    yield from ranking(fit)
    yield Notes(fit.notes)
    yield Heading("The law against the readings")
    yield from pictures
    if fit.degrees_of_freedom > 0:
        yield RESIDUALS_EXPLAINED
    readings = residual_columns(fit)
    runs, rows = len(fit.study.run_names), len(fit.study.run)
    if 1 < runs < rows:
        yield Heading("Runs")
        yield _table(run_columns(fit), range(runs))
    else:
        del readings["Run"]
    yield Heading("Readings and residuals")
    if rows <= _MOST_ROWS:
        yield _table(readings, range(rows))
    else:
        yield f"The {_MOST_ROWS} of {rows:,} rows furthest from the law are shown. The workbook has all."
        distance = np.abs(np.nan_to_num(fit.residuals)).max(axis=0)
        yield _table(readings, sorted(np.argsort(distance)[-_MOST_ROWS:]))


def _table(columns: Columns, rows: Iterable[int]) -> Table:
    cells = [[_cell(title, values[row]) for title, values in columns.items()] for row in rows]
    align = "".join("l" if title == "Run" else "r" for title in columns)
    return Table(list(columns), cells, align)


def _cell(title: str, value: str | float) -> str:
    if isinstance(value, str):
        return Verbatim(value)
    if not np.isfinite(value):
        return ""
    if title.endswith("(sd)"):
        return f"{round(value, 1) + 0.0:.1f}"  # adding zero turns -0.0 into 0.0
    if title.startswith("Fitted"):
        return figures(value)
    return figures(value, 6)
