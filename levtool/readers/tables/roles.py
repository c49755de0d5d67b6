"""Which column of a rate table is which, and doubts about those that no header names."""

import numpy as np

from levtool.curves.table import RateTable
from levtool.errors import LevtoolError
from levtool.readers.tables.blocks import Block
from levtool.readers.tables.hints import Hints, column_named, no_such_column, offer, one_of
from levtool.units.quantity import RateUnit, described
from levtool.units.unit import Unit

# The columns that give the rate, in order of preference.
VALUES = {"rate": "-rA", "inverse": "1/(-rA)", "levenspiel": "FA0/(-rA)"}
_AXES = {"x": "X", "ca": "C_A"}
_EXAMPLES = {"x": "X", "ca": "CA (mol/L)", "rate": "-rA (mol/L/s)"}
_EXAMPLES |= {"inverse": "1/-rA (L s/mol)", "levenspiel": "FA0/-rA (L)"}


def is_rate_table(block: Block, hints: Hints) -> bool:
    axis = column_named(block, hints.x_column) is not None if hints.x_column else block.with_role(*_AXES)
    value = (
        column_named(block, hints.rate_column) is not None if hints.rate_column else block.with_role(*VALUES)
    )
    pair = len(block.headers) == 2 and not block.grid.across and (hints.x_column or hints.rate_column)
    if pair and not (hints.x_column and hints.rate_column):
        return bool(axis if hints.x_column else value)
    return bool(axis and value)


def roles_in(block: Block, hints: Hints, notes: list[str]) -> dict[str, int]:
    """The column for each role that the table fills."""
    roles = _pointed_at(block, hints)
    free = [index for index in block.headers if index not in roles.values()]
    if not hints.x_column:
        roles |= _axes(block, free)
    if not hints.rate_column:
        roles |= _values(block, free)
    spare = [index for index in block.headers if index not in roles.values()]
    if not roles:
        notes.append("The table has no header, so its two columns are read as X and -rA.")
    for choices in (_AXES, VALUES):
        if not roles.keys() & choices.keys():
            if not spare:
                raise LevtoolError(f"{block.grid.title} needs a column of X or C_A, and one of rates.")
            index = spare.pop(0)
            roles[_role_among(block, index, choices)] = index
    for role, index in roles.items():
        if role != "ca" or "x" not in roles:
            _refuse_another_quantity(block, index, role)
    return roles


def unit_for(unit: Unit | None, role: str) -> RateUnit | Unit | None:
    """The unit of the table's values, if `unit` suits a column with this role."""
    if unit is None:
        return None
    if role == "levenspiel":
        return unit if unit.kind in ("volume", "mass") else None
    return RateUnit.of(unit if role == "rate" else unit**-1)


def rising_rate_notes(block: Block, roles: dict[str, int], table: RateTable) -> list[str]:
    """A rate that only rises as A is used up is rare. A reciprocal does so, as does a rate against C_A."""
    axis_role = "x" if "x" in roles else "ca"
    if "rate" not in roles:
        return []
    doubts = []
    if block.headers[roles["rate"]].role != "rate":
        flags = (offer("--column", block, roles["rate"], _EXAMPLES[role]) for role in reversed(VALUES))
        height, inverse, rate = flags
        doubts.append(
            f"The rate may be a reciprocal. Say which, with its own unit, like {height}, {inverse} or {rate}."
        )
    if axis_role == "x" and block.headers[roles["x"]].role != "x":
        concentration, conversion = (offer("--column", block, roles["x"], _EXAMPLES[k]) for k in ("ca", "x"))
        doubts.append(f"X may be a concentration. Say which, like {concentration} or {conversion}.")
    if not doubts or not _only_rises(table):
        return []
    trend = "rises with X" if axis_role == "x" else "falls as C_A rises"
    return [
        f"Warning: the rate only {trend}, and a column's header does not say what it is. " + " ".join(doubts)
    ]


def _only_rises(table: RateTable) -> bool:
    """Whether the mean rate never falls as the reaction goes on, and ends higher than it began."""
    progress = table.x
    if progress is None:
        assert table.ca is not None
        progress = -table.ca
    _, group = np.unique(progress, return_inverse=True)
    means = np.bincount(group, table.values) / np.bincount(group)
    return bool(np.all(np.diff(means) >= 0) and means[-1] > means[0])


def _pointed_at(block: Block, hints: Hints) -> dict[str, int]:
    roles = {}
    for name, choices in ((hints.x_column, _AXES), (hints.rate_column, VALUES)):
        if name:
            if (index := column_named(block, name)) is None:
                raise no_such_column(block, name)
            roles[_role_among(block, index, choices)] = index
    if len(set(roles.values())) < len(roles):
        raise LevtoolError("--x-column and --rate-column name the same column.")
    return roles


def _role_among(block: Block, index: int, choices: dict[str, str]) -> str:
    """The role of a column that must have one of these. Unless its header says otherwise, the first."""
    header = block.headers[index]
    if header.role and header.role in choices:
        return header.role
    if "ca" in choices and header.may_be_concentration:
        return "ca"
    return next(iter(choices))


def _having(block: Block, free: list[int], role: str) -> list[int]:
    headers = block.headers
    columns = [index for index in free if headers[index].role == role]
    columns = [index for index in columns if not headers[index].change] or columns
    fitting = [
        k for k in columns if k in block.renamed or not headers[k].unit or unit_for(headers[k].unit, role)
    ]
    return fitting or columns


def _axes(block: Block, free: list[int]) -> dict[str, int]:
    x = one_of(block, _having(block, free, "x"), "conversion", "--x-column")
    species = _having(block, free, "ca")
    of_a = [index for index in species if block.headers[index].is_of_a]
    if x is not None:
        of_a = [index for index in of_a if not block.headers[index].change]
        return {"x": x, "ca": of_a[0]} if len(of_a) == 1 else {"x": x}
    if species and not of_a:
        raise LevtoolError(
            f'{block.grid.title}: "{block.headers[species[0]].text}" looks like the concentration of a '
            "product or another species. If it is the limiting reactant's, name it with --x-column."
        )
    ca = one_of(block, of_a, "concentration", "--x-column")
    return {} if ca is None else {"ca": ca}


def _values(block: Block, free: list[int]) -> dict[str, int]:
    roles: dict[str, int] = {}
    for role, what in VALUES.items():
        columns = _having(block, free, role)
        if roles and len(columns) > 1:
            continue  # they would only be a check
        if (index := one_of(block, columns, what, "--rate-column")) is not None:
            roles[role] = index
    return roles


def _refuse_another_quantity(block: Block, index: int, role: str) -> None:
    header, name = block.headers[index], (_AXES | VALUES)[role]
    if header.change:
        what = header.change.what
    elif role == "x" and header.unit:
        what = described(header.unit)
    elif header.role == "size_per_feed":
        what = "a size for each unit of feed"
    else:
        return
    raise LevtoolError(
        f'{block.grid.title}: "{header.text}" is {what}, so it cannot be read as {name}. Add a column of '
        f"{name} itself. If the header misleads, say what the column holds, like "
        f"{offer('--column', block, index, _EXAMPLES[role])}."
    )
