"""What passes from one stage to the next."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Stream:
    """The state of the mixture between two stages.

    Attributes:
        x: the conversion, counted from the original feed.
        temperature: in K, where the source of the rates knows it.
        pressure_ratio: P/P0, the pressure over the feed's.
    """

    x: float
    temperature: float | None = None
    pressure_ratio: float = 1.0
