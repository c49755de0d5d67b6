"""The split of a feed between unequal branches: as it is given, or so that their outlets match."""

from collections.abc import Callable, Sequence

import numpy as np

from levtool.errors import LevtoolError
from levtool.units.numbers import conversion_text, listing

_MATCH = 1e-8


def shares_of_feed(
    fixed: Sequence[float | None], outlets: Sequence[Callable[[float], float]], sizes: Sequence[float]
) -> list[float]:
    """The `fixed` shares, and the rest of the feed split between the branches that have None."""
    shares = [share or 0.0 for share in fixed]
    rest = 1 - sum(shares)
    free = [place for place, share in enumerate(fixed) if share is None]
    if free:
        split = split_feed([outlets[place] for place in free], [sizes[place] for place in free], rest)
        for place, share in zip(free, split, strict=True):
            shares[place] = share
    return shares


def split_feed(
    outlets: Sequence[Callable[[float], float]], sizes: Sequence[float], total: float = 1.0
) -> list[float]:
    """Each branch's fraction, adding up to `total`, given each branch's outlet as a function of its fraction.

    Starts in proportion to size, which is exact for plug flow. Then feed moves from the branch that
    converts least to the one that converts most, until they all agree.
    """
    fractions = [total * size / sum(sizes) for size in sizes]
    reached = [outlet(share) for outlet, share in zip(outlets, fractions, strict=True)]
    stalled = 0
    for _ in range(100 * len(sizes)):
        if np.ptp(reached) <= _MATCH:
            return fractions
        ahead, behind = int(np.argmax(reached)), int(np.argmin(reached))
        fractions[ahead], fractions[behind] = _balance(
            outlets[ahead], outlets[behind], fractions[ahead], fractions[behind]
        )
        reached[ahead] = outlets[ahead](fractions[ahead])
        reached[behind] = outlets[behind](fractions[behind])
        if abs(reached[ahead] - reached[behind]) > _MATCH:
            stalled += 1
        if stalled >= 2 * len(sizes) - 3:
            break
    raise LevtoolError(
        f"no split of the feed makes the branches' outlets match (the closest is X = "
        f"{listing([conversion_text(x) for x in reached])}): "
        "a branch jumps past the others, or never starts. "
        "Change a size, or fix the split with share=."
    )


def _balance(
    ahead: Callable[[float], float], behind: Callable[[float], float], own: float, other: float
) -> tuple[float, float]:
    """The shares of two branches, with the same sum as `own` and `other`, at which their outlets match."""
    from scipy.optimize import brentq

    both = own + other

    def lead(share: float) -> float:
        return ahead(share) - behind(both - share)

    most = both - other * 1e-9
    share = float(brentq(lead, own, most, xtol=1e-14)) if lead(own) > 0 > lead(most) else own
    return share, both - share
