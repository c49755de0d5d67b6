"""How a table was understood."""

from collections.abc import Callable

from levtool.app.questions import Answer, Question

ROUTES: dict[str, Callable[[Question], Answer]] = {}
