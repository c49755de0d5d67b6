"""Designs, comparisons and rate tables as JSON."""

from collections.abc import Sequence
from dataclasses import asdict

from levtool.curves import Array
from levtool.curves.table import RATE, RateTable
from levtool.reactors.basis import DesignBasis
from levtool.reactors.comparison import Comparison
from levtool.reactors.design import DETAILS, Design
from levtool.reactors.problem import Problem
from levtool.reactors.sized import SizedStage
from levtool.units.unit import unit_text
from levtool.writers.records import Record, feed_record, pick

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


def _stage(stage: SizedStage) -> Record:
    record = {name: value for name, value in pick(stage, *_STAGE_KEYS).items() if value is not None}
    if stage.branches:
        record["branches"] = [
            pick(branch, "fraction", "x_out") | {"stages": list(map(_stage, branch.stages))}
            for branch in stage.branches
        ]
    return record


def _by_hand(stages: Sequence[SizedStage]) -> Record:
    return {
        "total": sum(stage.size for stage in stages),
        "stages": [pick(stage, "x_out", "size") for stage in stages],
    }


def design_record(design: Design) -> Record:
    record = pick(design, "unit", "total", "total_low", "total_high", "next_x", "notes") | {
        "title": design.problem.title,
        "method": asdict(design.method),
        "feed": feed_record(design.basis.feed),
        "units": {name: unit for name, unit in design.detail_units().items() if unit},
        "stages": list(map(_stage, design.stages)),
        "by_hand": {rule: _by_hand(stages) for rule, stages in design.by_hand.items()},
    }
    if design.baselines or design.runners_up:
        record["baselines"] = {kind: asdict(each) for kind, each in design.baselines.items()}
        record["runners_up"] = list(map(asdict, design.runners_up))
    if design.problem.found_feed:
        unit = feed_record(design.basis.feed)["units"]["fa0"]
        units = {"fa0_low": unit, "fa0_high": unit}
        record["found_feed"] = asdict(design.problem.found_feed) | {"units": units}
    return record | _law(design.problem, design.basis)


def _law(problem: Problem, basis: DesignBasis) -> Record:
    """The rate law behind the sizes, under the key "law"; nothing for a table."""
    mixture = basis.mixture
    if mixture is None:
        return {}
    law = pick(problem.table, "reaction", "law", "limiting") | pick(mixture, "temperature", "adiabatic")
    law["text"] = law.pop("law")
    return {"law": law | {"units": {"rate": problem.table.unit, "temperature": "K"}}}


def comparison_record(comparison: Comparison) -> Record:
    return pick(comparison, "unit", "x_out", "cstr", "pfr", "ratio", "notes") | {
        "title": comparison.problem.title,
        "pfr_low": comparison.tube.low,
        "pfr_high": comparison.tube.high,
        "method": asdict(comparison.problem.method),
        "feed": feed_record(comparison.basis.feed),
        "tanks": list(map(asdict, comparison.tanks)),
        **_law(comparison.problem, comparison.basis),
    }


def table_record(table: RateTable, x: Array | None = None) -> Record:
    """`x` stands in for the table's own conversions."""
    value = "rate" if table.quantity == RATE else "fa0_over_rate"
    if x is None:
        x = table.x
    columns = {"x": x, "ca": table.ca, value: table.values, "sd": table.sd}
    rows = [dict.fromkeys(columns) for _ in table.values]
    for key, values in columns.items():
        if values is not None:
            for row, number in zip(rows, values.tolist(), strict=True):
                row[key] = number
    origin = table.origin
    return {
        "units": {"ca": unit_text(table.ca_unit), value: table.unit, "sd": table.unit},
        "feed": feed_record(table.feed),
        "also_depends_on": table.also_depends_on,
        "exact": table.exact and not table.from_fit,
        "rows": rows,
        **pick(origin, "sheet", "range", "skipped"),
        "columns": [
            {"place": place, "header": header, "role": role} for place, header, role in origin.columns
        ],
        "notes": table.notes,
    }
