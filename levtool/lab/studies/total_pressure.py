"""Runs that were followed by the total pressure of a closed vessel."""

import numpy as np

from levtool.curves import Array
from levtool.errors import LevtoolError
from levtool.kinetics.reaction import Reaction
from levtool.lab.conversion import Series
from levtool.lab.fitting.study import Readings, StartEffects
from levtool.lab.studies.feeds import as_pressure
from levtool.lab.studies.samples import EPSILON, PRESSURE, TEMPERATURE, Samples, Variable
from levtool.lab.studies.settings import Settings
from levtool.lab.studies.signals import Followed, require_within, starting_values

_SAME_PRESSURE = 0.02  # runs that start within this share of the highest pressure start alike
_INERT = "I"
_STEP = 1e-3  # as a share of P0. The feed and the end are linear in P0, so any step gives their slopes


def followed_by_pressure(
    samples: Samples, reaction: Reaction, settings: Settings, notes: list[str]
) -> tuple[Samples, Followed]:
    """At constant volume P = P0 (1 + εX), with ε = y_A0 δ. The samples gain the feed that P0 shows."""
    column, a = samples.columns[PRESSURE], reaction.first_reactant
    start = starting_values(samples, PRESSURE, settings, notes)
    samples.refuse(start <= 0, f'"{column.title}" starts at or below zero, but must be an absolute pressure.')
    partial_pressures, end = _feed_and_end(samples, reaction, start, settings, notes)
    effects = _start_effects(samples, reaction, start, settings)

    mole_change = None
    if end is not None:
        require_within(samples, column, start, end)
        # δ = (P_end - P0)/p_A0. A feed that is not known is taken for pure A.
        mole_change = round(float(np.mean((end - start) / partial_pressures.get(a, start))), 2)
    if settings.has_signal_end and _pressures_differ(start):
        option = '`signal_end="fit"`' if settings.fit_signal_end else "one `signal_end`"
        raise LevtoolError(f"the runs start at different pressures, so {option} cannot serve them all.")
    if a not in partial_pressures and Variable("c0", a) not in samples.columns:
        _require_one_feed(samples, a, start)

    feeds = {Variable("p0", name): Series(each, column.unit) for name, each in partial_pressures.items()}
    readings = Readings("pressure", column.values, column.title, unit=column.unit)
    samples = _with_inert(samples.with_columns(feeds).without(EPSILON), reaction, start)
    return samples, Followed(readings, start, end, mole_change, effects)


def _with_inert(samples: Samples, reaction: Reaction, start: Array) -> Samples:
    """What the species that are fed leave of P0 is inert. A design at the laboratory's feed needs it."""
    a, pressures = reaction.first_reactant, samples.by_species("p0")
    concentrations = samples.by_species("c0")
    if a not in pressures or np.any(pressures[a].values <= 0) or (concentrations and a not in concentrations):
        return samples
    thetas = {name: each.values / concentrations[a].values for name, each in concentrations.items()}
    thetas |= {name: each.values / pressures[a].values for name, each in pressures.items()}
    if _INERT in thetas or not reaction.reactants.keys() <= thetas.keys():
        return samples
    share = 1 - sum(thetas.values()) * pressures[a].values / start
    if np.all(share < _SAME_PRESSURE):
        return samples
    theta = np.maximum(share, 0) * start / pressures[a].values
    inert = {Variable("p0", _INERT): Series(theta * pressures[a].values, pressures[a].unit)}
    if a in concentrations:
        inert[Variable("c0", _INERT)] = Series(theta * concentrations[a].values, concentrations[a].unit)
    return samples.with_columns(inert)


def _require_one_feed(samples: Samples, a: str, start: Array) -> None:
    """An unknown C_A0 is taken as the same in every run, but C_A0 = y_A0 P0/(RT)."""
    temperature = samples.columns.get(TEMPERATURE)
    if _pressures_differ(start if temperature is None else start / temperature.values):
        raise LevtoolError(
            f"the runs start at different pressures or temperatures, so they differ in C_{a}0, which is not "
            f'given. Say what the vessel held, like `feed="{a}=1"` for pure {a}, or `feed="{a}=1,I=1"`.'
        )


def _feed_and_end(
    samples: Samples, reaction: Reaction, start: Array, settings: Settings, notes: list[str]
) -> tuple[dict[str, Array], Array | None]:
    """The feed's partial pressures, and P at X = 1 unless that is to be fitted, if the runs `start` so."""
    a = reaction.first_reactant
    delta = None if settings.reaction is None else reaction.mole_change / -reaction.change[a]
    mole_fractions = _stated_mole_fractions(samples, a, start)
    end = _stated_final_pressure(samples, start, settings)
    if delta and a not in mole_fractions:
        if end is not None:
            mole_fractions[a] = _epsilon(start, end) / delta
        elif len(reaction.reactants) == 1:
            mole_fractions[a] = np.ones(len(samples))
            notes.append(
                f'The vessel is taken to start with pure {a}. If not, say so like `feed="{a}=1,I=1"`.'
            )
    if end is None and not settings.fit_signal_end:
        end = _final_pressure_by_stoichiometry(samples.columns[PRESSURE], start, mole_fractions.get(a), delta)
    return {name: y * start for name, y in mole_fractions.items()}, end


def _start_effects(samples: Samples, reaction: Reaction, start: Array, settings: Settings) -> StartEffects:
    """How the feed and the final pressure would differ, had P0 been read a little higher."""
    step = _STEP * start
    feed, end = _feed_and_end(samples, reaction, start, settings, [])
    higher_feed, higher_end = _feed_and_end(samples, reaction, start + step, settings, [])
    of_end = np.zeros(len(samples))
    if end is not None and higher_end is not None:
        of_end = (higher_end - end) / step
    of_feeds = {}
    for name, pressure in feed.items():
        slope = (higher_feed[name] - pressure) / step
        of_feeds[name] = np.divide(slope, pressure, out=np.zeros(len(samples)), where=pressure > 0)
    return StartEffects(of_end, of_feeds)


def _stated_mole_fractions(samples: Samples, a: str, start: Array) -> dict[str, Array]:
    """Each y_j0 that is given. A's may also be y_A0 = p_A0/P0, with p_A0 = C_A0 RT if need be."""
    mole_fractions = {name: each.values for name, each in samples.by_species("y0").items()}
    pa0 = samples.columns.get(Variable("p0", a))
    if pa0 is None and Variable("c0", a) in samples.columns:
        pa0 = as_pressure(samples.columns[Variable("c0", a)], samples)
    if pa0 is not None:
        mole_fractions.setdefault(a, pa0.values / start)
    fed = samples.by_species("c0")
    if a in fed and len(fed) > 1:  # without a temperature, the species that are named make up the gas
        mole_fractions.setdefault(a, fed[a].values / sum(each.values for each in fed.values()))
    return mole_fractions


def _stated_final_pressure(samples: Samples, start: Array, settings: Settings) -> Array | None:
    """P at X = 1: `signal_end`, or else P0 (1 + ε) if ε is given."""
    if settings.signal_end is not None:
        return np.full(len(samples), settings.signal_end)
    if EPSILON in samples.columns and not settings.fit_signal_end:
        return start * (1 + samples.columns[EPSILON].values)
    return None


def _final_pressure_by_stoichiometry(
    column: Series, start: Array, ya0: Array | None, delta: float | None
) -> Array:
    """P_end = P0 (1 + y_A0 δ)."""
    if not delta or ya0 is None:
        raise LevtoolError(
            f'"{column.title}" needs its value at full conversion. Give a `reaction` that changes the '
            "moles with its `feed`, or `epsilon`, or `signal_end`."
        )
    return start * (1 + ya0 * delta)


def _epsilon(start: Array, end: Array) -> Array:
    """ε = P_end/P0 - 1."""
    return end / start - 1


def _pressures_differ(start: Array) -> bool:
    return bool(np.ptp(start) > _SAME_PRESSURE * start.max())
