"""The choice between laws, by Akaike's criterion."""

import numpy as np
from scipy.special import softmax

from levtool.lab.fitting.least_squares import Estimate
from levtool.lab.fitting.misfit import misfit_of
from levtool.lab.fitting.result import RankedLaw
from levtool.units.numbers import figures, listing

_CLOSE = 4.0  # in AICc: odds of about 7 to 1


def aicc(estimate: Estimate) -> float | None:
    """AICc = -2 ln L + 2m + 2m(m + 1)/(n - m - 1), where m counts the parameters and each column's sd."""
    n, m = len(estimate.residuals), estimate.count + len(np.unique(estimate.model.column))
    if n - m - 1 < 1:
        return None
    return float(estimate.deviance + n * (1 + np.log(2 * np.pi)) + 2 * m + 2 * m * (m + 1) / (n - m - 1))


def ranked(estimates: list[Estimate]) -> tuple[Estimate, tuple[RankedLaw, ...], list[str]]:
    """The best, the whole ranking, and what to say of it. At least one of the laws must have an AICc."""
    scores = np.array([np.inf if (score := aicc(each)) is None else score for each in estimates])
    weights = softmax(-scores / 2)
    order = np.argsort(np.round(scores, 2), kind="stable")  # of laws that fit alike, the first in the table
    ranking = []
    for index in order:
        title, good = estimates[index].law.title, misfit_of(estimates[index]).good
        if np.isfinite(scores[index]):
            ranking.append(RankedLaw(title, float(scores[index]), float(weights[index]), good))
        else:
            ranking.append(RankedLaw(title, None, None, good))
    best = estimates[order[0]]
    gaps = {estimates[index].law.title: scores[index] - scores[order[0]] for index in order[1:]}
    return best, tuple(ranking), [_verdict(best.law.title, gaps)]


def _verdict(best: str, gaps: dict[str, float]) -> str:
    close = [title for title, gap in gaps.items() if gap < _CLOSE]
    if close:
        return (
            f"The data cannot tell {best} from {listing(close)}: their AICc differ by less than {_CLOSE:g}. "
            "They agree over these runs, but may not outside them. Runs over a wider range of concentration "
            "would tell them apart."
        )
    others = {title: gap for title, gap in gaps.items() if np.isfinite(gap)}
    if not others:
        return f"{best} is the only named law that these readings are enough to judge."
    second = next(iter(others))
    gap = figures(others[second], 3)
    return f"{best} is the best of the named laws. The next is {second}, with an AICc {gap} higher."
