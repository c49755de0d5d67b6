"""The tables of a fitted law: its parameters, runs and residuals, for a CSV, a workbook or a report."""

from typing import Any

import numpy as np

from levtool.curves.table import titled
from levtool.lab.fitting.result import LawFit
from levtool.writers.study_conditions import condition_columns, run_labels, run_means

Columns = dict[str, Any]
RESIDUAL = "Residual (sd)"


def parameter_columns(fit: LawFit) -> Columns:
    """With the law on every row: a CSV has no caption, and a constant means nothing without its law."""
    rows = len(fit.parameters)
    columns = fit.columns()
    columns["fixed"] = [_yes_or_no(each.fixed) for each in fit.parameters.values()]
    columns["law"] = [fit.expression] * rows
    if fit.k_at is not None:
        columns["k_at (K)"] = [fit.k_at] * rows
    columns["good"] = [_yes_or_no(fit.good)] * rows
    return columns


def run_columns(fit: LawFit) -> Columns:
    """A row for each run: its conditions, and how well the law follows it.

    A condition that changes within a run, such as a logged temperature, is given as its mean.
    """
    study = fit.study
    columns: Columns = {"Run": run_labels(study)}
    for title, values in condition_columns(study).items():
        means = run_means(study, values)
        steady = np.allclose(values, means[study.run], rtol=1e-9, atol=0)
        if steady:
            columns[title] = means
        elif study.reactor is not None or title.startswith("T "):
            columns[f"Mean {title}"] = means
    counts, squares = np.zeros((2, len(study.run_names)))
    for readings, residuals in zip(study.readings, fit.residuals, strict=True):
        np.add.at(counts, study.run, np.isfinite(readings.values))
        np.add.at(squares, study.run, np.nan_to_num(residuals) ** 2)
    columns["Readings"] = counts.astype(int)
    if fit.degrees_of_freedom > 0:
        columns["RMS residual (sd)"] = np.sqrt(squares / np.maximum(counts, 1))
    return columns


def residual_columns(fit: LawFit) -> Columns:
    """A row for each sample: where it is in the file, its conditions, and each reading beside the law."""
    study = fit.study
    labels = run_labels(study)
    columns: Columns = {"Run": [labels[run] for run in study.run], "Place": list(study.places)}
    columns |= condition_columns(study)
    if study.time is not None:
        columns[study.time_title or "Time"] = study.time
    for readings, fitted, residuals in zip(study.readings, fit.fitted, fit.residuals, strict=True):
        columns[f"Measured {readings.title}"] = readings.values
        columns[f"Fitted {readings.title}"] = fitted
        if fit.degrees_of_freedom < 1:
            continue
        if len(study.readings) == 1:
            columns[RESIDUAL] = residuals
        else:
            columns[titled(f"Residual in {readings.species or readings.kind}", "sd")] = residuals
    return columns


def ranking_columns(fit: LawFit) -> Columns:
    return {
        "Law": [ranked.law for ranked in fit.ranking],
        "AICc": [ranked.aicc for ranked in fit.ranking],
        "Weight": [ranked.weight for ranked in fit.ranking],
        "Good": [_yes_or_no(ranked.good) for ranked in fit.ranking],
    }


def _yes_or_no(truth: bool) -> str:
    return "yes" if truth else "no"
