"""Each expected law is the one that the rows were written from, by its closed form."""

import numpy as np
import pytest
from study_support import R, csv, fit, said, second_order, study, values

from levtool import LevtoolError

X = np.array([0.1, 0.3, 0.5, 0.7])


def near(**expected):
    return pytest.approx(expected, rel=2e-4)  # the rows have eight figures, and the balances are integrated


def tank_times(ca0):
    """τ for -r_A = 0.5 C_A²."""
    return X / (0.5 * ca0 * (1 - X) ** 2)


@pytest.mark.parametrize("header", ["CAf (M)", "CA inlet (M)", "[A]0 (M)"])
def test_a_feed_that_differs_between_rows(header):
    rows = [(tau, ca0, x) for ca0 in (1, 2) for tau, x in zip(tank_times(ca0), X, strict=True)]
    read = study(csv(f"tau (min),{header},XA", *rows), "cstr")
    assert read.concentrations["A"].tolist() == [1] * 4 + [2] * 4


def test_caf_is_the_outlet_beside_a_feed_or_when_it_falls_with_x():
    runs = {"tau (min)": tank_times(2), "CAf (M)": 2 * (1 - X)}
    assert values(fit(runs, "cstr", ca0="2 M")) == near(k=0.5, n_A=2)
    assert study(runs | {"X": X}, "cstr").concentrations["A"] == pytest.approx(2)


def test_a_feed_is_not_invented_from_rows_that_disagree():
    with pytest.raises(LevtoolError, match="imply feeds from 1 mol/L to 2 mol/L"):
        study({"tau (min)": [1, 2], "CA (M)": [0.5, 1], "X": [0.5, 0.5]}, "cstr")
    with pytest.raises(LevtoolError, match=r"starts at 1.* 2 in row 2.* different runs"):
        study(csv("t (s),CA (M)", "0,1", "0,2", "5,0.5", "5,1"), "batch")


@pytest.mark.parametrize(
    ("columns", "options"),
    [
        ({"v0 (mL/min)": 2000 / tank_times(2)}, {"volume": "2 L"}),
        ({"V (L)": 3 * tank_times(2)}, {"v0": "3 L/min"}),
        ({"V (L)": 3 * tank_times(2)}, {"fa0": "6 mol/min"}),
        ({"FA0 (mol/min)": 4 / tank_times(2)}, {"volume": "2 L"}),
        ({"V/FA0 (L min/mol)": tank_times(2) / 2}, {}),
        ({"time on stream (h)": [1, 2, 3, 4], "tau (min)": tank_times(2)}, {}),
    ],
)
def test_every_way_to_give_the_space_time(columns, options):
    read = study(columns | {"X (%)": 100 * X}, "cstr", ca0="2 M", **options)
    assert read.time == pytest.approx(tank_times(2))
    assert str(read.rate_unit) == "mol/L/min"


def test_a_bed_in_partial_pressures_with_an_inert():
    """A -> 2B with -r = k p_A: W/F_A0 = ((1 + ε) ln(1/(1 - X)) - εX)/(k p_A0), with ε = y_A0."""
    rows = []
    for pa0 in (1, 3):
        epsilon = pa0 / 4
        rows += [(pa0, ((1 + epsilon) * -np.log(1 - x) - epsilon * x) / (2 * pa0), x) for x in X]
    text = csv("pA0 (bar),W/FA0 (kg h/mol),X", *rows)
    result = fit(text, "pbr", reaction="A -> 2B", pressure="400 kPa")
    assert values(result) == near(k=2, n_A=1)
    assert "bar" in result.parameters["k"].unit


def test_a_gas_fed_in_proportions():
    """The same, in a tank: V/F_A0 = X (1 + εX)/(k p_A0 (1 - X)), and τ = C_A0 V/F_A0."""
    ca0 = 1e5 / (R * 500) / 1000
    tau = ca0 * X * (1 + 0.5 * X) / (2 * (1 - X))
    given = {
        "reaction": "A -> 2B",
        "feed": "A=1,I=1",
        "pressure": "2 bar",
        "temperature": "500 K",
        "gas": True,
    }
    assert values(fit({"tau (s)": tau, "X": X}, "cstr", **given)) == near(k=2, n_A=1)


def test_an_inlet_that_is_partly_converted():
    x_in = X - 0.1
    tau = np.log((1 - x_in) * (3 - X) / ((1 - X) * (3 - x_in))) / (0.4 * 2)  # k C_A C_B, from 1 and 3 mol/L
    runs = {"tau (s)": tau, "CA in (M)": 1 - x_in, "CB in (M)": 3 - x_in, "CA out (M)": 1 - X}
    given = {"reaction": "A + B -> C", "set": "n_A=1,n_B=1"}
    result = fit(runs, "pfr", ca0="1 M", **given)
    assert result.study.x_in == pytest.approx(x_in)
    assert result.study.concentrations["B"] == pytest.approx(3)
    assert values(result)["k"] == pytest.approx(0.4, rel=1e-4)


T = np.array([0.0, 2, 5, 10, 20])


def test_named_species_and_a_product_as_the_only_reading():
    made = 0.5 - second_order(T, 0.5, 2, 0.05)
    runs = {"t (min)": T, "EtOH (M)": made}
    given = {"reaction": "EtOAc + NaOH -> NaOAc + EtOH", "set": "n_EtOAc=1,n_NaOH=1"}
    assert values(fit(runs, "batch", feed="EtOAc=0.5M,NaOH=2M", **given))["k"] == pytest.approx(
        0.05, rel=1e-4
    )
    with pytest.raises(LevtoolError, match="the law needs NaOH, but its feed is not given"):
        fit(runs, "batch", ca0="0.5 M", **given)


def test_a_reactant_in_excess_needs_no_feed():
    runs = {"t (min)": T, "CA (M)": np.exp(-0.1 * T)}
    assert values(fit(runs, "batch", reaction="A + B -> C", law="k*CA")) == near(k=0.1)


def test_a_sample_counts_once():
    ca = np.exp(-0.1 * T) + np.array([0, 0.01, -0.01, 0.005, -0.004])
    alone = fit({"t (min)": T, "CA (M)": ca}, "batch", ca0="1 M")
    twice = fit({"t (min)": T, "CA (M)": ca, "X": 1 - ca, "CP (M)": 1 - ca}, "batch", ca0="1 M")
    assert twice.parameters["k"].se == pytest.approx(alone.parameters["k"].se)
    assert '"CA (M)" is fitted, and not "X"' in said(twice)


def test_columns_that_contradict_the_reaction_are_questioned():
    ca = np.exp(-0.1 * T)
    runs = {"t (min)": T, "CA (M)": ca, "CB (M)": 1 + 2 * ca}
    assert "Warning" not in said(study(runs, "batch", reaction="A + 2B -> C"))
    assert "give conversions that differ" in said(study(runs, "batch", reaction="A + B -> C"))


def test_total_pressure_from_two_starting_pressures():
    """A -> 3B, pure and of first order: P = P0 (3 - 2 exp(-kt))."""
    rows = [(p0, t, p0 * (3 - 2 * np.exp(-0.1 * t))) for p0 in (10, 30) for t in T]
    assert values(fit(csv("run,t (min),P (kPa)", *rows), "batch", reaction="A -> 3B")) == near(k=0.1, n_A=1)


def test_total_pressure_at_a_known_temperature_gives_a_law_in_moles():
    """2A -> B with -r_A = k C_A²: P = P0 (1 - X/2), and X = k C_A0 t/(1 + k C_A0 t)."""
    ca0 = 2e5 / (R * 400) / 1000
    x = 3 * ca0 * T / (1 + 3 * ca0 * T)
    runs = {"t (min)": T, "P (bar)": 2 * (1 - x / 2)}
    result = fit(runs, "batch", reaction="2A -> B", temperature="400 K", law="k*CA^2")
    assert values(result) == near(k=3)


def test_the_rise_in_pressure_gives_the_moles_of_a_reaction_that_is_not_stated():
    runs = {"t (min)": T, "P (kPa)": 50 * (2 - np.exp(-0.1 * T))}
    assert str(study(runs, "batch", signal_end=100, ca0="1 M").reaction) == "A -> 2 P"


def test_partial_pressure_without_a_temperature():
    result = fit({"t (s)": T, "pA (kPa)": 50 / (1 + 0.002 * 50 * T)}, "batch")
    assert values(result) == near(k=0.002, n_A=2)


def test_each_runs_lead_in_is_found_or_set_by_hand():
    t = np.arange(0.0, 300, 5)
    rows = [
        (n, each, np.exp(-0.02 * max(each - mixing, 0))) for n, mixing in ((1, 60), (2, 90)) for each in t
    ]
    result = fit(csv("run,t (s),Abs", *rows), "batch", signal_end=0, ca0="1 M")
    assert values(result) == near(k=0.02, n_A=1)
    read = study(csv("run,t (s),Abs", *rows), "batch", signal_end=0, where="run=1", start="1 min", until=100)
    assert read.time.tolist() == list(range(0, 45, 5))


def test_a_time_that_starts_again_begins_a_run():
    read = study(csv("t (s),CA (M)", "0,1", "5,0.6", "9,0.4", "0,2", "4,1.1"), "batch")
    assert read.concentrations["A"].tolist() == [1, 1, 1, 2, 2]
    shuffled = study(csv("t (s),CA (M)", "5,0.6", "9,0.4", "0,1", "2,0.8"), "batch")
    assert (shuffled.time.tolist(), len(shuffled.run_names)) == ([0, 2, 5, 9], 1)


def test_a_thermostats_wobble_is_one_run_and_a_ramp_is_questioned():
    runs = {"t (s)": T, "CA (M)": np.exp(-0.1 * T)}
    read = study(runs | {"T (K)": [300, 300.4, 299.6, 300.2, 299.8]}, "batch")
    assert read.temperature == pytest.approx(300)
    assert "Warning" in said(study(runs | {"T (K)": [300, 303, 306, 310, 315]}, "batch"))


def test_initial_rates():
    rows = [(a, b, 3 * a * b**2) for a, b in ((0.1, 0.1), (0.2, 0.1), (0.1, 0.3), (0.4, 0.2))]
    result = fit(csv("[NO]0 (M),[O2]0 (M),initial rate (M/s)", *rows))
    assert values(result) == near(k=3, n_NO=1, n_O2=2)


def test_rates_against_conversion_follow_the_stoichiometry():
    runs = {"X": X, "-rA (mol/L/s)": 2 * (1 - X) * (3 - 2 * X)}
    assert values(fit(runs, reaction="A + 2B -> C", feed="A=1M,B=3M", law="k*CA*CB")) == near(k=2)


def test_rates_in_partial_pressures():
    rows = [(a, b, 5 * a * b / (1 + 2 * a)) for a, b in ((1, 1), (2, 1), (1, 3), (0.2, 2))]
    result = fit(csv("pCO (atm),pH2 (atm),rate (mol/kg/s)", *rows), law="k*pCO*pH2/(1 + K*pCO)")
    assert values(result) == near(k=5, K=2)


def test_a_products_rate_is_turned_into_the_reactants():
    runs = {"CA (M)": X, "rB (mol/L/s)": 2 * 3 * X}
    assert values(fit(runs, reaction="A -> 2B")) == near(k=3, n_A=1)


@pytest.mark.parametrize("header", ["v", "v0 (umol/min)", "rate (counts/min)"])
def test_an_enzymes_velocity_in_any_unit(header):
    assert values(fit({"[S] (mM)": X, header: 3 * X / (0.2 + X)}, law="michaelis-menten")) == near(
        vmax=3, Km=0.2
    )


def test_a_signal_whose_start_was_missed():
    runs = {"t (s)": T + 1, "Abs": 2 * np.exp(-0.1 * (T + 1))}
    assert values(fit(runs, "batch", signal_end=0, set="n_A=1"))["k"] == pytest.approx(0.1, rel=1e-4)


def test_a_products_signal_cannot_serve_several_feeds():
    with pytest.raises(LevtoolError, match="cannot go between the same two values"):
        study(csv("t (s),20 uM,40 uM", "0,0,0", "5,0.1,0.2"), "batch", signal_end=1)


def test_an_option_that_changes_nothing_is_named():
    read = study({"tau (s)": [1, 2], "X": [0.5, 0.6]}, "cstr", ca0="1 M", volume="3 L", pressure="2 bar")
    assert "`volume` is not needed" in said(read)
    assert "`pressure` is not needed" in said(read)


def test_a_species_that_varies_outside_the_law_is_questioned():
    runs = {"CA (M)": X, "[HCl] (M)": [1, 2, 1, 2], "rate (M/s)": X}
    assert "Warning: the runs differ in HCl" in said(study(runs, reaction="A -> B"))


@pytest.mark.parametrize(
    ("header", "reaction"), [("CB (M)", None), ("C (M)", "A -> C"), ("product (M)", None)]
)
def test_a_column_that_rises_is_a_products(header, reaction):
    runs = {"t (s)": T, header: 2 * (1 - np.exp(-0.1 * T))}
    assert values(fit(runs, "batch", ca0="2 M", reaction=reaction)) == near(k=0.1, n_A=1)


def test_a_products_column_under_the_reactants_name_is_refused():
    with pytest.raises(LevtoolError, match="row 2.* would be a conversion of 1"):
        study({"t (s)": T, "CA (M)": 1 - np.exp(-0.1 * T)}, "batch", ca0="1 M")


def test_the_share_that_remains():
    assert values(fit({"t (s)": T, "CA/CA0": 1 / (1 + 0.2 * T)}, "batch", ca0="2 M")) == near(k=0.1, n_A=2)


def test_no_unit_is_guessed():
    read = study({"t": T, "CA": np.exp(-0.1 * T)}, "batch")
    assert (read.rate_unit, read.concentration_unit, read.time_unit) == (None, None, None)
    with pytest.raises(LevtoolError, match="temperature has no unit"):
        study({"t": [0, 1, 0, 1], "CA": [1, 0.5, 1, 0.2], "T": [30, 30, 50, 50]}, "batch")


@pytest.mark.parametrize(
    ("columns", "options", "message"),
    [
        ({"CA0 (M)": [1, 2]}, {"ca0": "1 M"}, "`ca0` gives one C_A0 for all the runs"),
        ({"CA0 (M)": [1, 0]}, {}, "row 3: the feed holds no A"),
        ({"CA0 (M)": [0.1, 0.1]}, {}, "would be a conversion of -4"),
        ({"CA0 (g/L)": [1, 1]}, {}, "cannot be converted"),
        ({}, {}, "do not show the feed"),
        ({}, {"ca0": "1 M", "start": 3}, "`start` has no use"),
        ({}, {"ca0": "1 M", "gas": True}, "`gas` needs the change in moles"),
        ({}, {"feed": "A=1M,b=2M", "reaction": "A + B -> C"}, "needs B"),
    ],
)
def test_refusals(columns, options, message):
    with pytest.raises(LevtoolError, match=message):
        study({"tau (s)": [1, 2], "CA (M)": [0.5, 0.4]} | columns, "cstr", **options)
