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


def json_text(record: Record, spell: Callable[[str], str] = str) -> str:
    def plain(value: Any) -> Any:
        if isinstance(value, dict):
            messages = {key: list(map(spell, value[key])) for key in ("notes", "review") if key in value}
            return {key: plain(each) for key, each in (value | messages).items()}
        if isinstance(value, list | tuple | np.ndarray):
            return [plain(each) for each in value]
        value = value.item() if isinstance(value, np.generic) else value
        return None if isinstance(value, float) and not math.isfinite(value) else value

    return json.dumps(plain({"format": FORMAT, **record}), indent=2) + "\n"


def pick(source: object, *names: str) -> Record:
    return {name: getattr(source, name) for name in names}


def feed_record(feed: Feed) -> Record:
    stated = feed.stated()
    units = {name: unit_text(value.unit) for name, value in stated.items() if name != "epsilon"}
    return {name: value.value for name, value in stated.items()} | {"units": units}
