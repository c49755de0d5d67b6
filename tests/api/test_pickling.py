"""Every public result survives pickling, as a cache or a pool of processes needs."""

import inspect
import io
import pickle

import pytest
from pytest import approx

import levtool
from levtool.curves.interpolation import INTERPOLATIONS

FEED = {"fa0": "0.4 mol/s"}
CALLS = {
    "read": lambda: levtool.read("isomerisation.csv"),
    "size": lambda: levtool.size("isomerisation.csv", "cstr:0.3 pfr:0.5,recycle=1 pfr:200L|pfr:100L", **FEED),
    "size by hand": lambda: levtool.size("isomerisation.csv", "pfr:0.8", rule="simpson", **FEED),
    "size a batch": lambda: levtool.size("isomerisation.csv", "batch:0.5", ca0="1M", epsilon=0.5),
    "size from a law": lambda: levtool.size("examples/gas-cstr.toml"),
    "optimize": lambda: levtool.optimize("plateau.csv", 0.8, max_stages=2, **FEED),
    "compare": lambda: levtool.compare("isomerisation.csv", 0.8, **FEED),
    "rates in a tank": lambda: levtool.rates("tank_runs.csv", "cstr", volume="0.1 L"),
    "rates in a batch": lambda: levtool.rates("batch_run.csv", "batch"),
    "fit": lambda: levtool.fit("batch_run.csv", "batch"),
    "tabulate": lambda: levtool.tabulate("A -> B", k="1 1/s", feed="A=1M"),
    "tabulate a function": lambda: levtool.tabulate(lambda x: 1 - x, rate_unit="mol/L/s"),
    "check": lambda: levtool.check("class/homework.toml", answers={"V1": 0.82, "V2": 3.2}),
    "grade": lambda: levtool.grade("class/homework.toml", "class/answers.csv", roster="class/roster.csv"),
    "assign": lambda: levtool.assign("class/varied.toml", ["student-01", "student-02"]),
    "simulate": lambda: levtool.simulate("first_order.csv", "startup", volume="10L", v0="5L/min"),
    "rtd": lambda: levtool.rtd("pulse.csv", rates="first_order.csv"),
    "example": lambda: levtool.example("cstr-pfr-cstr"),
}


def saved(result, format):
    text = io.StringIO()
    levtool.save(result, text, format=format)
    return text.getvalue()


def test_no_function_is_left_out():
    functions = {name for name in levtool.__all__ if inspect.isfunction(getattr(levtool, name))}
    assert functions - {name.split()[0] for name in CALLS} == {"curve", "plot", "save"}


@pytest.mark.parametrize("name", CALLS)
def test_a_result_pickles_before_and_after_it_is_used(name, monkeypatch):
    monkeypatch.setattr("levtool.writers.plots.drawing.figure_bytes", lambda *_: b"<svg></svg>")
    result = CALLS[name]()
    fresh = pickle.dumps(result)
    expected = saved(result, "json")
    saved(result, "html")  # which draws it, and so fills its caches
    for pickled in (fresh, pickle.dumps(result)):
        assert saved(pickle.loads(pickled), "json") == expected


@pytest.mark.parametrize("interp", INTERPOLATIONS)
def test_a_curve_pickles(interp):
    curve = levtool.curve("noisy_rates.csv", interp=interp, **FEED)
    expected = curve.pfr(0.1, 0.5)
    assert pickle.loads(pickle.dumps(curve)).pfr(0.1, 0.5) == approx(expected)


def test_an_error_and_a_stage_pickle():
    error = pickle.loads(pickle.dumps(levtool.LevtoolError("`x_in` is too high.")))
    assert error.message.option == "x_in"
    stage = levtool.Stage("cstr", size="10 L", n=3)
    assert pickle.loads(pickle.dumps(stage)) == stage
