"""Which page and record each kind of result has.

A family of results is loaded only when one of them is shown, so that sizing never waits for the rest.
"""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from levtool.errors import LevtoolError
from levtool.writers.pages import Part
from levtool.writers.records import Record


@dataclass(frozen=True)
class View:
    """`sheets` are the tables of its workbook. `folder` gives the many files of a class, by name."""

    title: str
    page: Callable[[Any], Iterable[Part]]
    record: Callable[[Any], Record]
    sheets: Callable[[Any], Mapping[str, Any]] = lambda result: {"Table": result.columns()}
    folder: Callable[[Any, Callable[[str], bytes]], Iterable[tuple[str, bytes]]] | None = None
    gradescope: Callable[[Any], Record] | None = None
    plotted: bool = True  # on its HTML page


def view_of(result: object) -> View:
    for family in (_of_sizing, _of_homework, _of_kinetics):
        if view := family().get(type(result)):
            return view
    raise LevtoolError(f"a {type(result).__name__} is not a result of levtool, so it cannot be saved.")


def subject_of(result: Any) -> Any:
    """What there is to draw or work through: for a worked example, the result behind it."""
    return getattr(result, "result", result)


def _of_sizing() -> dict[type, View]:
    from levtool.curves.table import RateTable
    from levtool.reactors.comparison import Comparison
    from levtool.reactors.design import Design
    from levtool.writers.pages import sizing as pages
    from levtool.writers.pages.tables import table_page
    from levtool.writers.records import sizing as records

    return {
        Design: View("Reactor design", pages.design_page, records.design_record),
        Comparison: View("Tanks and a tube compared", pages.comparison_page, records.comparison_record),
        RateTable: View("Rate table", table_page, records.table_record),
    }


def _of_homework() -> dict[type, View]:
    from levtool.homework.example import Example
    from levtool.homework.gradebook import Gradebook
    from levtool.homework.homework import Assignment
    from levtool.homework.marking import Marking
    from levtool.writers.class_files import assigned_class, graded_class
    from levtool.writers.pages import homework as pages
    from levtool.writers.records import homework as records

    return {
        Marking: View(
            "Feedback", pages.marking_page, records.marking_record, gradescope=records.gradescope_record
        ),
        Gradebook: View(
            "Class summary",
            pages.gradebook_page,
            records.gradebook_record,
            lambda book: {"Gradebook": book.columns(), **book.summaries()},
            graded_class,
            plotted=False,
        ),
        Assignment: View(
            "Answer key",
            pages.assignment_page,
            records.assignment_record,
            folder=assigned_class,
            plotted=False,
        ),
        Example: View("Worked example", pages.example_page, records.example_record),
    }


def _of_kinetics() -> dict[type, View]:
    from levtool.kinetics.rate_law import LawTable
    from levtool.lab.rates import LabTable
    from levtool.vessels.residence import ResidenceTimes
    from levtool.vessels.transient import Transient
    from levtool.writers.pages import kinetics as pages
    from levtool.writers.records import kinetics as records

    return {
        LabTable: View("Rates from laboratory runs", pages.lab_page, records.lab_record),
        LawTable: View("Rates from a rate law", pages.law_page, records.law_record),
        Transient: View("Unsteady tank", pages.transient_page, records.transient_record),
        ResidenceTimes: View("Residence times", pages.residence_page, records.residence_record),
    }
