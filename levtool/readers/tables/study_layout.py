"""Which columns of a table make up each run, and the conditions that are written around them."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace

from levtool.errors import LevtoolError, error_context
from levtool.lab.studies.samples import READINGS, SIGNAL, TIME, Variable
from levtool.readers.cells.grid import NUMERIC, TEXT, Grid, is_number
from levtool.readers.tables.blocks import Block, kind_at
from levtool.readers.tables.clocks import is_clock
from levtool.readers.tables.found import FoundTable
from levtool.readers.tables.hints import suggestion
from levtool.readers.tables.study_conditions import Conditions, agree, split_off_conditions
from levtool.readers.tables.study_headers import RUN, Meaning, meaning_of
from levtool.units.numbers import listing

_MOST_LINES = 200  # of text around a table, that are searched for conditions
_LONGEST_LINE = 300  # characters
_SIGNAL_NAME = re.compile(r"(?i)abs|signal|conduct|intens|fluor|area|\bOD|\bA ?\d{3}|rotation|κ|leitf|extin")


@dataclass(frozen=True)
class Wanted:
    """What the user's options say about the file's columns."""

    reactor: str | None
    species: Sequence[str]  # of the reaction, from the first reactant on; none if it is not given
    signal: bool  # the readings are a signal, whatever their header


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

    def read_as(self, variable: Variable | None) -> "Field":
        return replace(self, meaning=replace(self.meaning, variable=variable))


def fields_of(block: Block, species: Sequence[str]) -> list[Field]:
    fields = []
    for index, header in block.headers.items():
        with error_context(f'{block.grid.title}, header "{header.text}"'):
            rest, conditions = split_off_conditions(header.text, species, is_label=True)
        field = Field(index, header.text, meaning_of(rest, species), conditions)
        if is_clock(block, index):
            field = field.read_as(TIME)
        elif field.variable not in (None, RUN) and not has_numbers(block, index):
            field = field.read_as(None)
        fields.append(field)
    fields = _with_c_as_a_species(fields, species)
    # Clock times give way to numbers, and a mean or a model's values to what was measured.
    second_best = {
        field.index for field in fields if field.meaning.worked_out or is_clock(block, field.index)
    }
    best = {field.variable for field in fields if field.index not in second_best}
    return [
        field.read_as(Variable("other")) if field.index in second_best and field.variable in best else field
        for field in fields
    ]


def has_numbers(block: Block, index: int) -> bool:
    return any(kind_at(block.grid.shapes[row], index) == NUMERIC for row in block.rows)


def _with_c_as_a_species(fields: list[Field], species: Sequence[str]) -> list[Field]:
    """Beside a column of A, "C" and "P" are species, and a concentration of something else is not A's."""
    named = {each.variable for each in fields if not each.meaning.unnamed_species}
    result = []
    for field in fields:
        variable = field.variable
        if variable and field.meaning.unnamed_species and variable in named:
            letter = re.match(r"([CP])(?![A-Za-z])", field.meaning.header.text)
            field = field.read_as(Variable(variable.quantity, letter[1]) if letter else Variable("other"))
        result.append(field)
    return result


def with_signals(block: Block, fields: list[Field]) -> list[Field]:
    """The columns of numbers without a meaning are signals: those named like one, if there are any."""
    free = []
    for field in fields:
        change = field.meaning.header.change
        is_function = change is not None and not change.linear and not _SIGNAL_NAME.match(field.text)
        first_cells = [block.grid.text(row, field.index) for row in block.rows[:3]]
        numbers_the_rows = field is fields[0] and first_cells in (["1", "2", "3"], ["0", "1", "2"])
        is_scatter = field.meaning.header.role in ("sd", "shared")
        is_spare = is_function or numbers_the_rows or is_scatter or re.search(r"(?i)blank", field.text)
        if field.variable is None and has_numbers(block, field.index) and not is_spare:
            free.append(field)
    likely = [field for field in free if _SIGNAL_NAME.search(field.text)]
    chosen = likely or [field for field in free if field.label] or free
    names = {field.meaning.header.text for field in chosen}
    are_wells = all(re.fullmatch(r"[A-P]\d\d?", name) for name in names)
    if len(names) > 1 and not are_wells:
        titles = [f'"{field.text}"' for field in chosen]
        raise LevtoolError(
            f"{block.grid.title} has several columns that could be the readings: {listing(titles)}. "
            'Choose one with `x_column`, or name them as runs, like "Abs run 1" and "Abs run 2".'
        )
    return [field.read_as(SIGNAL) if field in chosen else field for field in fields]


def runs_side_by_side(block: Block, fields: list[Field]) -> list[dict[Variable, Field]]:
    """The columns of each run. A reading that has several columns shows that there are several runs."""
    by_variable: dict[Variable, list[Field]] = defaultdict(list)
    for field in fields:
        if field.variable and field.variable.quantity != "other":
            by_variable[field.variable].append(field)
    readings = [own for name, own in by_variable.items() if name.quantity in (*READINGS, "pressure")]
    leaders = max(readings, key=len, default=[])
    if len(leaders) < 2 or _are_one_run_in_several_units(leaders):
        return [{name: _the_one(block, own) for name, own in by_variable.items()}]
    runs = []
    for rank, leader in enumerate(leaders):
        run = {}
        for name, own in by_variable.items():
            if partner := _partner(own, leader, rank if len(own) == len(leaders) else None):
                run[name] = partner
        runs.append(run)
    return runs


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


def conditions_around(
    table: FoundTable, tables: Sequence[FoundTable], species: Sequence[str], notes: list[str]
) -> Conditions:
    """What the sheet's name and the text outside the tables say of this one. The nearer statement holds."""
    sheet, block = table.sheet, table.block
    with error_context(sheet.title):
        _, conditions = split_off_conditions(sheet.sheet or "", species, is_label=True)
    blocks = [each.block for each in tables if each.sheet is sheet]
    if block.grid.across:
        rows = [row for row in range(len(sheet.rows)) if row not in block.columns]
        return conditions | _stated_in(sheet, rows, range(max(map(len, sheet.rows))), [], species, notes)
    width = max(map(len, sheet.rows))
    if len(blocks) == 1:
        return conditions | _stated_in(sheet, range(len(sheet.rows)), range(width), blocks, species, notes)

    lefts = sorted({each.columns.start for each in blocks})
    left = 0 if block.columns.start == lefts[0] else block.columns.start
    right = min((each for each in lefts if each >= block.columns.stop), default=width)
    above = [
        each.rows[-1] for each in blocks if each.rows[-1] < _top(block) and left <= each.columns.start < right
    ]
    own_rows = range(max(above, default=-1) + 1, block.rows[-1] + 1)
    # What stands at the head of the sheet holds for every table that does not say otherwise.
    head = range(min(map(_top, blocks)))
    conditions |= _stated_in(sheet, head, range(width), blocks, species, [])
    return conditions | _stated_in(sheet, own_rows, range(left, right), blocks, species, notes)


def _top(block: Block) -> int:
    return (block.header_rows or block.rows)[0]


def _stated_in(
    sheet: Grid,
    rows: Sequence[int],
    columns: range,
    blocks: Sequence[Block],
    species: Sequence[str],
    notes: list[str],
) -> Conditions:
    """The conditions in these cells, outside the tables. One that is stated in two ways is not used."""
    conditions: Conditions = {}
    unclear = set()
    for row in [row for row in rows if TEXT in sheet.shapes[row]][:_MOST_LINES]:
        inside = [each for each in blocks if _top(each) <= row <= each.rows[-1]]
        # A statement that was cleared from a table's header is still outside it.
        outside = [
            column
            for column in columns
            if not any(column in each.columns and each.grid.cell(row, column) is not None for each in inside)
        ]
        for line in _statements_on(sheet, row, outside):
            try:
                _, stated = split_off_conditions(line[:_LONGEST_LINE], species, is_label=False)
            except LevtoolError:
                continue  # a title that lists the conditions of all the runs
            for name, value in stated.items():
                if not agree(conditions.setdefault(name, value), value):
                    unclear.add(name)
    for name in unclear:
        notes.append(f"Warning: {sheet.title} states several values of {name}, so none of them is used.")
    return {name: value for name, value in conditions.items() if name not in unclear}


def _statements_on(sheet: Grid, row: int, columns: Sequence[int]) -> list[str]:
    """The text of a row, with cells like `T | 25 | °C` joined as "T = 25 °C"."""
    lines: list[str] = []
    after_number = False
    for column in columns:
        text = sheet.text(row, column)
        if text in ("", "=", ":"):
            continue
        is_value = is_number(sheet.cell(row, column))
        is_split_decimal = sheet.delimiter == "," and lines and re.search(r"[=:] ?-?\d+$", lines[-1])
        if is_split_decimal and not after_number and re.match(r"\d+( |$)", text):
            lines[-1] += "," + text
        elif is_value and lines and not re.search(r"[=:] ?-?[\d.]", lines[-1]):
            lines[-1] = f"{lines[-1].rstrip('=: ')} = {text}"
        elif lines and re.search(r"= ?-?[\d.,eE+-]+$", lines[-1]) and _is_only_a_unit(text):
            lines[-1] += " " + text
        else:
            lines.append(text)
        after_number = is_value
    return lines


def _is_only_a_unit(text: str) -> bool:
    return text in ("C", "K", "F", "%") or is_number(f"1 {text.strip('()[]')}")
