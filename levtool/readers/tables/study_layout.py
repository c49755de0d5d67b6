"""Which columns of a table make up each run."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from levtool.errors import LevtoolError, error_context
from levtool.lab.studies.samples import READINGS, TIME, Variable
from levtool.readers.cells.grid import MAX_COLUMNS, NUMERIC
from levtool.readers.tables.blocks import Block, kind_at
from levtool.readers.tables.clocks import is_clock, is_dates
from levtool.readers.tables.columns import read_column
from levtool.readers.tables.hints import suggestion
from levtool.readers.tables.study_conditions import Conditions, split_off_conditions
from levtool.readers.tables.study_headers import OTHER, RUN, Meaning, meaning_of
from levtool.units.numbers import listing

_IN_A_UNIT = re.compile(r"^(.+) in ([^\s()\[\]]+)$")


@dataclass(frozen=True)
class Wanted:
    """What the user's options say about the file's columns."""

    reactor: str | None
    species: Sequence[str]  # of the reaction, from the first reactant on; none if it is not given
    signal: bool  # the readings are a signal, whatever their header

    @property
    def first_reactant(self) -> str:
        return self.species[0] if self.species else "A"


@dataclass(frozen=True)
class Field:
    """A column, with what its header says."""

    index: int
    text: str
    meaning: Meaning
    conditions: Conditions

    @property
    def variable(self) -> Variable | None:
        return self.meaning.variable

    @property
    def label(self) -> str:
        """What it shares with the other columns of its run."""
        stated = [f"{name} = {value}" for name, value in self.conditions.items()]
        return ", ".join(filter(None, [self.meaning.label, *stated]))

    def holds(self, *quantities: str) -> bool:
        return self.variable is not None and self.variable.quantity in quantities

    def read_as(self, variable: Variable | None) -> "Field":
        return replace(self, meaning=replace(self.meaning, variable=variable))


Run = dict[Variable, Field]


def fields_of(block: Block, species: Sequence[str]) -> list[Field]:
    fields = []
    units_follow_in = _units_follow_in(block)
    for index, header in block.headers.items():
        text = header.text
        if units_follow_in and (header.unit or header.percent):
            text = _IN_A_UNIT.sub(r"\1 (\2)", text)
        with error_context(f'{block.grid.title}, header "{header.text}"'):
            rest, conditions = split_off_conditions(text, species, is_label=True)
        field = Field(index, header.text, meaning_of(rest, species), conditions)
        if is_clock(block, index):
            field = field.read_as(TIME)
        elif field.variable not in (None, RUN) and not has_numbers(block, index):
            field = field.read_as(None)
        fields.append(field)
    fields = _with_outlets_marked_o(_with_c_as_a_species(block, fields, species))
    # Clock times give way to numbers, and a mean or a model's values to what was measured.
    second_best = {
        field.index for field in fields if field.meaning.worked_out or is_clock(block, field.index)
    }
    best = {field.variable for field in fields if field.index not in second_best}
    return [
        field.read_as(OTHER) if field.index in second_best and field.variable in best else field
        for field in fields
    ]


def _units_follow_in(block: Block) -> bool:
    """Beside "t in min", the header "CA in mol/L" gives a unit. Otherwise it names the inlet."""
    times = [header for header in block.headers.values() if header.role in ("time", "tau") and header.unit]
    return any(_IN_A_UNIT.match(header.text) for header in times)


def has_numbers(block: Block, index: int) -> bool:
    looks_numeric = any(kind_at(block.grid.shapes[row], index) == NUMERIC for row in block.rows)
    return looks_numeric and not is_dates(block, index)


def _with_c_as_a_species(block: Block, fields: list[Field], species: Sequence[str]) -> list[Field]:
    """Beside a column of A, "C" is a species, and a concentration of something else is not A's.

    "C" is a species too if the reaction has one of that name, and the column rises.
    """
    named = {each.variable for each in fields if not each.meaning.unnamed_species}
    result = []
    for field in fields:
        variable = field.variable
        if variable and variable.species and field.meaning.unnamed_species:
            is_c = bool(re.match(r"C(?![A-Za-z])", field.meaning.header.text))
            if is_c and (variable in named or ("C" in species[1:] and _rises(block, field.index))):
                field = field.read_as(Variable(variable.quantity, "C"))
            elif variable in named:
                field = field.read_as(OTHER)
        result.append(field)
    return result


def _rises(block: Block, index: int) -> bool:
    """Whether a column starts near zero, as a product's does."""
    try:
        values = read_column(block, index, None).values
    except LevtoolError:
        return False  # it is refused when it is read
    return bool(values[0] < np.nanmax(values) / 2 and values[0] == np.nanmin(values))


def _with_outlets_marked_o(fields: list[Field]) -> list[Field]:
    """CAo is the feed, but beside CAi it is the outlet."""
    endings = {}
    for field in fields:
        if field.holds("c0") and (found := re.match(r"[^\s(]*([io])(?![^\s(])", field.meaning.header.text)):
            endings[field.variable, found[1]] = field.index
    result = []
    for field in fields:
        variable = field.variable
        is_outlet = endings.get((variable, "o")) == field.index and (variable, "i") in endings
        result.append(field.read_as(Variable("c", variable.species)) if variable and is_outlet else field)
    return result


def runs_side_by_side(block: Block, fields: list[Field]) -> list[Run]:
    """The columns of each run. A reading that has several columns shows that there are several runs."""
    by_variable: dict[Variable, list[Field]] = defaultdict(list)
    for field in fields:
        if field.variable and field.variable.quantity != "other":
            by_variable[field.variable].append(field)
    readings = [own for name, own in by_variable.items() if name.quantity in (*READINGS, "pressure")]
    leaders = max(readings, key=len, default=[])
    if len(leaders) < 2 or _are_one_run_in_several_units(leaders):
        return [{name: _the_one(block, own) for name, own in by_variable.items()}]
    _require_one_species(block, leaders)
    runs = []
    for rank, leader in enumerate(leaders):
        run = {}
        for name, own in by_variable.items():
            if partner := _partner(own, leader, rank if len(own) == len(leaders) else None):
                run[name] = partner
        runs.append(run)
    return runs


def spans_of(runs: list[Run]) -> list[range]:
    """The columns of the sheet that each run stands in. The last goes on to the right without end."""
    if len(runs) == 1:
        return [range(MAX_COLUMNS)]
    uses = Counter(field.index for run in runs for field in run.values())
    lefts = [min(field.index for field in run.values() if uses[field.index] == 1) for run in runs]
    return [range(left, min((each for each in lefts if each > left), default=MAX_COLUMNS)) for left in lefts]


def _require_one_species(block: Block, leaders: list[Field]) -> None:
    """Columns such as "glucose (g/L)" and "ethanol (g/L)" are not two runs."""
    names = {field.meaning.header.text for field in leaders}
    if len(names) > 1 and all(field.meaning.unnamed_species for field in leaders):
        titles = [f'"{field.text}"' for field in leaders]
        raise LevtoolError(
            f"{block.grid.title} has several concentrations, and does not say which is the reactant's: "
            f"{listing(titles)}. Name the species in `reaction`, or choose one with `x_column`."
        )


def _are_one_run_in_several_units(fields: list[Field]) -> bool:
    units = {(field.meaning.header.unit, field.meaning.header.percent) for field in fields}
    return len(units) == len(fields) and len({field.label for field in fields}) == 1


def _the_one(block: Block, fields: list[Field]) -> Field:
    """Of several columns of one variable: the one that the user named, or the first of its units."""
    fields = [field for field in fields if field.index in block.renamed] or fields
    if len(fields) == 1 or fields[0].variable == RUN or _are_one_run_in_several_units(fields):
        return fields[0]
    titles = [f'"{field.text}"' for field in fields]
    raise LevtoolError(
        f"{block.grid.title} has several columns of {fields[0].variable}: {listing(titles)}. "
        f"Choose one by naming it, like {suggestion('column', block, fields[0].index, fields[0].text)}."
    )


def _partner(candidates: list[Field], leader: Field, rank: int | None) -> Field | None:
    """Of the columns of one variable, that which belongs to the same run as the `leader`."""
    if leader in candidates:
        return leader
    same_label = [field for field in candidates if field.label and field.label == leader.label]
    if len(same_label) == 1:
        return same_label[0]
    if rank is not None:
        return candidates[rank]
    shared = [field for field in candidates if not field.label or not leader.label]
    if len(candidates) == 1 and candidates[0].variable and candidates[0].variable.quantity not in READINGS:
        return candidates[0]
    on_the_left = [field for field in shared if field.index < leader.index]
    return on_the_left[-1] if on_the_left else None
