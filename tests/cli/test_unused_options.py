"""An option that can have no effect is refused, or named in a note."""

import math

import pytest
from pytest import approx

import levtool

from support import write

LAW = """[tabulate]
reaction = "A -> B"
k = "0.5 1/min"
feed = "A=2 mol/L"
v0 = "5 L/min"
"""
TABLE = "isomerisation.csv --fa0 0.4mol/s"
TANK_RUNS = "rates tank_runs.csv --reactor cstr --volume 0.1L"


@pytest.fixture(autouse=True)
def _with_a_law(_in_a_copy_of_the_samples):
    write("law.toml", LAW)


@pytest.mark.parametrize(
    ("line", "unused"),
    [
        ("size law.toml pfr:0.5", "--interp linear"),
        ("size law.toml pfr:0.5", "--extrapolate"),
        (f"size {TABLE} cstr:0.4", "--epsilon 1"),
        (f"size {TABLE} cstr:0.4 -o design.csv", "--plot-kind profile"),
        (f"size {TABLE} cstr:0.4 --json", "--steps"),
        ("check class/varied.toml --student student-01 -a V1=1", "--fa0 1mol/s"),
        ("assign class/varied.toml one.csv", "--fa0 1mol/s"),
        ("assign class/varied.toml one.csv", "--bulk-density 800kg/m3"),
        (f"check {TABLE} cstr:0.4 -a V1=1", "--noise 5%"),
        ("grade class/homework.toml class/answers.csv", "--noise 5%"),
        ("simulate law.toml startup --volume 10L", "--interp linear"),
        ("rtd pulse.csv --rates first_order.csv", "--v0 1L/min"),
        (TANK_RUNS, "--fa0 1mol/h"),
        (TANK_RUNS, "--signal-start 1"),
        ("rates tau.csv --reactor cstr --ca0 1M", "--volume 1L"),
        ("rates tau.csv --reactor cstr --ca0 1M", "--v0 1L/min"),
        ("fit tank_runs.csv --reactor cstr --volume 0.1L", "--fa0 1mol/h"),
    ],
)
def test_a_note_names_it(run, line, unused):
    write("one.csv", "id\nstudent-01\n")
    write("tau.csv", "tau (min),CA (mol/L)\n1,0.5\n3,0.25\n4,0.2\n")
    words = run(f"{line} {unused}", status=None).words
    flag = unused.split()[0]
    assert f"{flag} was not used" in words or f"{flag} is not needed" in words


def test_what_is_needed_gets_no_such_note(run):
    write("sizes.csv", "V (L),CA (mol/L)\n1,0.5\n3,0.25\n4,0.2\n")
    for line in [
        TANK_RUNS,
        "rates sizes.csv --reactor cstr --ca0 1M --fa0 1mol/min",
        "rates sizes.csv --reactor cstr --v0 1L/min --fa0 1mol/min",
        f"size {TABLE} cstr:0.4 --epsilon 1 --ca0 1M",
        "size law.toml pfr:0.5 --rule simpson",
        "simulate first_order.csv startup --volume 10L --v0 5L/min --interp linear",
        "check noisy_rates.csv pfr:0.8 --fa0 1mol/min --interp smooth --noise 5% -a X1=0.8",
    ]:
        words = run(line, status=None).words
        assert "Error" not in words
        assert "not used" not in words
        assert "not needed" not in words


def test_a_constants_own_temperature_keeps_the_law_from_another(run):
    words = run('tabulate "A -> B" --k "0.5 1/min" --k-at 310K --feed A=2M --v0 5L/min -o at.toml').words
    assert "with no --activation-energy, k holds only at 310 K" in words
    assert run("size at.toml pfr:0.5 --temperature 310K --json").json["total"] == approx(10 * math.log(2))
    refusal = run("size at.toml pfr:0.5 --temperature 320K", status=2).words
    assert "holds at 310 K" in refusal
    assert "tabulate the law with --activation-energy" in refusal


def test_an_assignment_says_which_flags_grading_needs_again(run):
    line = "assign class/homework.toml class/roster.csv"
    assert "do not keep" not in run(f"{line} --title Week-3 -o a").words
    assert "do not keep --fa0 and --tolerance" in run(f"{line} --fa0 1mol/s --tolerance 5% -o b").words


def test_feedback_on_a_law_speaks_of_the_law(run):
    assert "where the rate law gives" in run("check law.toml pfr:0.5 -a V1=8", status=1).words


def test_an_order_needs_a_pressure_drop(run):
    assert "order= was not used" in run(f"size {TABLE} pfr:0.4,order=1").words
    assert "not used" not in run(f"size {TABLE} pfr:0.4,order=1,alpha=0.01/m3 cstr:0.6,order=1").words


def test_a_law_in_two_reactants_takes_another_concentration_only_as_its_feed(run):
    words = run("size examples/adiabatic-tank.toml --ca0 0.2mol/L", status=2).words
    assert "--ca0" in words
    assert "--feed" in words


def test_that_remedy_gives_the_right_size():
    """First order: V = (v0/k) ln 2 at any C_A0."""
    for feed in ({"feed": "A=4 mol/L"}, {"feed": "A=4 mol/L", "ca0": "4 M"}, {"ca0": "2 M"}):
        assert levtool.size("law.toml", "pfr:0.5", v0="5 L/min", **feed).total == approx(10 * math.log(2))


def test_the_list_of_examples_has_no_steps(run):
    assert "--steps needs the name" in run("example --steps", status=2).words


def test_a_comparison_has_its_title(run):
    line = "compare law.toml --to 0.5 --title Week-3"
    assert run(line).out.startswith("Week-3\n")
    assert run(f"{line} --json").json["title"] == "Week-3"


def test_a_part_may_have_a_title_and_ask_for_its_feed():
    """At X = 0.5 a tank has the space time X/(k (1 - X)) = 2 min."""
    write("parts.toml", f'{LAW}[[part]]\nname = "a"\ntitle = "Capacity"\nstages = "cstr:0.5,V=20L"\n')
    design = levtool.size("parts.toml").designs["a"]
    assert design.problem.title == "Part a: Capacity"
    assert design.stages[0].space_time == approx(2)
    assert design.total == approx(20)
