"""The guard against an input cell that was cut and pasted elsewhere.

A reference follows such a cell, so the formulas would go on reading the old value, while levtool and the user
read what is typed beside the label. A range that starts at the label stays where it is.
"""

from levtool.formats import workbook as layout
from levtool.writers.workbook.formulas import AND, COLUMNS, EXACT, IF, INDEX, NOT, Formula, first_of
from levtool.writers.workbook.front import HIDDEN_ROW
from levtool.writers.workbook.sheets import Listing, Sheet

MOVED = "A cell was moved (see Checks)"


def is_in_place(sheet: Sheet, row: int, label_column: int, last_column: int) -> Formula:
    """Whether the cells after a label, up to `last_column`, hold what the formulas read from them."""
    line = sheet.across(row, label_column, last_column)
    tests = []
    for column in range(label_column + 1, last_column + 1):
        # Counted on the hidden row, which an inserted column widens and a moved cell does not.
        place = COLUMNS(sheet.across(HIDDEN_ROW, label_column, column))
        holds_the_same = EXACT(INDEX(line, place), sheet.cell(row, column))
        tests.append(IF(place > COLUMNS(line), False, holds_the_same))
    return AND(*tests)


def write_moved(listing: Listing, in_place: dict[str, Formula]) -> Formula:
    """A cell that names the first moved input and gives the remedy, or is "". `in_place` is by label."""
    cases = [(NOT(test), label) for label, test in in_place.items()]
    label = listing.add("Input that was moved", first_of(*cases, otherwise=""))
    advice = f"{layout.MOVED}, and the formulas went with it. Move it back, and type any new value over it."
    return listing.add("Advice on that input", IF(label.equals(""), "", label & advice))
