"""The unsteady mole balance on a stirred tank."""

from dataclasses import dataclass

import numpy as np
from scipy.integrate import quad, solve_ivp

from levtool.curves import X_TOLERANCE, Array
from levtool.curves.roots import roots
from levtool.errors import LevtoolError
from levtool.vessels.tank_rates import RateInConcentration


@dataclass(frozen=True, eq=False)
class TankHistory:
    """C_A and the volume at each time asked for, and the extremes of C_A, which may lie between."""

    ca: Array
    volume: Array
    ca_lowest: float
    ca_highest: float


@dataclass(frozen=True)
class StirredTank:
    """A tank at constant pressure and temperature, which fills if it is `semibatch`, and otherwise overflows.

    Each mole of A that reacts adds ε/C_A0 to the mixture's volume, so the tank fills or overflows at
    v = v0 + ε (-r_A) V/C_A0. With that, the mole balance on A is the same for both:

        dC_A/dt = (C_A0 - C_A) v0/V - (-r_A) (1 + ε C_A/C_A0)

    If the feed holds no A, the first C_A0 is zero, and `ca0` is only the concentration that ε refers to.
    """

    kinetics: RateInConcentration
    initial_volume: float
    initial_ca: float
    v0: float
    ca0: float
    epsilon: float
    semibatch: bool
    feed_has_a: bool = True

    @property
    def feed_ca(self) -> float:
        return self.ca0 if self.feed_has_a else 0.0

    def dca_dt(self, ca: Array | float, volume: float) -> Array:
        volume = max(volume, 1e-12 * self.v0)  # a semibatch tank may start empty
        reaction = self.kinetics.rate(ca) * (1 + self.epsilon * ca / self.ca0)
        return np.asarray(self.v0 / volume * (self.feed_ca - ca) - reaction)

    def net_flow(self, ca: Array, volume: float) -> Array:
        """v, the flow that fills the tank or leaves it."""
        if not self.epsilon:
            return np.asarray(self.v0)
        return np.asarray(self.v0 + self.epsilon * self.kinetics.rate(ca) * volume / self.ca0)

    def history(self, time: Array) -> TankHistory:
        def derivatives(t: float, state: Array) -> Array:
            ca, volume = state[:1], float(state[1])
            dv_dt = self.net_flow(ca, volume) if self.semibatch else 0.0
            return np.append(self.dca_dt(ca, volume), dv_dt)

        scales = np.array([max(self.ca0, self.initial_ca), self.initial_volume + self.v0 * time[-1]])
        solution = solve_ivp(
            derivatives,
            (0.0, float(time[-1])),
            np.array([self.initial_ca, self.initial_volume]),
            "LSODA",
            dense_output=True,
            rtol=1e-9,
            atol=1e-12 * scales,
        )
        if not solution.success or solution.sol is None:
            raise LevtoolError(
                "the mole balance could not be integrated. Check the table for a rate that jumps."
            )
        ca, volume = np.maximum(solution.sol(time), 0)
        ca_at_steps = solution.y[0]
        return TankHistory(ca, volume, max(float(ca_at_steps.min()), 0), float(ca_at_steps.max()))

    def steady_states(self) -> list[float]:
        """Every C_A at which dC_A/dt = 0 in the overflowing tank."""
        scale = float(abs(self.dca_dt(0.0, self.initial_volume)))
        near_zero = np.geomspace(1e-12, 1, 100) * self.ca0
        grid = np.union1d(np.linspace(0, self.ca0, 2001), near_zero)
        return list(roots(lambda ca: self.dca_dt(ca, self.initial_volume) / scale, grid))

    def steady_state_reached(self, steady_states: list[float]) -> float | None:
        """The first of them in the direction in which C_A starts to move."""
        rising = self.dca_dt(self.initial_ca, self.initial_volume) > 0
        ahead = [ca for ca in steady_states if (ca >= self.initial_ca) == rising or self._starts_at(ca)]
        return min(ahead, key=lambda ca: abs(ca - self.initial_ca), default=None)

    def time_to_99(self, steady_ca: float) -> float:
        """t = ∫ dC_A/(dC_A/dt), over 99% of the way from the start to the steady state."""
        if self._starts_at(steady_ca):
            return 0.0

        def dt_dca(ca: float) -> float:
            return 1 / float(self.dca_dt(ca, self.initial_volume))

        ca_end = self.initial_ca + 0.99 * (steady_ca - self.initial_ca)
        # full_output keeps quad from warning of the kinks at the table's rows.
        return float(quad(dt_dca, self.initial_ca, ca_end, limit=200, full_output=1)[0])

    def _starts_at(self, ca: float) -> bool:
        return abs(ca - self.initial_ca) < X_TOLERANCE * self.ca0
