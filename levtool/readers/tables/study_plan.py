"""A table that gives each run's conditions, apart from the tables of its readings."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from levtool.errors import LevtoolError
from levtool.lab.conversion import Series
from levtool.lab.studies.samples import FEEDS, Variable
from levtool.readers.cells.grid import Grid
from levtool.readers.tables.blocks import Block
from levtool.readers.tables.found import FoundTable
from levtool.readers.tables.hints import Hints
from levtool.readers.tables.search import find_tables
from levtool.readers.tables.study_headers import RUN
from levtool.readers.tables.study_layout import Field, Wanted, fields_of
from levtool.readers.tables.study_readings import holds_runs
from levtool.readers.tables.study_values import series_of

_CONDITIONS = (*FEEDS, "temperature", "pressure", "epsilon", "volume", "mass", "v0")


@dataclass(frozen=True)
class Plan:
    table: FoundTable | None = None
    rows: dict[str, int] = field(default_factory=dict)  # by the `_key` of the run's name
    columns: dict[Variable, Series] = field(default_factory=dict)

    def columns_for(self, labels: Sequence[str]) -> dict[Variable, Series]:
        """The conditions of the run that each label names, or NaN. There are none if no label is known."""
        own = {label: self.rows.get(_key(label), -1) for label in set(labels)}
        rows = np.array([own[label] for label in labels])
        if np.all(rows < 0):
            return {}
        return {
            name: Series(np.where(rows < 0, np.nan, column.values[rows]), column.unit, column.title)
            for name, column in self.columns.items()
        }


def find_plan(grids: Sequence[Grid], hints: Hints, wanted: Wanted, notes: list[str]) -> Plan:
    """The one table with a row for each run, some conditions, and no readings."""

    def fits(block: Block) -> bool:
        fields = fields_of(block, wanted.species) if block.header_rows else []
        runs = [each for each in fields if each.variable == RUN]
        if not runs or not _conditions(fields) or holds_runs(block, Hints(), wanted):
            return False
        return len(block.distinct_texts(runs[0].index)) == len(block.rows)

    try:
        tables = find_tables(grids, Hints(decimal=hints.decimal), fits, "")
    except LevtoolError:
        return Plan()
    if len(tables) > 1 or not fits(tables[0].block):
        return Plan()
    table, block = tables[0], tables[0].block
    fields = fields_of(block, wanted.species)
    index = next(each.index for each in fields if each.variable == RUN)
    labels = [block.grid.text(row, index) for row in block.rows]
    columns = {
        each.variable: series_of(table, each, labels, notes) for each in _conditions(fields) if each.variable
    }
    return Plan(table, {_key(label): row for row, label in enumerate(labels)}, columns)


def _conditions(fields: list[Field]) -> list[Field]:
    variables = [each.variable for each in fields]
    return [each for each in fields if each.holds(*_CONDITIONS) and variables.count(each.variable) == 1]


def _key(label: str) -> str:
    """One spelling for "Run 03", "run3" and "3"."""
    return re.sub(r"^(?:run|exp[a-z]*|trial|batch)?0*(?=.)", "", re.sub(r"[\W_]", "", label.lower()))
