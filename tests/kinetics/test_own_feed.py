"""A rate that depends on more than C_A serves its own feed, and no other. The runs are synthetic."""

import math
from pathlib import Path

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import quad

import levtool
from levtool import LevtoolError
from levtool.curves.feed import Feed

from support import notes

pytestmark = pytest.mark.usefixtures("quick_workbooks")

T = np.arange(0.0, 41, 4)
X = 0.8 * (1 - np.exp(-0.125 * T))  # A <=> B with k = 0.1/min and K = 4
RUN = {"t (min)": T, "CA (mol/L)": (2 * (1 - X)).round(3)}
TUBE = -8 * math.log(1 - 0.55 / 0.8)  # the space time to X = 0.55
PULSE = {"t (min)": [0, 1, 2, 3, 4], "C": [0, 1, 2, 1, 0]}
USES = {
    "size": lambda table, **feed: levtool.size(table, "pfr:0.55", **feed),
    "optimize": lambda table, **feed: levtool.optimize(table, 0.55, max_stages=1, **feed),
    "compare": lambda table, **feed: levtool.compare(table, 0.55, **feed),
    "curve": levtool.curve,
    "check": lambda table, **feed: levtool.check(table, "pfr:0.55", answers={"V1": 9.3}, **feed),
    "simulate": lambda table, **feed: levtool.simulate(table, "startup", volume="5L", initial="2 M", **feed),
    "rtd": lambda table, **feed: levtool.rtd(PULSE, rates=table, **feed),
}


@pytest.fixture(scope="module")
def reversible():
    return levtool.rates(RUN, "batch")


@pytest.mark.parametrize("use", USES.values(), ids=USES)
def test_every_command_serves_its_own_feed_and_refuses_another(reversible, use):
    use(reversible, v0="1 L/min", ca0="2000 mol/m3")
    for feed in ({"ca0": "1 M"}, {"fa0": "1 mol/min"}):
        with pytest.raises(LevtoolError, match="the products.*C_A0 = 2 mol/L, and not for 1"):
            use(reversible, v0="1 L/min", **feed)


@pytest.mark.parametrize("name", ["table.csv", "table.xlsx", "design.xlsx"])
def test_every_format_keeps_the_limit(reversible, run, name):
    design = levtool.size(reversible, "pfr:0.55", v0="1 L/min")
    levtool.save(design if name == "design.xlsx" else reversible, name)
    assert run(f"show {name} --json -o again.csv").json["also_depends_on"] == "the products"
    for path in (name, "again.csv"):
        assert levtool.size(path, "pfr:0.55", v0="1 L/min").total == approx(TUBE, rel=0.005)
        with pytest.raises(LevtoolError, match="C_A0 = 2"):
            levtool.size(path, "pfr:0.55", v0="1 L/min", ca0="1 M")
        with pytest.raises(LevtoolError, match="epsilon = 0, and not for 1"):
            levtool.size(path, "pfr:0.55", v0="1 L/min", epsilon=1)


def test_the_data_sheet_alone_keeps_it(reversible):
    levtool.save(levtool.size(reversible, "pfr:0.55", v0="1 L/min"), "design.xlsx")
    assert levtool.read("design.xlsx", sheet="Data").also_depends_on == "the products"


def test_another_feed_cannot_be_recorded_over_its_own(reversible):
    assert reversible.with_feed(Feed.parse(v0="3 L/min")).feed.completed().fa0.value == approx(6)
    with pytest.raises(LevtoolError, match="its own feed"):
        reversible.with_feed(Feed.parse(ca0="1 M"))


def test_without_the_record_a_zero_rate_is_a_warning():
    Path("typed.csv").write_text("X,CA (M),-rA (M/min)\n0,2,0.2\n0.4,1.2,0.1\n0.8,0.4,0\n")
    assert "Warning: the rate is zero" in notes(
        levtool.size("typed.csv", "cstr:0.3", v0="1 L/min", ca0="1 M")
    )


@pytest.mark.parametrize("reactor", ["batch", "pfr", "cstr"])
@pytest.mark.parametrize(
    ("rate", "last", "expected"),
    [
        pytest.param(lambda x: 1 - x / 0.8, 0.78, "the products", id="equilibrium"),
        pytest.param(lambda x: (1 - x) ** 2 - x**2 / 4, 0.55, "the products", id="short of equilibrium"),
        pytest.param(lambda x: (1 - x) * (0.05 + x), 0.9, "the products", id="autocatalysis"),
        pytest.param(lambda x: (1 - x) ** 2, 0.9, None, id="second order"),
        pytest.param(lambda x: (1 - x) / (1.3 - x), 0.9, None, id="Michaelis-Menten"),
        pytest.param(lambda x: (1 - x) / (6 - 5 * x) ** 2, 0.9, None, id="inhibition by A"),
    ],
)
def test_what_runs_show(reactor, rate, last, expected):
    x = np.linspace(0.1, last, 10)
    times = x / rate(x) if reactor == "cstr" else [quad(lambda at: 1 / rate(at), 0, end)[0] for end in x]
    runs = {"t (min)" if reactor == "batch" else "tau (min)": times, "CA (M)": (1 - x).round(4)}
    assert levtool.rates(runs, reactor, ca0="1 M").also_depends_on == expected


def test_tank_runs_on_several_feeds():
    ca0, x = np.repeat([1.0, 2.0], 5), np.tile([0.15, 0.3, 0.45, 0.6, 0.7], 2)
    runs = {"CA0 (M)": ca0, "CA (M)": ca0 * (1 - x)}
    assert levtool.rates(runs | {"tau (min)": x / (1 - x)}, "cstr").also_depends_on is None
    table = levtool.rates(runs | {"tau (min)": x / (1 - x / 0.8)}, "cstr")
    with pytest.raises(LevtoolError, match="not of one known feed"):
        levtool.size(table, "cstr:0.5", ca0="1 M", v0="1 L/min")


def test_an_equilibrium_at_constant_volume_says_nothing_of_constant_pressure():
    table = levtool.rates({"t (min)": T, "P (kPa)": 100 * (1 + X)}, "batch", ca0="2 M", epsilon=1)
    levtool.save(table, "rigid.csv")
    assert levtool.size("rigid.csv", "batch:0.55").total == approx(TUBE, rel=0.005)
    with pytest.raises(LevtoolError, match="batch stages only.*constant pressure"):
        levtool.size("rigid.csv", "pfr:0.55", v0="1 L/min")


@pytest.mark.parametrize(
    ("reaction", "options", "expected"),
    [
        ("A <=> B", {"k": "1 1/s", "kc": 4, "feed": "A=1M"}, "the products"),
        ("A -> R", {"orders": "A=1,R=1", "feed": "A=1M,R=0.1M"}, "the products"),
        ("A + B -> C", {"feed": "A=1M,B=2M"}, "the other reactants"),
        ("A + B -> C", {"feed": "A=1M,B=1M"}, None),
        ("A + B -> C", {"feed": "A=0.1M,B=55M"}, None),
        ("A + B -> C", {"k": "1 1/s", "orders": "A=1", "feed": "A=1M,B=2M"}, None),
        ("2A -> B", {"feed": "A=1M"}, None),
    ],
)
def test_what_a_law_depends_on(reaction, options, expected):
    assert levtool.tabulate(reaction, **{"k": "1 L/mol/s"} | options).also_depends_on == expected


def test_a_start_up_on_two_reactants_says_what_the_tank_must_start_with():
    law = levtool.tabulate("A + B -> C", k="1 L/mol/min", feed="A=1M,B=2M", v0="1 L/min")
    empty, full = (levtool.simulate(law, "startup", volume="1L", initial=start) for start in (0, "1 M"))
    assert empty.steady_ca == approx(math.sqrt(2) - 1, rel=1e-5)  # 1 - C = C (1 + C)
    assert "solvent" in notes(empty)
    assert "Warning" not in notes(full)
