"""What the plots of unsteady tanks and tracer tests draw, against closed forms."""

import numpy as np
from matplotlib.figure import Figure
from pytest import approx

import levtool
from levtool.writers.plots.vessels import draw_residence, draw_transient, residence_panels

TANK = {"volume": "10 L", "v0": "5 L/min", "ca0": "2 mol/L"}  # first_order.csv has k = 0.5/min


def drawn(draw, result, panels):
    axes = list(Figure().subplots(panels))
    draw(result, axes)
    return axes


def test_a_start_up_with_its_steady_state():
    top, _, _ = drawn(draw_transient, levtool.simulate("first_order.csv", "startup", **TANK), 3)
    course, steady, settled = top.lines
    assert course.get_ydata() == approx(1 - np.exp(-course.get_xdata()), abs=1e-6)
    assert steady.get_ydata() == approx([1, 1])
    assert settled.get_xdata() == approx([np.log(100)] * 2)


def test_the_three_panels_of_a_semibatch_run():
    run = levtool.simulate("first_order.csv", "semibatch", until="4 min", initial="1 M", **TANK)
    axes = drawn(draw_transient, run, 3)
    t = axes[0].lines[0].get_xdata()
    ca, conversion, volume = (ax.lines[0].get_ydata() for ax in axes)
    moles = 20 - 10 * np.exp(-t / 2)  # dN/dt = 10 - 0.5 N
    assert volume == approx(10 + 5 * t)
    assert ca == approx(moles / (10 + 5 * t), abs=1e-6)
    assert conversion == approx(1 - moles / (10 + 10 * t), abs=1e-6)
    assert [ax.get_ylabel() for ax in axes] == ["$C_{A}$ (mol/L)", "Conversion", "Volume (L)"]


def test_three_tanks_beside_the_ideal_reactors():
    """The mean time is 6 min. The tolerance is that of interpolating between the readings."""
    time = np.linspace(0, 60, 241)
    times = levtool.rtd({"t (min)": time, "C": time**2 * np.exp(-time / 2)})
    e_panel, f_panel = drawn(draw_residence, times, 2)

    vessel, readings, cstr, pfr = e_panel.lines
    for line in (vessel, readings):
        t, e = line.get_data()
        assert e == approx(t**2 * np.exp(-t / 2) / 16, abs=1e-3)
    assert cstr.get_ydata() == approx(np.exp(-cstr.get_xdata() / 6) / 6, abs=1e-3)
    assert pfr.get_xdata() == approx([0, 6, 6], abs=1e-3)
    assert pfr.get_ydata()[-1] > 1 / 6

    vessel, readings, cstr, pfr = f_panel.lines
    for line in (vessel, readings):
        t, f = line.get_data()
        assert f == approx(1 - np.exp(-t / 2) * (1 + t / 2 + t**2 / 8), abs=1e-3)
    assert cstr.get_ydata() == approx(1 - np.exp(-cstr.get_xdata() / 6), abs=1e-3)
    assert pfr.get_xydata() == approx(np.array([(0, 0), (6, 0), (6, 1), (60, 1)]), abs=1e-3)


def test_the_baseline_that_was_removed_is_drawn_under_the_readings():
    time = np.linspace(0, 60, 241)
    logged = time**2 * np.exp(-time / 2) + 1 + 0.002 * time
    times = levtool.rtd({"t (min)": time, "C (g/L)": logged})
    *_, log_panel = drawn(draw_residence, times, len(residence_panels(times)))
    readings, baseline = log_panel.lines
    assert readings.get_ydata() == approx(logged)
    assert baseline.get_ydata() == approx(1 + 0.002 * time, abs=1e-4)
    assert log_panel.get_ylabel() == "C (g/L)"
