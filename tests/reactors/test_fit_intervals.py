"""Designs on a law with a [fit]. The laws and their errors are made up."""

import json
import pickle

import numpy as np
import pytest
from scipy.integrate import quad, solve_ivp
from scipy.stats import t as student

import levtool
from levtool import LevtoolError

pytestmark = pytest.mark.usefixtures("quick_workbooks")

LAW = """
[tabulate]
reaction = "A + B -> C"
law = "k*exp(E/0.008314*(1/300 - 1/T))*CA^n*CB"
set = {k = 0.05, n = 1.0, E = 60.0}
rate_unit = "mol/L/min"
feed = "A=0.8 mol/L, B=1.2 mol/L"
temperature = "310 K"
v0 = "10 L/min"

[fit]
degrees_of_freedom = 12
standard_error.k = 0.001
standard_error.n = 0.02
standard_error.E = 0.5
correlation.k.n = 0.9
correlation.k.E = -0.3
correlation.n.E = -0.1
measured.T = "20 degC to 50 degC"
measured.CA = "0.1 mol/L to 1 mol/L"
measured.CB = "0.3 mol/L to 1.5 mol/L"
"""
VALUES, ERRORS = np.array([0.05, 1.0, 60.0]), np.array([0.001, 0.02, 0.5])
COVARIANCE = np.array([[1, 0.9, -0.3], [0.9, 1, -0.1], [-0.3, -0.1, 1]]) * np.outer(ERRORS, ERRORS)
T95 = student.ppf(0.975, 12)


def simple_law(law, constants, errors, reaction="A -> B", more=""):
    return (
        f'[tabulate]\nreaction = "{reaction}"\nlaw = "{law}"\nset = "{constants}"\n'
        f'rate_unit = "mol/L/min"\nfeed = "A=1mol/L"\nv0 = "1 L/min"\n{more}\n'
        f"[fit]\ndegrees_of_freedom = 12\n{errors}\n"
    )


def size(stages, law=LAW, **options):
    return levtool.size("law.toml", stages, files={"law.toml": law}, **options)


def adiabatic(rise):
    return LAW.replace("[fit]", f'adiabatic_rise = "{rise} K"\n[fit]')


def warnings(result):
    return " ".join(note for note in result.notes if note.startswith("Warning"))


def height(constants, x, kelvin=310):
    k, n, energy = constants
    return 8 / (
        k * np.exp(energy / 0.008314 * (1 / 300 - 1 / kelvin)) * (0.8 - 0.8 * x) ** n * (1.2 - 0.8 * x)
    )


def tube(constants, x_in, x_out, rise=0):
    return quad(lambda x: height(constants, x, 310 + rise * x), x_in, x_out, epsrel=1e-12)[0]


def by_delta_method(volume, values=VALUES, covariance=COVARIANCE):
    steps = 1e-3 * np.sqrt(np.diag(covariance))
    slopes = np.array([np.log(volume(values + h) / volume(values - h)) for h in np.diag(steps)]) / (2 * steps)
    return volume(values) * np.exp(np.array([-1, 1]) * T95 * np.sqrt(slopes @ covariance @ slopes))


def ends(design):
    return [design.total_low, design.total_high]


@pytest.mark.parametrize(
    ("stages", "law", "volume"),
    [
        ("pfr:0.8", LAW, lambda c: tube(c, 0, 0.8)),
        (["cstr:0.4", "pfr:0.8"], LAW, lambda c: 0.4 * height(c, 0.4) + tube(c, 0.4, 0.8)),
        ("pfr:0.8,recycle=1", LAW, lambda c: 2 * tube(c, 0.4, 0.8)),
        ("cstr:0.8,T=295K", LAW, lambda c: 0.8 * height(c, 0.8, 295)),
        ("pfr:0.8", adiabatic(20), lambda c: tube(c, 0, 0.8, rise=20)),
        ("batch:0.8", LAW, lambda c: tube(c, 0, 0.8) / 10),
    ],
)
def test_a_total_has_the_interval_of_the_full_covariance(stages, law, volume):
    design = size(stages, law)
    assert ends(design) == pytest.approx(by_delta_method(volume), rel=1e-6)
    assert not warnings(design)
    assert "standard errors and correlations of k, n and E" in design.notes[-1]


def test_a_bed_carries_its_errors_through_the_pressure():
    law = (
        '[tabulate]\nreaction = "A -> B"\nlaw = "k*pA^n"\nset = "k=0.1,n=1.5"\nrate_unit = "mol/kg/s"\n'
        'gas = true\nfeed = "A=1"\ntemperature = "500K"\npressure = "2 atm"\nfa0 = "1 mol/s"\n[fit]\n'
        "degrees_of_freedom = 12\nstandard_error = {k = 0.003, n = 0.05}\ncorrelation.k.n = -0.5"
    )

    def weight(constants):
        def slopes(x, state):
            per_conversion = 1 / (constants[0] * (2 * (1 - x) * state[1]) ** constants[1])
            return [per_conversion, -0.05 / (2 * state[1]) * per_conversion]

        return solve_ivp(slopes, (0, 0.6), [0, 1], rtol=1e-11, atol=1e-12).y[0, -1]

    covariance = np.array([[0.003**2, -0.5 * 0.003 * 0.05], [-0.5 * 0.003 * 0.05, 0.05**2]])
    expected = by_delta_method(weight, np.array([0.1, 1.5]), covariance)
    assert ends(size("pbr:0.6,alpha=0.05", law)) == pytest.approx(expected, rel=1e-4)


def test_a_given_size_has_an_interval_on_its_conversion():
    """First order: X = 1 - exp(-k tau) and k tau/(1 + k tau), with ln k at the ends of its interval."""
    law = simple_law("k*CA", "k=1", "standard_error.k = 0.1")
    k = np.exp(np.array([-1, 1]) * T95 * 0.1)
    first, second = size(["pfr:3L", "cstr:2L"], law).stages
    assert [first.x_low, first.x_high] == pytest.approx(1 - np.exp(-3 * k), rel=1e-5)
    assert [second.x_low, second.x_high] == pytest.approx(1 - np.exp(-3 * k) / (1 + 2 * k), rel=1e-5)
    assert (first.low, first.high) == (3, 3)


def test_each_of_equal_tanks_has_its_own_outlets_interval():
    k = np.exp(np.array([-1, 1]) * T95 * 0.1)
    tanks = size("cstr:1L,n=3", simple_law("k*CA", "k=1", "standard_error.k = 0.1")).stages
    for count, tank in enumerate(tanks, 1):
        assert [tank.x_low, tank.x_high] == pytest.approx(1 - (1 + k) ** -count, rel=1e-5)


def test_a_hot_tank_that_only_just_stays_alight_may_go_out():
    law = adiabatic(150)
    x = np.linspace(0.5, 0.99, 500)
    smallest_alight = np.min(x * height(VALUES, x, 310 + 150 * x))
    (stage,) = size(f"cstr:{1.02 * smallest_alight}L", law).stages
    assert stage.x_low < 0.1
    assert stage.x_out > 0.5


def test_a_reaction_that_just_finishes_may_not():
    (stage,) = size("pfr:1.05L", simple_law("k", "k=1", "standard_error.k = 0.1")).stages
    assert [stage.x_low, stage.x_high] == pytest.approx([1.05 * np.exp(-T95 * 0.1), 1], rel=1e-5)


def test_an_unsure_equilibrium_limits_a_long_tube_and_a_near_target():
    """X_e = K/(1 + K), so its standard error is that of K over (1 + K)^2."""
    law = simple_law("k*(CA - CB/K)", "k=1,K=4", "standard_error.K = 0.25", "A <=> B")
    (stage,) = size("pfr:10L", law).stages
    assert [stage.x_low, stage.x_high] == pytest.approx([0.8 - T95 * 0.01, 0.8 + T95 * 0.01], abs=1e-3)
    assert "may be out of reach" in warnings(size("pfr:0.79", law))
    assert not warnings(size("pfr:0.7", law))


def test_compare_optimize_and_a_found_feed_have_the_interval():
    files = {"law.toml": LAW}
    expected = by_delta_method(lambda c: tube(c, 0, 0.8))
    both = levtool.compare("law.toml", 0.8, files=files)
    assert [both.tube.low, both.tube.high] == pytest.approx(expected, rel=1e-6)
    assert ends(levtool.optimize("law.toml", 0.8, files=files)) == pytest.approx(expected, rel=1e-6)
    found = size("pfr:0.8,V=100L").problem.found_feed
    assert [found.fa0_high, found.fa0_low] == pytest.approx(800 / expected, rel=1e-5)


def test_the_band_is_that_of_a_tank_and_survives_pickling():
    design = pickle.loads(pickle.dumps(size("cstr:0.5")))
    _, above = design.uncertainty.band(np.array([0.5]))
    assert np.exp(above[0]) == pytest.approx(
        by_delta_method(lambda c: 0.5 * height(c, 0.5))[1] / design.total
    )


@pytest.mark.parametrize(
    ("stages", "law", "options", "expected"),
    [
        ("pfr:0.8", LAW, {"temperature": "60 degC"}, None),
        ("pfr:0.9", LAW, {"feed": "A=1.5mol/L,B=2mol/L"}, None),
        ("cstr:0.8", LAW, {"feed": "A=3mol/L,B=3mol/L"}, None),  # all of a tank is at its outlet
        ("pfr:0.8,T=310K", LAW, {"temperature": "400 K"}, None),
        ("pfr:0.8", LAW, {"temperature": "120 degC"}, "temperature reaches 393"),
        ("pfr:0.8,T=260K", LAW, {}, "temperature reaches 260"),
        ("pfr:0.8", LAW, {"adiabatic_rise": "100 K"}, "temperature reaches 390"),
        ("pfr:0.8", LAW, {"feed": "A=1000mmol/L,B=5000mmol/L"}, "CB reaches 5 mol/L"),
        ("pfr:0.99", LAW, {}, "CA falls to 0.008 mol/L"),
    ],
)
def test_only_a_long_step_beyond_the_runs_warns(stages, law, options, expected):
    found = warnings(size(stages, law, **options))
    assert expected in found if expected else not found


def test_a_law_without_t_warns_away_from_its_one_temperature():
    errors = 'standard_error.k = 0.1\nmeasured.T = "298 K to 298.4 K"'
    law = simple_law("k*CA", "k=1", errors, more='temperature = "298.2 K"')
    assert not warnings(size("pfr:0.5", law, temperature="25 degC"))
    assert "do not follow it" in warnings(size("pfr:0.5", law, temperature="30 degC"))


def test_commands_without_stages_warn_of_the_feed_too():
    hot = {"files": {"law.toml": LAW}, "temperature": "400 K"}
    assert "temperature" in warnings(levtool.curve("law.toml", **hot))
    assert "temperature" in warnings(levtool.simulate("law.toml", "startup", volume="1 L", **hot))


def test_a_bad_fit_warns_in_every_design():
    assert "badly" in warnings(size("pfr:0.8", LAW + "good = false", temperature="305 K"))


def test_a_fit_without_errors_gives_no_interval(tmp_path):
    law = simple_law("k*CA", "k=1", "")
    design = size(["cstr:1L", "pfr:0.8,V=1L"], law)
    assert "no interval" in design.notes[-1]
    levtool.save(design, tmp_path / "design.json")
    record = json.loads((tmp_path / "design.json").read_text())
    assert record["total_low"] is None
    assert "low" not in record["stages"][1]


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("correlation.k.E = -0.3", "", "correlation.k.E is missing"),
        ("k.E = -0.3", "k.E = -3", "from -1 to 1"),
        ("k.E = -0.3", "k.E = 0.95", "contradict"),
        ("k.E = -0.3", "k.k = 1", "two constants"),
        ("standard_error.E = 0.5", "", "needs standard_error.E"),
        ("standard_error.E = 0.5", "standard_error.E = nan", "0 or more"),
        ("standard_error.E = 0.5", "standard_error.E = [1]", "0 or more"),
        ("degrees_of_freedom = 12", "", "need degrees_of_freedom"),
        ("degrees_of_freedom = 12", "degrees_of_freedom = 1.5", "whole number"),
        ("degrees_of_freedom", "degrees_of_fredom", 'Did you mean "degrees_of_freedom"'),
        ("20 degC to 50 degC", "50 degC to 20 degC", "lowest"),
        ("20 degC to 50 degC", "20 to 50", "no unit"),
        ("0.1 mol/L to 1 mol/L", "0.1 mol/L", "not a range"),
        ("measured.CB", "measured.CD", "variable of the law"),
        ("[fit]", '[fit]\nadiabatic_rise = "20 K"', "under .tabulate."),
    ],
)
def test_a_damaged_fit_is_refused(old, new, expected):
    with pytest.raises(LevtoolError, match=rf"law.toml: \[fit\]: .*{expected}"):
        size("pfr:0.8", LAW.replace(old, new))


def test_a_workbook_and_a_copy_of_the_law_keep_the_errors(tmp_path):
    levtool.save(size("pfr:0.8"), tmp_path / "design.xlsx")
    levtool.save(levtool.read(tmp_path / "design.xlsx"), tmp_path / "copy.toml")
    expected = by_delta_method(lambda c: tube(c, 0, 0.8))
    for name in ("design.xlsx", "copy.toml"):
        assert ends(levtool.size(tmp_path / name, "pfr:0.8")) == pytest.approx(expected, rel=1e-6)
        assert "temperature" in warnings(levtool.size(tmp_path / name, "pfr:0.8", temperature="400 K"))


def test_rows_saved_from_it_say_that_they_lack_its_errors(tmp_path):
    levtool.save(levtool.read("law.toml", files={"law.toml": LAW}), tmp_path / "rows.csv")
    assert "come from a fitted law" in warnings(levtool.size(tmp_path / "rows.csv", "pfr:0.8"))
