"""Every option is declared once, and every argument is documented."""

import dataclasses
import doctest
import inspect
import re

import pytest

import levtool
from levtool.api.arguments import argument_names, documented
from levtool.api.curves import LevenspielCurve
from levtool.cli import commands
from levtool.curves.feed import Feed
from levtool.curves.method import Method
from levtool.options import OPTIONS, named, shared
from levtool.reactors.problem import SETTINGS, Problem
from levtool.readers.tables.hints import Hints

PUBLIC = [getattr(levtool, name) for name in levtool.__all__]
FUNCTIONS = [
    *filter(inspect.isfunction, PUBLIC),
    LevenspielCurve.height,
    LevenspielCurve.pfr,
    LevenspielCurve.cstr,
]


def described(function):
    """The names under Parameters that have a description."""
    section = re.search(r"Parameters\n-+\n(.*?)\n\n", inspect.getdoc(function), re.S)[1]
    entries = re.findall(r"^\*?(\w[\w, ]*?)(?: : .*)?\n {4}\S", section, re.M)
    return [name for entry in entries for name in entry.split(", ")]


def fields(dataclass):
    return {field.name for field in dataclasses.fields(dataclass)}


@pytest.mark.parametrize("function", FUNCTIONS)
def test_every_argument_is_documented_with_an_example(function):
    assert described(function) == [name for name in argument_names(function) if name != "self"]
    assert doctest.DocTestParser().get_examples(function.__doc__)


def test_an_argument_that_nothing_describes_is_refused():
    def pump(head):
        """Lift a liquid.

        Returns
        -------
        """

    with pytest.raises(KeyError, match="head"):
        documented(pump)


def test_the_help_gives_an_options_type_and_meaning():
    assert "x_in : str or float\n    Conversion at the first inlet. Default 0.\n" in levtool.size.__doc__


def test_no_option_is_declared_twice():
    groups = (shared.Options, *named.GROUPS)
    # An option that two groups inherit is one declaration.
    declared = {(name, id(each)) for group in groups for name, each in group.__annotations__.items()}
    names = [name for name, _ in declared]
    assert sorted(names) == sorted(OPTIONS)


@pytest.mark.parametrize("name", [name for name in commands.commands if name != "app"])
def test_a_command_has_a_flag_for_each_option_of_its_function(name):
    function = getattr(levtool, {"show": "read"}.get(name, name))
    only_in_python = {"simulate": {"epsilon"}, "tabulate": {"rate_unit", "ca0", "epsilon"}}
    positional = {"assign": {"roster"}}
    left_out = only_in_python.get(name, set()) | positional.get(name, set())
    flags = {parameter.name for parameter in commands.commands[name].params}
    assert (set(argument_names(function)) & set(OPTIONS)) - flags <= left_out


def test_every_shared_option_has_somewhere_to_go():
    assert set(shared.RateFileOptions.__annotations__) <= fields(Hints)
    for name in set(SETTINGS) - {"stages"} - fields(Feed) - fields(Method):
        assert OPTIONS[name].parse
        assert name in fields(Problem)
