"""Which column of a rate table is which, and doubts about those that no header names.

A rate table needs an *axis* (X or C_A) and a column that gives the rate (-r_A, 1/(-r_A) or F_A0/(-r_A)).
Each header already has a role, from its name and unit. `roles_in` settles on one column for each role.
"""

import numpy as np

from levtool.curves.table import RateTable
from levtool.errors import LevtoolError
from levtool.readers.tables.blocks import Block
from levtool.readers.tables.headers import Header
from levtool.readers.tables.hints import Hints, column_named, no_such_column, one_of, suggestion
from levtool.units.quantity import RateUnit, described
from levtool.units.unit import Unit

# Each role with its name in messages, in order of preference.
AXIS_ROLES = {"x": "X", "ca": "C_A"}
RATE_ROLES = {"rate": "-rA", "inverse": "1/(-rA)", "levenspiel": "FA0/(-rA)"}
_EXAMPLE_HEADERS = {
    "x": "X",
    "ca": "CA (mol/L)",
    "rate": "-rA (mol/L/s)",
    "inverse": "1/-rA (L s/mol)",
    "levenspiel": "FA0/-rA (L)",
}


def is_rate_table(block: Block, hints: Hints) -> bool:
    """Whether a table has an axis and a rate, going by the hints or else by its headers."""
    has_axis = _has_column(block, hints.x_column, AXIS_ROLES)
    has_rate = _has_column(block, hints.rate_column, RATE_ROLES)
    # Of just two columns, it is enough to point at one.
    if len(block.headers) == 2 and not block.grid.across:
        if hints.x_column and not hints.rate_column:
            return has_axis
        if hints.rate_column and not hints.x_column:
            return has_rate
    return has_axis and has_rate


def _has_column(block: Block, given_name: str | None, roles: dict[str, str]) -> bool:
    if given_name:
        return column_named(block, given_name) is not None
    return bool(block.with_role(*roles))


def roles_in(block: Block, hints: Hints, notes: list[str]) -> dict[str, int]:
    """The column for each role that the table fills: at least one axis and one rate.

    A column gets its role from the first of these that gives one:

    1. the user, with `x_column` or `rate_column`;
    2. its header;
    3. its position, if the axis or the rate is still missing.
    """
    roles = _roles_from_hints(block, hints)

    free = _free_columns(block, roles)
    if not hints.x_column:
        roles |= _axes_from_headers(block, free)
    if not hints.rate_column:
        roles |= _rates_from_headers(block, free)

    if not roles:
        notes.append("The table has no header, so its two columns are read as X and -rA.")
    roles |= _roles_from_position(block, roles)

    for role, index in roles.items():
        is_spare = role == "ca" and "x" in roles
        if not is_spare:
            _refuse_another_quantity(block, index, role)
    return roles


def _free_columns(block: Block, roles: dict[str, int]) -> list[int]:
    return [index for index in block.headers if index not in roles.values()]


def _roles_from_hints(block: Block, hints: Hints) -> dict[str, int]:
    roles = {}
    for name, choices in ((hints.x_column, AXIS_ROLES), (hints.rate_column, RATE_ROLES)):
        if not name:
            continue
        index = column_named(block, name)
        if index is None:
            raise no_such_column(block, name)
        roles[_role_among(block, index, choices)] = index
    if len(set(roles.values())) < len(roles):
        raise LevtoolError("`x_column` and `rate_column` name the same column.")
    return roles


def _axes_from_headers(block: Block, free: list[int]) -> dict[str, int]:
    """X if there is one, and C_A beside it if there is no doubt which column that is. Otherwise C_A."""
    x = one_of(block, _candidates(block, free, "x"), "conversion", "x_column")
    concentrations = _candidates(block, free, "ca")
    of_a = [index for index in concentrations if block.headers[index].is_of_a]
    if x is not None:
        plain_ca = [index for index in of_a if not block.headers[index].change]
        if len(plain_ca) == 1:
            return {"x": x, "ca": plain_ca[0]}
        return {"x": x}
    if concentrations and not of_a:
        raise LevtoolError(
            f'{block.grid.title}: "{block.headers[concentrations[0]].text}" looks like the concentration of '
            "a product or another species. If it is the limiting reactant's, name it with `x_column`."
        )
    ca = one_of(block, of_a, "concentration", "x_column")
    if ca is None:
        return {}
    return {"ca": ca}


def _rates_from_headers(block: Block, free: list[int]) -> dict[str, int]:
    """The columns that give the rate. The first is read, and any others are a check on it."""
    roles: dict[str, int] = {}
    for role, name in RATE_ROLES.items():
        columns = _candidates(block, free, role)
        if roles and len(columns) > 1:
            continue  # a mere check is not worth asking the user to choose
        index = one_of(block, columns, name, "rate_column")
        if index is not None:
            roles[role] = index
    return roles


def _candidates(block: Block, free: list[int], role: str) -> list[int]:
    """The free columns with this role, less the doubtful ones if that leaves any.

    First go those that are a function of the quantity, such as C_A/C_A0, and then those whose unit does
    not suit the role. If only doubtful ones are left they are returned, to be refused by name.
    """
    headers = block.headers
    columns = [index for index in free if headers[index].role == role]
    unchanged = [index for index in columns if not headers[index].change]
    columns = unchanged or columns
    suitable = [index for index in columns if index in block.renamed or _unit_suits(headers[index], role)]
    return suitable or columns


def _unit_suits(header: Header, role: str) -> bool:
    """Whether a column with this unit, or with none, can have the role."""
    if not header.unit:
        return True
    if role == "x":
        return False  # a conversion has no unit
    if role == "ca":
        return header.may_be_concentration
    return unit_for(header.unit, role) is not None


def _roles_from_position(block: Block, known: dict[str, int]) -> dict[str, int]:
    """The leftmost free column for a missing axis, and the next for a missing rate."""
    free = _free_columns(block, known)
    roles = {}
    for choices in (AXIS_ROLES, RATE_ROLES):
        if any(role in known for role in choices):
            continue
        if not free:
            raise LevtoolError(f"{block.grid.title} needs a column of X or C_A, and one of rates.")
        index = free.pop(0)
        roles[_role_among(block, index, choices)] = index
    return roles


def _role_among(block: Block, index: int, choices: dict[str, str]) -> str:
    """The role of a column that must have one of these. Unless its header says otherwise, the first."""
    header = block.headers[index]
    if header.role and header.role in choices:
        return header.role
    if "ca" in choices and header.may_be_concentration:
        return "ca"
    return next(iter(choices))


def _refuse_another_quantity(block: Block, index: int, role: str) -> None:
    """Refuse a column whose header contradicts its role, as "ln(-rA)" does, even one that was pointed at."""
    header = block.headers[index]
    if header.change:
        what = header.change.what
    elif role == "x" and header.unit:
        what = described(header.unit)
    elif header.role == "size_per_feed":
        what = "a size for each unit of feed"
    else:
        return
    name = (AXIS_ROLES | RATE_ROLES)[role]
    raise LevtoolError(
        f'{block.grid.title}: "{header.text}" is {what}, so it cannot be read as {name}. Add a column of '
        f"{name} itself. If the header misleads, say what the column holds, like "
        f"{_suggested_header(block, index, role)}."
    )


def unit_for(unit: Unit | None, role: str) -> RateUnit | Unit | None:
    """The unit of the table's values, if `unit` suits a column that gives the rate in this role.

    That is a rate's unit for -r_A and for 1/(-r_A), and a volume or a mass for F_A0/(-r_A).
    """
    if unit is None:
        return None
    if role == "levenspiel":
        return unit if unit.kind in ("volume", "mass") else None
    if role == "rate":
        return RateUnit.of(unit)
    return RateUnit.of(unit**-1)


def rising_rate_notes(block: Block, roles: dict[str, int], table: RateTable) -> list[str]:
    """A warning if a role was assumed, and the numbers suggest that it was assumed wrongly.

    A rate that only rises as A is used up is rare. But it is just what one sees when 1/(-r_A) is taken for
    the rate, or C_A for X.
    """
    if "rate" not in roles:
        return []
    doubts = []
    if block.headers[roles["rate"]].role != "rate":
        as_height = _suggested_header(block, roles["rate"], "levenspiel")
        as_inverse = _suggested_header(block, roles["rate"], "inverse")
        as_rate = _suggested_header(block, roles["rate"], "rate")
        doubts.append(
            "The rate may be a reciprocal. "
            f"Say which, with its own unit, like {as_height}, {as_inverse} or {as_rate}."
        )
    if "x" in roles and block.headers[roles["x"]].role != "x":
        as_concentration = _suggested_header(block, roles["x"], "ca")
        as_conversion = _suggested_header(block, roles["x"], "x")
        doubts.append(f"X may be a concentration. Say which, like {as_concentration} or {as_conversion}.")
    if not doubts or not _only_rises(table):
        return []
    trend = "rises with X" if "x" in roles else "falls as C_A rises"
    return [
        f"Warning: the rate only {trend}, and a column's header does not say what it is. " + " ".join(doubts)
    ]


def _only_rises(table: RateTable) -> bool:
    """Whether the mean rate never falls as the reaction goes on, and ends higher than it began."""
    progress = table.x
    if progress is None:
        assert table.ca is not None
        progress = -table.ca
    _, point_of_row = np.unique(progress, return_inverse=True)
    mean_rates = np.bincount(point_of_row, weights=table.values) / np.bincount(point_of_row)
    return bool(np.all(np.diff(mean_rates) >= 0) and mean_rates[-1] > mean_rates[0])


def _suggested_header(block: Block, index: int, role: str) -> str:
    return suggestion("column", block, index, _EXAMPLE_HEADERS[role])
