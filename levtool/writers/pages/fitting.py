"""A rate law fitted to a laboratory study, set out for a reader."""

import math
import re
from collections.abc import Iterator

import numpy as np

from levtool.lab.fitting.result import UNDETERMINED, FittedParameter, LawFit
from levtool.lab.fitting.study import Study
from levtool.units.numbers import figures, listing
from levtool.units.quantity import with_unit
from levtool.writers.pages import Facts, Heading, Notes, Part, Table, Verbatim
from levtool.writers.study_conditions import ZERO_CELSIUS, temperature_range

_REACTORS = {"batch": "a batch reactor", "cstr": "a CSTR", "pfr": "a PFR"}
_MOST_FIGURES = 8


def fit_page(fit: LawFit) -> Iterator[Part]:
    yield fit_facts(fit)
    yield parameter_table(fit)
    yield from ranking(fit)
    yield Notes(fit.notes)


def fit_facts(fit: LawFit) -> Facts:
    study = fit.study
    facts = {
        "File": study.origin.name if study.origin else None,
        "Data": _data_text(study),
        "Reaction": str(study.reaction) if study.reaction_was_given else None,
        "Law": fit.law if fit.law != fit.expression else None,
        "Rate": Verbatim(fit.caption()),
        "Reference": _reference_text(fit),
        "Fit": _quality_text(fit),
    }
    return Facts(facts)


def _data_text(study: Study) -> str:
    """Such as "30 readings in 6 runs of a batch reactor, at 20 to 50 degC"."""
    count = sum(int(np.isfinite(readings.values).sum()) for readings in study.readings)
    runs = len(study.run_names)
    if study.reactor is None:
        text = _counted(count, "measured rate")
    elif 1 < runs < count:
        text = f"{_counted(count, 'reading')} in {runs:,} runs of {_REACTORS[study.reactor]}"
    else:
        text = f"{_counted(count, 'reading')} from {_REACTORS[study.reactor]}"
    if study.temperature is None:
        return text
    return f"{text}, at {temperature_range(study, study.temperature)}"


def _counted(count: int, noun: str) -> str:
    if count == 1:
        return f"1 {noun}"
    return f"{count:,} {noun}s"


def _reference_text(fit: LawFit) -> str | None:
    if fit.k_at is None:
        return None
    celsius = figures(round(fit.k_at - ZERO_CELSIUS, 2), 5)
    return f"the constants are given at {with_unit(fit.k_at, 'K', 5)} ({celsius} degC)"


def _quality_text(fit: LawFit) -> str:
    if fit.degrees_of_freedom < 1:
        return "not tested: there are no more readings than parameters"
    scatters = []
    for readings, sd in zip(fit.study.readings, fit.sd, strict=True):
        if sd is None:
            continue
        text = with_unit(sd, readings.unit, 2)
        if fit.scatter == "relative":
            text = f"{figures(100 * sd, 2)}%"
        if len(fit.study.readings) > 1:
            text += f" in {readings.species or readings.kind}"
        scatters.append(text)
    verdict = "good" if fit.good else "bad"
    if fit.good and any(UNDETERMINED in note for note in fit.notes):
        verdict = "close, but not every parameter is determined"
    if not scatters:
        return verdict
    return f"{verdict}; the readings scatter about the law by {listing(scatters)}"


def parameter_table(fit: LawFit) -> Table:
    rows = [
        [Verbatim(name), *_parameter_cells(parameter), unit_of(parameter)]
        for name, parameter in fit.parameters.items()
    ]
    return Table(["Parameter", "Value", "Standard error", "95% interval", "Unit"], rows, "lrrrl")


def unit_of(parameter: FittedParameter) -> str:
    """With a ^ before each power that is not whole: L^0.98 reads better than L0.98."""
    return re.sub(r"(?<=[A-Za-z])(?=\d+\.\d)", "^", parameter.unit or "")


def _parameter_cells(parameter: FittedParameter) -> list[str]:
    """Its value, standard error and interval."""
    value, se, low, high = parameter.value, parameter.se, parameter.low, parameter.high
    if parameter.fixed:
        return [figures(value, _MOST_FIGURES), "fixed", ""]
    if se is None or not math.isfinite(se):
        return [figures(value), "unknown", ""]
    count = _figures_needed(value, se)
    if low is None or high is None:
        return [figures(value, count), figures(se, 2), ""]
    return [figures(value, count), figures(se, 2), f"{figures(low, count)} to {figures(high, count)}"]


def _figures_needed(value: float, se: float) -> int:
    """Four, or more where the ends of a narrow interval would otherwise look the same."""
    if not value or se < abs(value) * 10**-_MOST_FIGURES:
        return 4
    return max(4, math.ceil(math.log10(abs(value) / se)) + 1)


def ranking(fit: LawFit) -> Iterator[Part]:
    if not fit.ranking:
        return
    rows = []
    for ranked in fit.ranking:
        aicc, weight = "", ""
        if ranked.aicc is not None:
            aicc = f"{ranked.aicc:.1f}"
        if ranked.weight is not None:
            weight = f"{ranked.weight:.0%}"
        rows.append([Verbatim(ranked.law), aicc, weight, "good" if ranked.good else "bad"])
    yield Heading("The laws tried, from the best down")
    yield Table(["Law", "AICc", "Weight", "Fit"], rows, "lrrl")
