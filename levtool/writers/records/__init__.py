"""Results as JSON. Numbers are plain and unrounded, and every object names their units."""

import json
import math
from collections.abc import Callable
from typing import Any

import numpy as np

from levtool.curves.feed import Feed
from levtool.formats import FORMAT
from levtool.units.unit import unit_text

Record = dict[str, Any]
_LISTS_OF_MESSAGES = ("notes", "review")


def json_text(record: Record, spell: Callable[[str], str] = str) -> str:
    """`spell` rewrites each note for the front end that asked."""
    return json.dumps(_plain({"format": FORMAT, **record}, spell), indent=2) + "\n"


def _plain(value: Any, spell: Callable[[str], str]) -> Any:
    """The value in JSON's own types. It has no NaN or infinity, so those are null."""
    if isinstance(value, dict):
        record = {key: _plain(each, spell) for key, each in value.items()}
        for key in _LISTS_OF_MESSAGES:
            if key in record:
                record[key] = [spell(message) for message in record[key]]
        return record
    if isinstance(value, list | tuple | np.ndarray):
        return [_plain(each, spell) for each in value]
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, float) and not math.isfinite(value):
        return None
    return value


def pick(source: object, *names: str) -> Record:
    return {name: getattr(source, name) for name in names}


def feed_record(feed: Feed) -> Record:
    stated = feed.stated()
    units = {name: unit_text(value.unit) for name, value in stated.items() if name != "epsilon"}
    return {name: value.value for name, value in stated.items()} | {"units": units}
