"""Results as JSON. Numbers are plain and unrounded, and every object names their units."""

import json
import math
from dataclasses import asdict
from typing import Any

import numpy as np

from levtool.curves.feed import Feed
from levtool.curves.table import RATE, RateTable
from levtool.formats import FORMAT
from levtool.homework.example import Example
from levtool.homework.gradebook import Gradebook
from levtool.homework.homework import Assignment
from levtool.homework.marking import Marking
from levtool.kinetics.lab import LabTable
from levtool.kinetics.rate_law import LawTable
from levtool.reactors.comparison import Comparison
from levtool.reactors.design import DETAILS, Design
from levtool.reactors.residence import ResidenceTimes
from levtool.reactors.sized import SizedStage
from levtool.reactors.transient import Transient

Record = dict[str, Any]
_STAGE_KEYS = (
    "kind",
    "x_in",
    "x_out",
    "size",
    "low",
    "high",
    "x_low",
    "x_high",
    "steady_states",
    "stable",
    *DETAILS,
)


def json_text(record: Record) -> str:
    def plain(value: Any) -> Any:
        if isinstance(value, dict):
            return {key: plain(each) for key, each in value.items()}
        if isinstance(value, list | tuple | np.ndarray):
            return [plain(each) for each in value]
        value = value.item() if isinstance(value, np.generic) else value
        return None if isinstance(value, float) and not math.isfinite(value) else value

    return json.dumps(plain({"format": FORMAT, **record}), indent=2) + "\n"


def _pick(source: object, *names: str) -> Record:
    return {name: getattr(source, name) for name in names}


def _feed(feed: Feed) -> Record:
    stated = feed.stated()
    units = {name: value.unit and str(value.unit) for name, value in stated.items() if name != "epsilon"}
    return {name: value.value for name, value in stated.items()} | {"units": units}


def _stage(stage: SizedStage) -> Record:
    record = {name: value for name, value in _pick(stage, *_STAGE_KEYS).items() if value is not None}
    if stage.branches:
        record["branches"] = [
            _pick(branch, "fraction", "x_out") | {"stages": list(map(_stage, branch.stages))}
            for branch in stage.branches
        ]
    return record


def design_record(design: Design) -> Record:
    record = _pick(design, "unit", "total", "total_low", "total_high", "next_x", "notes") | {
        "title": design.problem.title,
        "method": asdict(design.method),
        "feed": _feed(design.plant.feed),
        "units": {name: unit for name, unit in design.detail_units().items() if unit},
        "stages": list(map(_stage, design.stages)),
        "by_hand": {
            rule: {
                "total": sum(each.size for each in stages),
                "stages": [_pick(each, "x_out", "size") for each in stages],
            }
            for rule, stages in design.by_hand.items()
        },
    }
    if design.baselines or design.runners_up:
        record["baselines"] = {kind: asdict(each) for kind, each in design.baselines.items()}
        record["runners_up"] = list(map(asdict, design.runners_up))
    return record


def comparison_record(comparison: Comparison) -> Record:
    return _pick(comparison, "unit", "x_out", "cstr", "pfr", "ratio", "notes") | {
        "pfr_low": comparison.tube.low,
        "pfr_high": comparison.tube.high,
        "method": asdict(comparison.problem.method),
        "feed": _feed(comparison.plant.feed),
        "tanks": list(map(asdict, comparison.tanks)),
    }


def table_record(table: RateTable) -> Record:
    value = "rate" if table.quantity == RATE else "fa0_over_rate"
    x = table.run_x if isinstance(table, LabTable) else table.x
    columns = {"x": x, "ca": table.ca, value: table.values, "sd": table.sd}
    blank = [None] * len(table.values)
    rows = zip(*(blank if values is None else values.tolist() for values in columns.values()), strict=True)
    origin = table.origin
    return {
        "units": {"ca": table.ca_unit and str(table.ca_unit), value: table.unit, "sd": table.unit},
        "feed": _feed(table.feed),
        "rows": [dict(zip(columns, row, strict=True)) for row in rows],
        **_pick(origin, "sheet", "range", "skipped"),
        "columns": [dict(zip(("place", "header", "role"), column, strict=True)) for column in origin.columns],
        "notes": table.notes,
    }


def lab_record(table: LabTable) -> Record:
    return table_record(table) | {"fit": table.fit and asdict(table.fit)}


def law_record(table: LawTable) -> Record:
    balance = table.stoichiometry
    record = {
        key: value for key, value in table_record(table).items() if key in ("units", "feed", "rows", "notes")
    }
    species = [asdict(each) for each in balance.species] if balance else []
    return (
        _pick(table, "reaction", "limiting", "epsilon", "equilibrium")
        | {"delta": balance and balance.delta, "species": species}
        | record
    )


def transient_record(run: Transient) -> Record:
    steady = {"ca": run.steady_ca, "conversion": run.steady_conversion, "time_to_99": run.time_to_99}
    return _pick(run, "mode", "time", "ca", "volume", "conversion", "units", "notes") | {
        "final": {name: getattr(run, name)[-1] for name in ("ca", "volume", "conversion")},
        "steady": None if run.steady_ca is None else steady,
    }


def residence_record(times: ResidenceTimes) -> Record:
    powers = {"time": 1, "mean": 1, "variance": 2, "e": -1}
    names = ("mean", "variance", "tanks", "conversion", "conversion_low", "conversion_high", "cstr", "pfr")
    units = {name: times.time_unit and str(times.time_unit**power) for name, power in powers.items()}
    return _pick(times, *names, "time", "e", "f", "notes") | {"units": units}


def marking_record(marking: Marking) -> Record:
    return _pick(marking, "id", "score", "max_score", "pending", "notes") | {
        "answers": [dict(vars(each)) for each in marking.answers]
    }


def gradebook_record(book: Gradebook) -> Record:
    return _pick(book, "review", "notes") | {
        "students": list(map(marking_record, book.students)),
        "slips": [{"slip": slip, "name": name, "count": count} for slip, name, count in book.slips()],
        "parts": [{"name": name, "max_score": marks, "mean": mean} for name, marks, mean, _ in book.parts()],
    }


def assignment_record(assignment: Assignment) -> Record:
    units = {each.name: each.unit and str(each.unit) for each in assignment.students[0].key.questions}
    students = [_pick(each, "id", "values", "answers") for each in assignment.students]
    return {"units": units, "students": students, "notes": assignment.notes}


def example_record(example: Example) -> Record:
    return _pick(example, "name", "title", "source", "notes") | {
        "answers": list(map(asdict, example.answers))
    }


def gradescope_record(marking: Marking) -> Record:
    tests = [
        {
            "name": each.name,
            "score": each.score,
            "max_score": each.max_score,
            "output": each.feedback,
            "visibility": "visible" if marking.hints else "after_published",
        }
        for each in marking.answers
    ]
    unread = "Some answers could not be read. Correct them and hand in again, or tell your instructor."
    return {"output": unread if marking.pending else "", "tests": tests}
