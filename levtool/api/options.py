"""The keyword arguments that several functions share. Each is a flag of the same name; `x_in` is `--from`."""

import os
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any, TypeAlias, TypedDict

from levtool.curves.table import RateTable
from levtool.reactors.stages import Stage

if TYPE_CHECKING:
    import pandas as pd

Value = str | float | None  # "2 mol/s", or a bare number
PathLike = str | os.PathLike[str]
Source: TypeAlias = "PathLike | RateTable | pd.DataFrame | Mapping[str, Any]"
Assignments = str | Iterable[str] | Mapping[str, Any] | None  # "NAME=VALUE", several, or {NAME: VALUE}
Stages = str | Stage | Iterable[str | Stage]


class FileOptions(TypedDict, total=False):
    sheet: str | int | None
    range: str | None
    x_column: str | None
    decimal: str | None
    column: Assignments
    where: Assignments


class RunOptions(FileOptions, total=False):
    fa0: Value
    ca0: Value
    v0: Value
    epsilon: Value


class TableOptions(RunOptions, total=False):
    rate_column: str | None
    rate_unit: str | None


class CurveOptions(TableOptions, total=False):
    interp: str | None
    extrapolate: bool | None


class AreaOptions(CurveOptions, total=False):
    rule: str | None
    points: int | None
    unit: str | None
    noise: Value


class Options(AreaOptions, total=False):
    x_in: Value
    bulk_density: Value
    title: str | None


def require_known(options: Mapping[str, object], known: type) -> None:
    """A misspelled keyword must fail as it would in a plain signature, and not be ignored."""
    for name in options.keys() - known.__annotations__.keys():
        raise TypeError(
            f"unexpected keyword argument {name!r}; the options are {', '.join(known.__annotations__)}"
        )
