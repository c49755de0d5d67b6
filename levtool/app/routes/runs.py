"""The Runs view: a law fitted to laboratory runs, or the rate table of one run."""

import base64
from collections.abc import Callable
from io import BytesIO
from typing import TYPE_CHECKING, Any

import levtool
from levtool.app.questions import Answer, Download, Question
from levtool.app.wording import all_said
from levtool.errors import LevtoolError

if TYPE_CHECKING:
    from levtool.api.page_runs import FromRuns

_FOR_RATES = (
    *("reactor", "volume", "signal_start", "signal_end", "start", "until"),
    *("ca0", "fa0", "v0", "epsilon"),
    *("sheet", "range", "x_column", "decimal", "column", "where"),
)
_FOR_FIT = (
    *_FOR_RATES,
    *("law", "reaction", "set", "k_at", "scatter"),
    *("feed", "gas", "temperature", "pressure", "rate_column", "rate_unit"),
)
_ONE_TO_A_LINE = ("set", "column", "where")
# The first of each is what Size takes.
_FILES = {
    "fit": ("law.toml", "fit.html", "fit.xlsx", "fit.png"),
    "rates": ("rates.csv", "rates.html", "rates.xlsx", "rates.png"),
}


def analyse(question: Question) -> Answer:
    from levtool.api.page_runs import plot_png, summary

    result = _result(question)
    names = _FILES[_wanted(question)]
    narrow = question.get("narrow", bool, False)
    answer = summary(result, narrow) | {
        "notes": all_said(result.notes),
        "plot": _base64(plot_png(result, narrow)),
        "downloads": names,
    }
    try:
        return answer | {"carried": {"name": names[0], "content": _base64(_saved(result, names[0]))}}
    except LevtoolError as error:
        # A fit is worth seeing even if no reactor can be sized on it.
        return answer | {"downloads": names[1:], "notes": all_said([str(error), *result.notes])}


def download(question: Question) -> Answer:
    name = question.get("name", str, "")
    if name not in _FILES[_wanted(question)]:
        raise LevtoolError("that is not a file that this page offers. Reload the page.")
    return Download(name, _saved(_result(question), name))


def _wanted(question: Question) -> str:
    return "rates" if question.get("rates", bool, False) else "fit"


def _result(question: Question) -> "FromRuns":
    if _wanted(question) == "fit":
        return levtool.fit(question.source, files=question.files, **_options(question, _FOR_FIT))
    options = _options(question, _FOR_RATES)
    if "reactor" not in options:
        raise LevtoolError(
            "`reactor`: a rate table is made from the runs of a batch, a CSTR or a PFR. Choose one."
        )
    return levtool.rates(question.source, files=question.files, **options)


def _options(question: Question, allowed: tuple[str, ...]) -> dict[str, Any]:
    """Each is text, as it was typed, but for the one switch."""
    options: dict[str, Any] = {}
    for name, value in question.options(allowed).items():
        if name == "gas":
            options[name] = value is True
        elif name in _ONE_TO_A_LINE:
            options[name] = [line.strip() for line in str(value).splitlines() if line.strip()]
        else:
            options[name] = str(value)
    return options


def _saved(result: "FromRuns", name: str) -> bytes:
    stream = BytesIO()
    levtool.save(result, stream, format=name.rpartition(".")[2])
    return stream.getvalue()


def _base64(content: bytes) -> str:
    return base64.b64encode(content).decode()


ROUTES: dict[str, Callable[[Question], Answer]] = {"runs": analyse, "runs-file": download}
