"""Laboratory runs, rate laws, unsteady tanks and tracer tests as JSON."""

from dataclasses import asdict

import numpy as np

from levtool.kinetics.rate_law import LawTable
from levtool.kinetics.typed_law import TypedLaw
from levtool.lab.rates import LabTable
from levtool.units.unit import unit_text
from levtool.vessels.residence import ResidenceTimes
from levtool.vessels.transient import Transient
from levtool.writers.records import Record, pick
from levtool.writers.records.sizing import table_record


def lab_record(table: LabTable) -> Record:
    record = table_record(table, table.run_x)
    record["fit"] = None
    if table.fit is not None:
        record["fit"] = asdict(table.fit)
    return record


def law_record(table: LawTable) -> Record:
    record = pick(table, "reaction", "limiting", "epsilon", "equilibrium", "also_depends_on")
    record["exact"] = table.exact and not table.from_fit
    record["delta"] = None
    record["species"] = []
    if table.stoichiometry is not None:
        record["delta"] = table.stoichiometry.delta
        record["species"] = [asdict(species) for species in table.stoichiometry.species]
    for key, value in table_record(table).items():
        if key in ("units", "feed", "rows", "notes"):
            record[key] = value
    mixture = table.mixture
    if mixture is None:
        return record
    if isinstance(mixture.law, TypedLaw):
        record["expression"] = mixture.law.expression.text
        record["set"] = dict(mixture.law.constants)
        record["law_units"] = mixture.law.units
    if mixture.adiabatic:
        record["adiabatic"] = True
        record["units"]["temperature"] = "K"
        for row in record["rows"]:
            row["temperature"] = float(np.asarray(mixture.adiabatic_line(row["x"])))
    return record


def transient_record(run: Transient) -> Record:
    record = pick(run, "mode", "time", "ca", "volume", "conversion", "units", "notes")
    record["final"] = {"ca": run.ca[-1], "volume": run.volume[-1], "conversion": run.conversion[-1]}
    record["steady"] = None
    if run.steady_ca is not None:
        record["steady"] = {
            "ca": run.steady_ca,
            "conversion": run.steady_conversion,
            "time_to_99": run.time_to_99,
        }
    return record


def residence_record(times: ResidenceTimes) -> Record:
    record = pick(times, "mean", "variance", "tanks")
    record |= pick(times, "conversion", "conversion_low", "conversion_high", "cstr", "pfr")
    record |= pick(times, "rule", "start", "baseline", "drift", "noise")
    record["tail_from"] = times.response.tail_from
    record |= pick(times, "time", "e", "f", "notes")
    drift_unit = None
    if times.reading_unit and times.unit:
        drift_unit = f"({times.reading_unit})/{times.unit}"
    record["units"] = {
        "time": times.unit_to_power(1),
        "start": times.unit_to_power(1),
        "tail_from": times.unit_to_power(1),
        "mean": times.unit_to_power(1),
        "variance": times.unit_to_power(2),
        "e": times.unit_to_power(-1),
        "baseline": unit_text(times.reading_unit),
        "drift": drift_unit,
        "noise": unit_text(times.reading_unit),
    }
    return record
