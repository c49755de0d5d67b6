"""The tables of rates that a problem gives, each with the stages that it holds for."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from levtool.curves.feed import Feed, differ
from levtool.curves.table import RATE
from levtool.homework.answer_key import AnswerKey
from levtool.homework.parts import PartKey
from levtool.reactors.feeding import settled_feed
from levtool.reactors.path import SAME_TEMPERATURE
from levtool.reactors.sized import SizedStage
from levtool.units.numbers import listing
from levtool.writers.pages.stage_words import kelvin_text


@dataclass(frozen=True)
class GivenRates:
    """`users` names the stages that the table is for, unless that is all. `remark` may be empty too."""

    users: str
    remark: str
    columns: dict[str, Any]


def rate_tables(parts: Sequence[PartKey]) -> list[GivenRates]:
    """Each distinct table that holds for some stage."""
    tables: dict[str, tuple[str, dict[str, Any]]] = {}
    users: dict[str, list[str]] = {}
    for part in parts:
        if part.key is None:
            continue
        served = _stage_numbers(part.key, served=True)
        if served:
            remark, columns = _remark(part.key), _columns(part.key)
            content = repr([remark, {title: list(values) for title, values in columns.items()}])
            tables[content] = remark, columns
            users.setdefault(content, []).append(_stages_named(part, served))
    if len(tables) == 1 and not without_a_table(parts):
        return [GivenRates("", *table) for table in tables.values()]
    return [GivenRates(f"For {_all_of(users[content])}", *table) for content, table in tables.items()]


def without_a_table(parts: Sequence[PartKey]) -> str:
    """A sentence on the stages whose temperatures or pressures are no table's, if there are any."""
    named = []
    for part in parts:
        if part.key and (unserved := _stage_numbers(part.key, served=False)):
            named.append(_stages_named(part, unserved))
    if not named:
        return ""
    return f"There is no table for {_all_of(named)}. Work out those rates from the rate law."


def _stage_numbers(key: AnswerKey, served: bool) -> list[int]:
    return [number for number, stage in enumerate(key.stages, 1) if _table_holds(key, stage) == served]


def _table_holds(key: AnswerKey, stage: SizedStage) -> bool:
    """A law's table is at the feed's pressure, and on the feed's own isotherm or adiabatic line."""
    if key.basis.mixture is None:
        return True
    if stage.outlet.pressure_ratio != 1:
        return False
    x = np.linspace(stage.x_in, stage.x_out, 3)
    own, tabulated = stage.curve.temperature(x), key.basis.curve.temperature(x)
    if own is None or tabulated is None:
        return own is tabulated
    return bool(np.allclose(own, tabulated, rtol=0, atol=SAME_TEMPERATURE))


def _stages_named(part: PartKey, numbers: Sequence[int]) -> str:
    """Such as "(a)", "stage 2 of (b)" or "stages 1 and 3"."""
    assert part.key is not None
    if part.name is not None and len(numbers) == len(part.key.stages):
        return f"({part.name})"
    stages = f"{'stage' if len(numbers) == 1 else 'stages'} {_all_of(list(map(str, numbers)))}"
    return stages if part.name is None else f"{stages} of ({part.name})"


def _all_of(items: list[str]) -> str:
    return listing(items, len(items))


def _columns(key: AnswerKey) -> dict[str, Any]:
    """At the problem's own C_A0. A table's X is left out where that is not the one that it was made for."""
    columns = key.problem.table.at_feed(key.basis.feed).columns()
    if key.basis.from_concentration:
        columns.pop("X", None)
    return columns


def _remark(key: AnswerKey) -> str:
    """What the table's rates were taken at, where a stage or the feed could be at something else."""
    table, mixture = key.problem.table, key.basis.mixture
    sentences = []
    if mixture is not None and mixture.temperature is not None:
        kelvin = kelvin_text(mixture.temperature)
        where = f"on the adiabatic line from a feed at {kelvin}" if mixture.adiabatic else f"at {kelvin}"
        sentences.append(f"These rates are {where}.")
    if table.basis not in (None, "A"):
        sentences.append(f"X and the rate are those of {table.basis}, the limiting reactant.")
    if mixture is None and any(stage.asked.alpha is not None for stage in key.stages):
        sentences.append("These rates are at the feed's pressure, P0.")
    if table.quantity != RATE:
        own_flow = settled_feed(table, Feed(), []).fa0
        if differ(key.basis.feed.fa0, own_flow):
            sentences.append(f"These values are for F_A0 = {own_flow}. Scale them to your own feed.")
    return " ".join(sentences)
