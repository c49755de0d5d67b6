"""A fitted rate law as JSON."""

from levtool.lab.fitting.result import LawFit
from levtool.writers.records import Record, pick


def fit_record(fit: LawFit) -> Record:
    record = pick(fit, "law", "expression", "good")
    record["reactor"] = fit.study.reactor
    record["parameters"] = {
        name: pick(parameter, "value", "se", "low", "high", "unit", "fixed")
        for name, parameter in fit.parameters.items()
    }
    record |= pick(fit, "free", "covariance", "degrees_of_freedom", "k_at", "scatter")
    record["ranking"] = [pick(ranked, "law", "aicc", "weight", "good") for ranked in fit.ranking]
    record["units"] = {"k_at": "K"}
    record["notes"] = fit.notes
    return record
