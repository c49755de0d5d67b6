"""Laboratory runs, rate laws, unsteady tanks and tracer tests as JSON."""

from dataclasses import asdict

from levtool.kinetics.rate_law import LawTable
from levtool.lab.rates import LabTable
from levtool.vessels.residence import ResidenceTimes
from levtool.vessels.transient import Transient
from levtool.writers.records import Record, pick
from levtool.writers.records.sizing import table_record


def lab_record(table: LabTable) -> Record:
    return table_record(table, table.run_x) | {"fit": table.fit and asdict(table.fit)}


def law_record(table: LawTable) -> Record:
    balance = table.stoichiometry
    record = {
        key: value for key, value in table_record(table).items() if key in ("units", "feed", "rows", "notes")
    }
    species = [asdict(each) for each in balance.species] if balance else []
    return (
        pick(table, "reaction", "limiting", "epsilon", "equilibrium", "also_depends_on", "exact")
        | {"delta": balance and balance.delta, "species": species}
        | record
    )


def transient_record(run: Transient) -> Record:
    steady = {"ca": run.steady_ca, "conversion": run.steady_conversion, "time_to_99": run.time_to_99}
    return pick(run, "mode", "time", "ca", "volume", "conversion", "units", "notes") | {
        "final": {name: getattr(run, name)[-1] for name in ("ca", "volume", "conversion")},
        "steady": None if run.steady_ca is None else steady,
    }


def residence_record(times: ResidenceTimes) -> Record:
    powers = {"time": 1, "mean": 1, "variance": 2, "e": -1}
    names = ("mean", "variance", "tanks", "conversion", "conversion_low", "conversion_high", "cstr", "pfr")
    units = {name: times.time_unit and str(times.time_unit**power) for name, power in powers.items()}
    return pick(times, *names, "time", "e", "f", "notes") | {"units": units}
