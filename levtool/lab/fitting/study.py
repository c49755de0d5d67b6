"""The runs of a laboratory study, in one form whatever the file's layout: a row for each sample."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from levtool.curves import Array
from levtool.curves.table import Origin
from levtool.kinetics.reaction import Reaction
from levtool.units.quantity import RateUnit
from levtool.units.unit import Unit

LabReactor = Literal["batch", "cstr", "pfr"]


@dataclass(frozen=True, eq=False)
class Readings:
    """One measured quantity, with a value for each row of the study. NaN marks a row without one.

    Attributes:
        kind: a "rate" is -r_A and a "conversion" is X. A "concentration" is that of `species`, in the
            study's unit. A "signal" is linear in C_A, and a "pressure" is a closed vessel's total.
        title: for an axis or a column, with its unit.
    """

    kind: Literal["rate", "conversion", "concentration", "signal", "pressure"]
    values: Array
    title: str
    species: str | None = None
    unit: Unit | None = None


@dataclass(frozen=True, eq=False)
class StartEffects:
    """What was worked out from a run's starting pressure P0, and so errs with it. Each has a value per row.

    Attributes:
        end: dP_end/dP0.
        feeds: d(ln p_j0)/dP0 of each species whose feed depends on P0.
    """

    end: Array
    feeds: Mapping[str, Array]

    def rows(self, chosen: NDArray[np.intp]) -> "StartEffects":
        return StartEffects(self.end[chosen], {name: slope[chosen] for name, slope in self.feeds.items()})


@dataclass(frozen=True, eq=False)
class Study:
    """Every array has one value for each row. A is the first reactant of the `reaction`.

    Attributes:
        reactor: None if the rates themselves were measured.
        reaction: as it was given. Otherwise it is made up of the species that have columns.
        run: the index in `run_names` of each row's run.
        places: where each row is in the file, for a message: "row 7", or "sheet B, row 7".
        concentrations: of each species in the unconverted feed; or, for measured rates, where the rate was
            measured. Empty if the file gives only partial pressures.
        pressures: the same, as partial pressures. Empty if the file gives none.
        time: t of a batch, or V/v0 or W/v0 of a flow reactor, in the unit that makes C_A0 X/time a rate in
            `rate_unit`. Where only pressures are known, it is V/F_A0 or W/F_A0. None for measured rates.
        x_in: the conversion at the inlet, or None if that is zero throughout.
        epsilon: the change of volume at full conversion, or None at constant density.
        temperature: in K.
        signal_start, signal_end: the signal at X = 0 and at X = 1. None asks for it to be fitted.
            One number for the end serves every row.
        feed_is_a_reading: the feed of what was measured, or a signal's start, is each run's first reading,
            and errs as the others do.
        start_effects: what moves with the start of a total pressure. None for any other reading.
    """

    reactor: LabReactor | None
    reaction: Reaction
    readings: tuple[Readings, ...]
    run: NDArray[np.intp]
    run_names: tuple[str, ...]
    places: tuple[str, ...]
    concentrations: Mapping[str, Array]
    pressures: Mapping[str, Array]
    time: Array | None = None
    time_title: str = ""
    x_in: Array | None = None
    epsilon: Array | None = None
    temperature: Array | None = None
    signal_start: Array | None = None
    signal_end: Array | float | None = None
    feed_is_a_reading: bool = False
    reaction_was_given: bool = True
    concentration_unit: Unit | None = None
    pressure_unit: Unit | None = None
    rate_unit: RateUnit | None = None
    origin: Origin | None = None
    notes: tuple[str, ...] = ()
    time_unit: Unit | None = None
    start_effects: StartEffects | None = None
