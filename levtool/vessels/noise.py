"""The noise of a tracer log: its size, what a detector that stops at zero hides of it, and wild readings."""

from dataclasses import dataclass

import numpy as np
from numpy.polynomial import Polynomial
from scipy.ndimage import median_filter
from scipy.special import ndtri

from levtool.curves import Array
from levtool.units.numbers import figures

_FEWEST_READINGS = 8  # that say anything about their scatter
FINEST = 1e-4  # of the signal's height: no log is trusted to be more exact than this


@dataclass(frozen=True)
class Noise:
    size: float  # the standard deviation of a reading; 0 for a smooth log
    tolerance: float  # how far a reading may lie from a smooth curve, by noise or by rounding; above 0
    run_length: float = 1.0  # how many readings in a row err alike, as behind a logger's filter


def noise_of(time: Array, signal: Array, height: float) -> Noise:
    """The scatter of these late readings about parabolas, each through a stretch of them.

    It counts as noise only if the readings turn up and down often. For an autocorrelation r between
    neighbours, (1 + r)/(1 - r) readings in a row are worth one independent reading.
    """
    finest = FINEST * height
    if len(signal) < _FEWEST_READINGS:
        return Noise(0.0, finest)
    count = int(np.clip(len(signal) // 12, 1, 5))
    scatters, correlations = [], []
    for times, readings in zip(np.array_split(time, count), np.array_split(signal, count), strict=True):
        parabola, _ = Polynomial.fit(times, readings, 2, full=True)
        residuals = (readings - parabola(times)) / height
        squares = max(float(residuals @ residuals), 1e-24)
        scatters.append(height * np.sqrt(squares / (len(residuals) - 3)))
        correlations.append(residuals[1:] @ residuals[:-1] / squares)
    # A second peak may fill some of the stretches.
    usual = np.array(scatters) <= 2.5 * np.quantile(scatters, 0.4)
    scatter = float(np.sqrt(np.mean(np.square(scatters)[usual])))

    changes = np.diff(signal)
    turns = np.count_nonzero(np.diff(np.sign(changes[changes != 0])))
    if turns < max(3, 0.1 * np.count_nonzero(changes)) or scatter < 1e-3 * finest:
        return Noise(0.0, max(min(scatter, 30 * finest), finest))
    correlation = float(np.clip(np.median(correlations), 0, 0.9))
    return Noise(scatter, max(scatter, finest), (1 + correlation) / (1 - correlation))


def unclipped(signal: Array, late: Array, noise: Noise) -> tuple[Array, Noise] | None:
    """The readings with each zero replaced by the mean of what it hides; None unless noise was clipped.

    If a share p of the `late` readings is zero, normal noise of size s has its centre at z s, with
    z = -Φ⁻¹(p). The readings then average s (z (1 - p) + φ(z)), which gives s, and the hidden ones average
    s (z - φ(z)/p).
    """
    is_zero = late == 0
    share = float(is_zero.mean())
    leaves_zero = np.count_nonzero(is_zero[:-1] & ~is_zero[1:])
    if not noise.size or signal.min() < 0 or leaves_zero < 2:
        return None
    z = -float(ndtri(share))
    density = np.exp(-(z**2) / 2) / np.sqrt(2 * np.pi)
    size = float(late.mean() / (z * (1 - share) + density))
    size = float(np.clip(size, noise.size, 2.5 * noise.size))  # tracer or drift may add to the average
    hidden = size * (z - density / share)
    return np.where(signal == 0, hidden, signal), Noise(size, max(size, noise.tolerance), noise.run_length)


def without_spikes(time: Array, signal: Array, first: int, notes: list[str]) -> Array:
    """Replace each reading after the `first` that leaps alone from a level stretch, as at a bubble."""
    if len(signal) - first < 2 * _FEWEST_READINGS:
        return signal
    level = median_filter(signal, 5, mode="mirror")
    height = float(np.ptp(level))
    leaps = abs(signal - level)
    usual = float(np.quantile(abs(np.diff(signal[first:], 2)), 0.75)) / 2  # about the noise
    wild = leaps > max(7 * usual, 0.03 * height)
    before, after = np.append(signal[0], signal[:-1]), np.append(signal[1:], signal[-2])
    wild &= np.maximum(abs(before - level), abs(after - level)) < 0.25 * leaps
    wild &= abs(before - after) < 0.25 * leaps
    wild &= abs(np.roll(signal, 2) - level) < 0.4 * leaps
    wild &= level < level.min() + 0.25 * height  # where there is tracer, the noise may be larger
    wild[: first + 1] = False
    if not wild.any() or height <= 7 * usual:
        return signal
    places = ", ".join(figures(t) for t in time[wild][:5])
    if wild.sum() > 5:
        places += f" and {wild.sum() - 5} later times"
    notes.append(
        f"Warning: at t = {places}, one reading leaps away from its neighbours, and is replaced by their "
        'level. If that is tracer, keep it with `rule="trapezoid"`.'
    )
    return np.where(wild, level, signal)


def running_median(signal: Array) -> Array:
    """The readings, with most of a long log's noise taken out. A short log stays as it is."""
    width = 2 * min(len(signal) // 100, 7) + 1
    return np.asarray(median_filter(signal, width, mode="nearest"))
