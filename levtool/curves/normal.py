"""Normal distributions and mixtures of them, without the wait for scipy.special to be imported."""

import math
from statistics import NormalDist

import numpy as np

from levtool.curves import Array

Z95 = NormalDist().inv_cdf(0.975)

_FURTHEST = 8  # standard deviations; less than 1e-15 lies beyond
_STEP = 1 / 512
_Z = np.arange(-_FURTHEST, _FURTHEST + _STEP, _STEP)
_SHARE_BELOW = np.array([math.erfc(z) / 2 for z in (-_Z / math.sqrt(2)).tolist()])
_DENSITY = np.exp(-(_Z**2) / 2) / math.sqrt(2 * math.pi)

_NEWTON_STEPS = 10
_BISECTIONS = 32
_CLOSE_ENOUGH = 1e-10  # in probability


def standard_normal(z: Array) -> tuple[Array, Array]:
    """The distribution function Φ(z), to 1e-10, and the density φ(z), to 1e-6.

    math.erfc takes one number at a time, so these are Taylor's series from the nearest z0 of a table:

        Φ(z0 + d) = Φ(z0) + φ(z0) d (1 - z0 d/2),    φ(z0 + d) = φ(z0) (1 - z0 d)
    """
    z = np.clip(z, -_FURTHEST, _FURTHEST)
    nearest = np.rint((np.nan_to_num(z) + _FURTHEST) / _STEP).astype(np.intp)
    z0, density = _Z[nearest], _DENSITY[nearest]
    d = z - z0
    return _SHARE_BELOW[nearest] + density * d * (1 - z0 * d / 2), density * (1 - z0 * d)


def mixture_quantile(weights: Array, means: Array, sds: Array, share: float) -> Array:
    """The value below which `share` of each mixture lies. `means` and `sds` are normals x mixtures.

    It lies between the lowest and the highest of the normals' own quantiles. Newton's method settles most
    mixtures in a few steps, and bisection settles any that are too lumpy for it.
    """
    sds = np.maximum(sds, 1e-100)
    own_quantiles = means + NormalDist().inv_cdf(share) * sds
    low, high = own_quantiles.min(axis=0), own_quantiles.max(axis=0)
    quantiles: Array = weights @ own_quantiles
    unsettled = np.arange(len(quantiles))
    for step in range(_NEWTON_STEPS + _BISECTIONS):
        trial, spread = quantiles[unsettled], sds[:, unsettled]
        below, density = standard_normal((trial - means[:, unsettled]) / spread)
        miss = weights @ below - share
        low, high = np.where(miss < 0, trial, low), np.where(miss < 0, high, trial)
        better = (low + high) / 2
        if step < _NEWTON_STEPS:
            newton = trial - miss / (weights @ (density / spread))
            better = np.where((low < newton) & (newton < high), newton, better)
        missed = abs(miss) > _CLOSE_ENOUGH
        if not missed.any():
            break
        unsettled, low, high = unsettled[missed], low[missed], high[missed]
        quantiles[unsettled] = better[missed]
    return quantiles
