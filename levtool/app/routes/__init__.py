"""One module for each view of the page. A route takes a Question, asks the API, and gives an Answer."""

from collections.abc import Callable

from levtool.app.questions import Answer, Question
from levtool.app.routes import checking, grading, making, reading, runs, sizing, starting

ROUTES: dict[str, Callable[[Question], Answer]] = {
    **starting.ROUTES,
    **reading.ROUTES,
    **making.ROUTES,
    **sizing.ROUTES,
    **checking.ROUTES,
    **grading.ROUTES,
    **runs.ROUTES,
}
