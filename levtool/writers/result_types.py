"""How each type of result is shown and saved. A new type is one entry in RESULT_TYPES.

An entry names its functions and does not import them, so that sizing a reactor never waits for matplotlib,
the homework or the laboratory code to load.
"""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from importlib import import_module
from operator import attrgetter, methodcaller
from typing import Any

from levtool.curves.table import Tabular
from levtool.errors import LevtoolError
from levtool.writers.pages import Part
from levtool.writers.records import Record

Columns = Mapping[str, Any]


@dataclass(frozen=True)
class Lazy:
    """A function of this package, such as "pages.sizing.design_page", imported when it is first called."""

    path: str

    def load(self) -> Any:
        module, _, name = self.path.rpartition(".")
        return getattr(import_module(f"levtool.writers.{module}"), name)

    def __call__(self, *arguments: Any) -> Any:
        return self.load()(*arguments)


@dataclass(frozen=True)
class Plot:
    """`draw(result, axes)` draws it.

    `panels` are the relative heights of its axes, from the top down, or a function that gives them for a
    result. A `captioned` plot has a single panel, with room below for a legend and a caption. `tiles` counts
    such panels, for a result that has several. `layout(result, figure)` gives the axes of any other plot.
    """

    draw: Callable[[Any, Any], None]
    panels: tuple[float, ...] | Callable[[Any], tuple[float, ...]] = (1,)
    captioned: bool = False
    tiles: Callable[[Any], int] | None = None
    layout: Callable[[Any, Any], Any] | None = None


@dataclass(frozen=True)
class ResultType:
    """Only the first three are required. Each function takes the result.

    Attributes:
        title: of its HTML page.
        page: its parts, for the terminal and the HTML page.
        record: its JSON.
        plots: by the name that `plot_kind` chooses them with. The first is the default.
        plot_on_page: whether the HTML page shows the plot.
        report: a fuller HTML file than the page and its plot. It also takes the pictures.
        steps: its worked solution.
        columns: its CSV.
        note_columns: the titles of the columns that hold notes, and not numbers or users' text.
        remarks: what its CSV and workbook state above the rows, so that they can be read back.
        sheets: the tables of its workbook, by name.
        live_workbook: its own workbook, in place of plain tables. It also takes the plot, as a PNG.
        problem_file: its TOML, which every command takes in place of a table.
        folder: the many files of a class, by name. It also takes a function that renders one format.
        gradescope: the results.json of that system.
        subject: another result, which it is about. That supplies the plot, the steps and the workbook.
    """

    title: str
    page: Callable[[Any], Iterable[Part]]
    record: Callable[[Any], Record]
    plots: Mapping[str, Plot] = field(default_factory=dict)
    plot_on_page: bool = True
    report: Callable[[Any, Any], bytes] | None = None
    steps: Callable[[Any], Iterable[Part]] | None = None
    columns: Callable[[Any], Columns] = methodcaller("columns")
    note_columns: tuple[str, ...] = ()
    remarks: Callable[[Any], list[str]] | None = None
    sheets: Callable[[Any], Mapping[str, Columns]] = lambda result: {"Table": result.columns()}
    live_workbook: Callable[[Any, bytes], bytes] | None = None
    problem_file: Callable[[Any], bytes] | None = None
    folder: Callable[[Any, Callable[[str], bytes]], Iterable[tuple[str, bytes]]] | None = None
    gradescope: Callable[[Any], Record] | None = None
    subject: Callable[[Any], Any] | None = None


# By the name of the result's class.
RESULT_TYPES: dict[str, ResultType] = {
    "Design": ResultType(
        "Reactor design",
        Lazy("pages.sizing.design_page"),
        Lazy("records.sizing.design_record"),
        plots={
            "levenspiel": Plot(Lazy("plots.design.draw_design"), captioned=True),
            "profile": Plot(Lazy("plots.sizing.draw_profile"), panels=Lazy("plots.sizing.profile_panels")),
            "temperature": Plot(Lazy("plots.temperature.draw_temperature"), captioned=True),
        },
        report=Lazy("report.design_report"),
        steps=Lazy("pages.steps.steps"),
        columns=Lazy("delimited.columns_with_method"),
        live_workbook=Lazy("workbook.design.design_workbook"),
    ),
    "PartDesigns": ResultType(
        "Reactor designs",
        Lazy("parts.parts_page"),
        Lazy("parts.parts_record"),
        plots={"levenspiel": Plot(Lazy("parts.draw_parts"), tiles=lambda whole: len(whole.designs))},
        plot_on_page=False,
        report=Lazy("parts.parts_report"),
        steps=Lazy("parts.parts_steps"),
    ),
    "Comparison": ResultType(
        "Tanks and a tube compared",
        Lazy("pages.sizing.comparison_page"),
        Lazy("records.sizing.comparison_record"),
        plots={"sizes": Plot(Lazy("plots.sizing.draw_comparison"))},
        columns=Lazy("delimited.columns_with_method"),
    ),
    "RateTable": ResultType(
        "Rate table",
        Lazy("pages.tables.table_page"),
        Lazy("records.sizing.table_record"),
        plots={"rates": Plot(Lazy("plots.tables.draw_table"))},
        remarks=Lazy("delimited.table_remarks"),
    ),
    "LabTable": ResultType(
        "Rates from laboratory runs",
        Lazy("pages.kinetics.lab_page"),
        Lazy("records.kinetics.lab_record"),
        plots={"runs": Plot(Lazy("plots.tables.draw_runs"), panels=(3, 1))},
        remarks=Lazy("delimited.table_remarks"),
    ),
    "LawTable": ResultType(
        "Rates from a rate law",
        Lazy("pages.kinetics.law_page"),
        Lazy("records.kinetics.law_record"),
        problem_file=Lazy("problem_file.law_file"),
        plots={"rates": Plot(Lazy("plots.tables.draw_table"))},
        remarks=Lazy("delimited.table_remarks"),
    ),
    "LawFit": ResultType(
        "Fitted rate law",
        Lazy("pages.fitting.fit_page"),
        Lazy("records.fitting.fit_record"),
        plots={"runs": Plot(Lazy("plots.fitting.draw_fit"), layout=Lazy("plots.fitting.fit_axes"))},
        report=Lazy("fit_report.fit_report"),
        columns=Lazy("fit_tables.parameter_columns"),
        live_workbook=Lazy("workbook.fitting.fit_workbook"),
        problem_file=Lazy("problem_file.fit_file"),
    ),
    "Transient": ResultType(
        "Unsteady tank",
        Lazy("pages.kinetics.transient_page"),
        Lazy("records.kinetics.transient_record"),
        plots={"history": Plot(Lazy("plots.vessels.draw_transient"), panels=(1, 1, 1))},
    ),
    "ResidenceTimes": ResultType(
        "Residence times",
        Lazy("pages.kinetics.residence_page"),
        Lazy("records.kinetics.residence_record"),
        plots={
            "distribution": Plot(
                Lazy("plots.vessels.draw_residence"), panels=Lazy("plots.vessels.residence_panels")
            )
        },
    ),
    "Marking": ResultType(
        "Feedback",
        Lazy("pages.homework.marking_page"),
        Lazy("records.homework.marking_record"),
        plots={"areas": Plot(Lazy("plots.homework.draw_marking"), captioned=True)},
        note_columns=("feedback",),
        gradescope=Lazy("records.homework.gradescope_record"),
    ),
    "Gradebook": ResultType(
        "Class summary",
        Lazy("pages.homework.gradebook_page"),
        Lazy("records.homework.gradebook_record"),
        plots={"scores": Plot(Lazy("plots.homework.draw_gradebook"))},
        plot_on_page=False,
        note_columns=("review",),
        sheets=lambda book: {"Gradebook": book.columns(), **book.summaries()},
        folder=Lazy("class_files.graded_class"),
    ),
    "Assignment": ResultType(
        "Answer key",
        Lazy("pages.homework.assignment_page"),
        Lazy("records.homework.assignment_record"),
        folder=Lazy("class_files.assigned_class"),
    ),
    "Example": ResultType(
        "Worked example",
        Lazy("pages.homework.example_page"),
        Lazy("records.homework.example_record"),
        subject=attrgetter("result"),
    ),
}


def type_of(result: object) -> ResultType:
    name = type(result).__name__
    if not isinstance(result, Tabular) or name not in RESULT_TYPES:
        raise LevtoolError(f"a {name} is not a result of levtool, so it cannot be saved or plotted.")
    return RESULT_TYPES[name]


def subject_of(result: object) -> Any:
    """What there is to draw or work through: the result itself, or the one behind a worked example."""
    subject = type_of(result).subject
    if subject is None:
        return result
    return subject(result)
