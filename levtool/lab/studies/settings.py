"""What the user says about a study, and how that is set beside what its file says."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from levtool.errors import LevtoolError
from levtool.kinetics.expression import parse_law, symbol_of
from levtool.kinetics.named_laws import law_name, named_law
from levtool.kinetics.reaction import Reaction
from levtool.lab.conversion import Series
from levtool.lab.fitting.study import LabReactor
from levtool.lab.studies.samples import SAME_TEMPERATURE, TEMPERATURE, Samples, Variable
from levtool.options.option import Value
from levtool.units.quantity import Quantity

FIRST_REACTANT = ""  # stands for its name, until the file has shown that


@dataclass(frozen=True)
class Settings:
    """The options of `fit` that say how the runs were made.

    Attributes:
        stated: the values that options give, each with the name of its option.
        law: its name or its formula, which says what species have to be known.
    """

    reactor: LabReactor | None
    reaction: Reaction | None = None
    stated: Mapping[Variable, tuple[Quantity, str]] = field(default_factory=dict)
    gas: bool = False
    signal_start: float | None = None
    signal_end: float | None = None
    fit_signal_end: bool = False
    start: Value = None
    until: Value = None
    law: str = "power"

    @property
    def has_signal_end(self) -> bool:
        return self.fit_signal_end or self.signal_end is not None

    def law_needs(self, species: str, reaction: Reaction) -> bool:
        """Whether the law has the species in it. To rank the named laws, every reactant is needed."""
        name = "power" if self.law.strip().lower() == "auto" else law_name(self.law)
        try:
            names = parse_law(named_law(name, reaction) if name else self.law).names
        except LevtoolError:
            return False  # the fit says what is wrong with it
        return any(re.fullmatch(rf"[Cp]_?{symbol_of(species)}0?", each) for each in names)


def with_stated_values(samples: Samples, settings: Settings, notes: list[str]) -> Samples:
    """An option overrides a value that is the same throughout the file. It cannot stand for several."""
    columns = {}
    for variable, (value, option) in settings.stated.items():
        values = np.full(len(samples), value.value)
        own = samples.columns.get(variable)
        if own is not None and not np.isnan(own.values).all():
            low, high = np.nanmin(own.values), np.nanmax(own.values)
            wobble = SAME_TEMPERATURE if variable == TEMPERATURE else 0.0
            if high - low > wobble:
                raise LevtoolError(
                    f"`{option}` gives one {variable} for all the runs, but in the file it runs from "
                    f"{Quantity(low, own.unit)} to {Quantity(high, own.unit)}. Leave `{option}` out."
                )
            in_file = Quantity(low, own.unit)
            if not np.isclose(in_file.si, value.si):
                notes.append(f"`{option}` gives {variable} = {value}, in place of the file's {in_file}.")
        columns[variable] = Series(values, value.unit)
    return samples.with_columns(columns)
