"""What there is to say about one option."""

from collections.abc import Callable, Mapping
from dataclasses import KW_ONLY, dataclass, replace
from enum import Enum
from typing import Any, get_args

Value = str | float | None  # "2 mol/s", or a bare number


class Subject(Enum):
    """What an option is about. Lists of options are in this order."""

    GOAL = "The goal"
    HOMEWORK = "Homework"
    LAW = "The rate law"
    VESSEL = "The vessel and its readings"
    FEED = "The feed"
    METHOD = "The method"
    DESIGN = "The design"
    READING = "Reading the file"
    OUTPUT = "Output"


@dataclass(frozen=True)
class Option:
    """One option. It is declared as a field of a TypedDict, which gives it its name and its Python type:

        noise: Annotated[Value, Option(Subject.METHOD, "SHARE", "One standard deviation ...", parse=...)]

    Attributes
    ----------
    metavar
        What stands for the value in the command's help, or None for a switch, which takes no value.
    help
        For the command line and for Python. It names other options as a message does, in backticks.
    parse
        Turns what was typed into the value. Options that are only understood together, such as the feed's,
        have none, and go to their own class as they were typed.
    outside_python
        Its name as a flag and a key, where Python cannot use that: "from" for `x_in`.
    letter
        Its short flag, if it has one.
    repeatable
        Whether the flag may be given several times, and the problem file's key may be a list.
    in_python
        What the Python documentation adds to `help`.
    """

    subject: Subject
    metavar: str | None
    help: str
    _: KW_ONLY
    parse: Callable[[Any], Any] | None = None
    outside_python: str | None = None
    letter: str | None = None
    repeatable: bool = False
    in_python: str = ""
    name: str = ""
    python_type: Any = None

    @property
    def key(self) -> str:
        """Its key in a problem file. With hyphens for its underscores, that is its flag too."""
        return self.outside_python or self.name


def options_in(*groups: type) -> dict[str, Option]:
    """The options that these TypedDicts declare or inherit, by name, in the order of their subjects."""
    options = []
    for group in groups:
        for name, annotation in group.__annotations__.items():
            python_type, option = get_args(annotation)
            options.append(replace(option, name=name, python_type=python_type))
    options.sort(key=lambda option: list(Subject).index(option.subject))
    return {option.name: option for option in options}


def require_known(options: Mapping[str, object], group: type) -> None:
    """A misspelled keyword must fail as it would in a plain signature, and not be ignored."""
    known = group.__annotations__
    for name in options:
        if name not in known:
            raise TypeError(f"unexpected keyword argument {name!r}; the options are {', '.join(known)}")
