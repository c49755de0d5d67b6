"""Tighter limits than the usual ones, for work that is done on someone else's behalf.

`levtool app` answers each request `within` its own. They are checked where each thing is first counted, so
they hold for what a problem file or a workbook asks for too. Outside `within`, nothing here has any effect.
"""

import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from typing import Literal

Counted = Literal[
    "rows", "cells", "characters", "MB unpacked", "files", "stages", "points", "students", "runs"
]


class OverLimit(Exception):
    """Not a LevtoolError, which a search takes for a failed trial: a limit must never change a result."""


@dataclass(frozen=True)
class Limits:
    """`most` is how many there may be of each thing. `seconds` is the processor time for all the work."""

    most: Mapping[Counted, int]
    seconds: float


# The limits of this thread's work, and the reading of its clock at which the time is up.
_IN_FORCE: ContextVar[tuple[Limits, float] | None] = ContextVar("limits", default=None)


@contextmanager
def within(limits: Limits) -> Iterator[None]:
    """Apply the limits, and allow no file to be read from the disk."""
    token = _IN_FORCE.set((limits, time.thread_time() + limits.seconds))
    try:
        yield
    finally:
        _IN_FORCE.reset(token)


def is_limited() -> bool:
    return _IN_FORCE.get() is not None


def require_few(things: Counted, count: float, place: str) -> None:
    """`place` is what has that many, like "rates.csv"."""
    in_force = _IN_FORCE.get()
    if in_force is None:
        return
    most = in_force[0].most[things]
    if count > most:
        raise OverLimit(f"{place} has more than {most:,} {things}")
    require_time_left()


def require_time_left() -> None:
    """For each round of a loop that may be long."""
    in_force = _IN_FORCE.get()
    if in_force is None:
        return
    limits, deadline = in_force
    if time.thread_time() > deadline:
        raise OverLimit(f"this takes more than {limits.seconds:g} seconds to work out")
