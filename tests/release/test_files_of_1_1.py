"""Files that release 1.1 stored must open, whole, in every later one. They are never regenerated.

All their data are synthetic and of first order, so each expected value has a closed form.
"""

from math import exp, log
from pathlib import Path

import pytest
from pytest import approx

import levtool

from support import outlets, sizes

STORED = Path(__file__).with_name("release-1.1")
# As fitted-law.toml records them: k at 300 K in 1/min, E in kJ/mol, and k's standard error.
K_300, ENERGY, K_ERROR = 0.029998339, 60.103297, 5.49672e-5
STUDENTS_T = 2.228  # for 95% and 10 degrees of freedom


def fitted_k(temperature):
    return K_300 * exp(ENERGY / 0.008314462618 * (1 / 300 - 1 / temperature))


def has_no_warning(result):
    return not any(note.startswith("Warning") for note in result.notes)


def test_a_workbook_on_a_table():
    """F_A0/(-r_A) is 2/(1 - X) L at each row, and the rule joins the rows with straight lines."""
    design = levtool.size(STORED / "design.xlsx")
    assert [str(stage.asked) for stage in design.stages] == ["cstr:2L", "pfr:0.8"]
    assert (design.problem.title, design.method.rule, design.method.points) == ("A table", "simpson", 3)
    # The tank: X (10/3 + 25/3 (X - 0.4)) = 2, so X² = 0.24.
    x = 0.24**0.5
    middle = 5 + 25 * ((x + 0.8) / 2 - 0.6)
    assert outlets(design) == approx([x, 0.8])
    assert sizes(design) == approx([2, (0.8 - x) / 6 * (2 / x + 4 * middle + 10)])


def test_a_workbook_on_a_fitted_law():
    design = levtool.size(STORED / "fitted-design.xlsx")
    assert [str(stage.asked) for stage in design.stages] == ["cstr:0.4,T=305K", "pfr:0.8"]
    assert sizes(design) == approx([0.4 / 0.6 / fitted_k(305), log(3) / fitted_k(295)], rel=1e-5)
    assert 1.001 < design.total_high / design.total < 1.02  # the fit's errors came along
    assert has_no_warning(design)


def test_a_fitted_law_keeps_its_checksum_its_errors_and_its_range():
    design = levtool.size(STORED / "fitted-law.toml", "pfr:0.5", v0="1 L/min")
    assert design.total == approx(log(2) / K_300)
    half_width = (design.total_high - design.total_low) / 2
    assert half_width / design.total == approx(STUDENTS_T * K_ERROR / K_300, rel=0.02)
    assert has_no_warning(design)
    assert not has_no_warning(
        levtool.size(STORED / "fitted-law.toml", "pfr:0.5", v0="1 L/min", temperature="400 K")
    )


def test_the_runs_give_that_fit_again():
    """They were made with k = 0.03/min and E = 60 kJ/mol."""
    k, _, energy = levtool.fit(STORED / "runs.csv", "batch", set="n_A=1", k_at="300 K").parameters.values()
    assert (k.value, energy.value) == approx((K_300, ENERGY), rel=1e-3)
    assert k.low < 0.03 < k.high
    assert energy.low < 60 < energy.high


@pytest.mark.parametrize("name", ["law.toml", "law.csv"])
def test_an_adiabatic_law_and_its_table(name):
    """T = 300 K + (6000/150) X, and V = v0 X/(k (1 - X))."""
    design = levtool.size(STORED / name, "cstr:0.5")
    assert design.total == approx(5 / (2e5 * exp(-4000 / 320)), rel=1e-4)
    with pytest.raises(levtool.LevtoolError, match="C_A0 = 2 mol/L"):
        levtool.size(STORED / name, "cstr:0.5", ca0="1 mol/L")


def test_a_law_takes_other_conditions():
    stage = levtool.size(STORED / "law.toml", "cstr:0.5", temperature="310 K").stages[0]
    assert (stage.size, stage.temperature_out) == approx((5 / (2e5 * exp(-4000 / 330)), 330))


def test_a_table_from_one_run():
    design = levtool.size(STORED / "rates.csv", "batch:0.5")
    assert design.total_low < log(2) / 0.03 < design.total_high < 1.1 * design.total_low


def test_each_student_draws_the_same_numbers():
    """With k = 1/min and C_A0 = 2 mol/L, a tank is F_A0 X/(1 - X) and a tube -F_A0 ln(1 - X)."""
    first, second = levtool.assign(STORED / "assignment.toml", ["student-01", "student-02"]).students
    assert first.values == {"fa0": "2.9 mol/min", "a.X1": "0.54", "b.X1": "0.54"}
    assert second.values == {"fa0": "2.5 mol/min", "a.X1": "0.48", "b.X1": "0.48"}
    tank = 2.9 * 0.54 / 0.46
    expected = {"a.V1": tank, "a.tau1": tank / 1.45, "a.CA1": 0.92, "b.V1": -2.9 * log(0.46)}
    answers = first.answers
    assert answers.pop("c") == "b"
    assert answers == approx(expected, rel=1e-4)


def test_an_answer_sheet_in_parts_and_an_override():
    """Part b was answered with a tank's equation. The instructor gave it half of its 3 marks."""
    problem, handed_in = STORED / "assignment.toml", STORED / "handed-in"
    (marking,) = levtool.grade(problem, handed_in).students
    assert (marking.id, marking.score, marking.max_score) == ("student-01", 5, 8)
    assert [answer.name for answer in marking.answers if answer.verdict != "correct"] == ["b.V1"]
    book = levtool.grade(problem, handed_in, overrides=STORED / "overrides.csv")
    assert book.students[0].score == 6.5
    assert not book.review  # so the sheet's variant and problem code still match
