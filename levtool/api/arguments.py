"""The types of the arguments that several functions share, and the documentation of every argument."""

import inspect
import os
import textwrap
from collections.abc import Callable, Iterable, Mapping
from types import NoneType, UnionType
from typing import IO, TYPE_CHECKING, Any, TypeAlias, TypeVar, Union, get_args, get_origin

from numpy.typing import ArrayLike

from levtool.curves.table import RateTable
from levtool.options import OPTIONS
from levtool.options.option import options_in
from levtool.reactors.stages import Stage

if TYPE_CHECKING:
    import pandas as pd

    from levtool.lab.fitting.result import LawFit

PathLike = str | os.PathLike[str]
PathOrFile = PathLike | IO[Any]
Rows: TypeAlias = "PathOrFile | pd.DataFrame | Mapping[str, Any]"
Source: TypeAlias = "Rows | RateTable | LawFit | tuple[ArrayLike, ArrayLike]"
Stages = str | Stage | Iterable[str | Stage]
Files = Mapping[str, bytes | str | IO[Any]]
Function = TypeVar("Function", bound=Callable[..., Any])

# The type and the meaning of each shared argument that is not an option.
_SHARED = {
    "source": (
        "path, open file, DataFrame, dict of columns, tuple (x, rate), RateTable or LawFit",
        "The rate table. A file may also be a problem file, or a workbook that levtool wrote; the other "
        "arguments override what it carries.",
    ),
    "stages": (
        "str, Stage or a list of them",
        'The reactors in flow order, like ["cstr:0.4", "pfr:120L"]. Default: those of the source.',
    ),
    "files": (
        "mapping of name to bytes, str or open file",
        "The content of the only files that may be read. With it, every path in this call or in a problem "
        "file is looked up here and never on disk, so {} forbids them all.",
    ),
}


def documented(function: Function) -> Function:
    """Complete the Parameters of a numpy-style docstring, with each argument that it does not describe."""
    if function.__doc__ is None:  # as under python -OO
        return function
    parameters, heading, rest = inspect.cleandoc(function.__doc__).partition("\nReturns\n")
    if "\nParameters\n" not in parameters:
        parameters += "\nParameters\n----------\n"
    introduction, underline, own = parameters.partition("\n----------\n")
    entries = _entries_in(own)
    lines = [entries.get(name) or _entry(name) for name in argument_names(function)]
    function.__doc__ = introduction + underline + "".join(lines) + heading + rest
    return function


def argument_names(function: Callable[..., Any]) -> list[str]:
    """Its arguments, with each of its `**options` by name."""
    names: list[str] = []
    for parameter in inspect.signature(function).parameters.values():
        if parameter.kind is parameter.VAR_KEYWORD:
            (group,) = get_args(parameter.annotation)
            names.extend(options_in(group))
        else:
            names.append(parameter.name)
    return names


def _entries_in(section: str) -> dict[str, str]:
    """Each "name : type" line with the indented lines under it, by name."""
    entries: dict[str, str] = {}
    name = ""
    for line in section.splitlines(keepends=True):
        if line.strip() and not line.startswith(" "):
            name = line.split()[0].lstrip("*")
        entries[name] = entries.get(name, "") + line
    return entries


def _entry(name: str) -> str:
    if name in _SHARED:
        type_name, meaning = _SHARED[name]
    else:
        option = OPTIONS[name]
        type_name, meaning = _type_name(option.python_type), f"{option.help} {option.in_python}"
    description = textwrap.fill(meaning, 100, initial_indent="    ", subsequent_indent="    ")
    return f"{name} : {type_name}\n{description}\n"


def _type_name(annotation: Any) -> str:
    """As in "str or Mapping", for `str | Mapping[str, float] | None`."""
    choices = [annotation]
    if get_origin(annotation) in (Union, UnionType):
        choices = [each for each in get_args(annotation) if each is not NoneType]
    return " or ".join(each.__name__ for each in choices)
