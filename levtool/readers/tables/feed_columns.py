"""Among a table's concentrations: the reactant's reading, its feed, and the feeds of other species."""

import numpy as np

from levtool.lab.conversion import implied_feed
from levtool.readers.tables.columns import fractions_of
from levtool.readers.tables.found import FoundTable
from levtool.readers.tables.hints import column_named, one_of, suggestion
from levtool.readers.tables.species import Concentration, Place, concentrations_in

Concentrations = dict[int, Concentration]  # by column


def settled_concentrations(found: FoundTable, notes: list[str]) -> Concentrations:
    """The table's concentrations, each either the feed's or the outlet's."""
    block = found.block
    columns = concentrations_in(block)
    pointed_at = column_named(block, found.hints.x_column) if found.hints.x_column else None
    settled = dict(columns)
    for index, column in columns.items():
        if column.place is Place.EITHER:
            is_feed = index != pointed_at and _is_the_feed(found, index, columns, notes)
            settled[index] = column._replace(place=Place.FEED if is_feed else Place.OUTLET)
    return settled


def _is_the_feed(found: FoundTable, index: int, columns: Concentrations, notes: list[str]) -> bool:
    """Whether a column such as CAf is the feed's: the table has the outlet too, and no other feed."""
    block, own = found.block, columns[index]
    alike = {
        other: each.place
        for other, each in columns.items()
        if other != index and (each.species == own.species or (each.is_of_a and own.is_of_a))
    }
    if Place.FEED in alike.values():
        return False
    if Place.OUTLET in alike.values():
        return True
    if alike:  # CAi beside CAf: initial and final
        return "i" in block.headers[index].name.lower()
    if own.is_of_another:
        return any(_is_the_feed(found, other, columns, []) for other in _unclear_of_a(columns))
    conversions = block.with_role("x")
    if len(conversions) != 1:
        return len(block.distinct_texts(index)) == 1
    values, x = found.column(index).values, fractions_of(found.column(conversions[0]), [])
    filled = ~np.isnan(values + x)
    values, x = values[filled], x[filled]
    if len(set(values)) > 1 and implied_feed(values, x, epsilon=0.0) is not None:
        return False
    if len(set(values)) == len(values):  # feeds are chosen, and so they usually recur
        notes.append(
            f'Warning: "{block.headers[index].text}" is read as each run\'s feed. If it is the outlet, '
            f"say so like {suggestion('column', block, index, 'CA out (mol/L)')}."
        )
    return True


def _unclear_of_a(columns: Concentrations) -> list[int]:
    return [index for index, each in columns.items() if each.is_of_a and each.place is Place.EITHER]


def feeds_among(columns: Concentrations) -> list[int]:
    return [index for index, each in columns.items() if each.place is Place.FEED]


def outlets_of_a(columns: Concentrations) -> list[int]:
    """The outlets that are plainly A's, or else those that may be."""
    outlets = {index: each for index, each in columns.items() if each.place is Place.OUTLET}
    possible = [index for index, each in outlets.items() if not each.is_of_another]
    if any(outlets[index].species == "A" for index in possible):
        # "CA run 2" is a rival of CA, but "NaOH" is not.
        return [index for index in possible if outlets[index].is_of_a or outlets[index].species[:2] == "ca"]
    return possible


def feed_of_reading(found: FoundTable, columns: Concentrations, reading: int) -> int | None:
    """The column of C_A0: the feed of the species that was read, or else the one that is plainly A's."""
    feeds = [index for index in feeds_among(columns) if index != reading]
    own = columns.get(reading, Concentration("", Place.OUTLET))
    choices = [[index for index in feeds if columns[index].species == own.species != ""]]
    if not own.is_of_another:
        choices.append([index for index in feeds if columns[index].is_of_a])
    if own.species == "":
        choices.append([index for index in feeds if not columns[index].is_of_another])
    return one_of(found.block, next(filter(None, choices), []), "the feed's concentration", "range")
