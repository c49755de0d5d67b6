"""A rate law as the source of rates: each stage gets the curve of its own temperatures."""

from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np

from levtool.curves import X_TOLERANCE, Array
from levtool.curves.curve import Curve
from levtool.curves.law_curve import LawCurve, LawRates
from levtool.curves.method import Method
from levtool.curves.stream import Stream
from levtool.curves.uncertainty import CurveUncertainty, LawUncertainty
from levtool.errors import LevtoolError
from levtool.kinetics.fitted import FitSummary
from levtool.kinetics.mixture import Mixture
from levtool.kinetics.temperature_paths import Adiabatic, BestTemperature, Isothermal, TemperaturePath
from levtool.reactors.fit_uncertainty import FitUncertainty
from levtool.reactors.sources import IN_THE_LAW, Flow, RateSource
from levtool.reactors.stages import Stage
from levtool.units.numbers import conversion_text, figures

_SAME_TEMPERATURE = 1e-9  # K
_MOST_REMEMBERED = 64


@dataclass(frozen=True, eq=False)
class LawSource(RateSource):
    """A stage without T= or inlet= is adiabatic if the law is, and otherwise at the feed's temperature."""

    curve: LawCurve
    mixture: Mixture = field(kw_only=True)
    fit: FitSummary | None = field(default=None, kw_only=True)
    # The same stage is solved again for its interval and by each hand rule.
    _rates: dict[object, LawRates] = field(default_factory=dict, kw_only=True, repr=False)

    def curve_at_full_pressure(self, stage: Stage, inlet: Stream) -> Curve:
        if stage.temperature is None and stage.inlet is None and self._on_feed_curve(inlet):
            return self.curve
        key = stage.temperature, stage.inlet, stage.max_temperature, stage.n, inlet
        if key not in self._rates:
            if len(self._rates) >= _MOST_REMEMBERED:
                self._rates.clear()
            self._rates[key] = _rates_from(self._path(stage, inlet), inlet)
        return replace(self.curve, rates=self._rates[key])

    def best_estimate(self) -> Self:
        return self.exact() if self.curve.method.by_hand else self

    def uncertainty(self) -> CurveUncertainty:
        curve = self.curve.with_method(Method())
        if self.fit is None:
            return LawUncertainty(curve)
        return FitUncertainty(curve, self.mixture, self.fit)

    def with_mixture(self, mixture: Mixture) -> Self:
        """The same feed and method, on a law with other constants."""
        rates = replace(self.curve.rates, path=_feed_path(mixture))
        return replace(self, curve=replace(self.curve, rates=rates), mixture=mixture, _rates={})

    def notes(self) -> list[str]:
        method = self.curve.method
        if method.by_hand and not method.points and self.curve.rates.rows is None:
            return [
                "The rule reads the law's own curve every 0.05 in X, and more often where it bends. "
                "`points` sets equal steps."
            ]
        return []

    def _on_feed_curve(self, inlet: Stream) -> bool:
        if inlet.x > self.curve.reach[1] + X_TOLERANCE and inlet.x > 0:
            return False
        if not self.mixture.adiabatic or inlet.temperature is None:
            return True
        on_line = self.curve.stream_at(inlet.x).temperature or 0.0
        return abs(inlet.temperature - on_line) <= _SAME_TEMPERATURE

    def _path(self, stage: Stage, inlet: Stream) -> TemperaturePath:
        mixture = self.mixture
        if stage.temperature == "best":
            self._require_temperature_dependence("T=best")
            if stage.max_kelvin is None:
                raise LevtoolError(
                    "T=best needs the highest temperature that is allowed, since far from equilibrium a "
                    "warmer reaction is always faster. Write it like T=best,max=95degC."
                )
            return BestTemperature(mixture, stage.max_kelvin)
        if stage.temperature_kelvin is not None:
            if abs(stage.temperature_kelvin - (mixture.temperature or 0.0)) > _SAME_TEMPERATURE:
                self._require_temperature_dependence(f"T={stage.temperature}")
            return Isothermal(mixture, stage.temperature_kelvin)
        if stage.inlet_kelvin is not None:
            self._require_energy_balance(stage)
            return Adiabatic(mixture, inlet.x, stage.inlet_kelvin)
        if mixture.adiabatic and inlet.temperature is not None:
            return Adiabatic(mixture, inlet.x, inlet.temperature)
        return Isothermal(mixture, mixture.temperature)

    def _require_temperature_dependence(self, option: str) -> None:
        if not self.mixture.depends_on_temperature:
            raise LevtoolError(
                f"{option} needs a law that says how the rate changes with temperature. Give "
                "activation_energy and k_at (for an equilibrium, heat_of_reaction and kc_at too), or write T "
                f"into the formula, {IN_THE_LAW}."
            )

    def _require_energy_balance(self, stage: Stage) -> None:
        self._require_temperature_dependence(f"inlet={stage.inlet}")
        if self.mixture.heat is None:
            raise LevtoolError(
                "inlet= starts an adiabatic stage, which needs an energy balance. Give `adiabatic_rise`; or "
                f"heat_of_reaction and cp {IN_THE_LAW}; or hold the stage at T={stage.inlet}."
            )
        if stage.n > 1:
            raise LevtoolError(
                f"inlet= with n={stage.n} does not say whether the stream is brought to {stage.inlet} once, "
                "or before every tank. Write the tanks one by one, with inlet= on those that have it."
            )


def law_source(
    mixture: Mixture, like: Curve, flow: Flow, rows: Array | None, batch: bool, fit: FitSummary | None = None
) -> LawSource:
    """The law with the method and scale of `like`. `rows` are conversions that the user chose, if any."""
    rates = LawRates(_feed_path(mixture), rows=rows)
    curve = LawCurve(rates, batch, method=like.method, scale=like.scale, expansion=like.expansion)
    flow = replace(flow, gas=mixture.gas, feed_temperature=mixture.temperature)
    return LawSource(curve, mixture=mixture, flow=flow, fit=fit)


def _feed_path(mixture: Mixture) -> TemperaturePath:
    if mixture.adiabatic and mixture.temperature is not None:
        return Adiabatic(mixture, 0.0, mixture.temperature)
    return Isothermal(mixture, mixture.temperature)


def _rates_from(path: TemperaturePath, inlet: Stream) -> LawRates:
    """The rates along a path, which must go forward from the inlet."""
    x = np.asarray(np.clip(inlet.x, X_TOLERANCE, 1 - X_TOLERANCE))
    # A lower pressure can move an equilibrium ahead of an inlet that is past it at the feed's pressure.
    for pressure_ratio in (1.0, inlet.pressure_ratio):
        if path.rate(x, pressure_ratio) > 0:
            return LawRates(path, inlet.x, pressure_ratio)
    temperature = path.temperature(x)
    at = "" if temperature is None else f"at {figures(float(temperature))} K "
    raise LevtoolError(
        f"{at}its inlet, X = {conversion_text(inlet.x)}, is at or past equilibrium, so the reaction would "
        "not go forward. Change its temperature with T= or inlet=, or stop the stage before it sooner."
    )
