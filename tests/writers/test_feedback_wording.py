"""What a marked student reads of the problem and of each answer. The rates and the students are synthetic."""

import csv
from io import StringIO

import pytest

import levtool
from levtool.writers.course_systems import moodle_csv
from levtool.writers.pages.given_rates import rate_tables
from levtool.writers.pages.homework import problem_lines

# F_A0/(-r_A) = 10 + 20 X litres: a tank to X = 0.5 needs 10 L, and a second to 0.75 needs 6.25 L.
RATES = "X,-rA (mol/L/min)\n0,1\n0.3,0.625\n0.5,0.5\n0.75,0.4"
ON_A_TABLE = """
table = "rates.csv"
fa0 = "10 mol/min"
v0 = "5 L/min"
stages = "cstr:0.5 cstr:0.75"
[marking]
marks = { V1 = 1, tau1 = 1, V2 = 1, total = 1 }
"""
ON_A_LAW = """
v0 = "100 L/min"
[tabulate]
reaction = "A -> R"
k = "0.2 1/min"
k_at = "300K"
activation_energy = "50 kJ/mol"
feed = "A=2mol/L"
temperature = "300K"
adiabatic_rise = "30 K"
"""
FILES = {"rates.csv": RATES, "table.toml": ON_A_TABLE, "law.toml": ON_A_LAW}


def feedback(answers, **options):
    marking = levtool.check("table.toml", answers=answers, files=FILES, **options)
    return {answer.name: answer.feedback for answer in marking.answers}


def test_the_header_gives_the_temperatures():
    stages = "pfr:0.5 pfr:0.8,inlet=305K cstr:0.9,T=50degC"
    marking = levtool.check("law.toml", stages, answers={"V1": 1}, temperature="310 K", files=FILES)
    lines = problem_lines(marking.key)
    assert lines["Feed"].endswith("T_0 = 310 K")
    assert lines["Stages"].split("; ") == [
        "PFR to X = 0.5, adiabatic",
        "PFR to X = 0.8, with its feed brought to 305 K and then adiabatic",
        "CSTR to X = 0.9, isothermal at 50 degC",
    ]


@pytest.mark.parametrize(
    ("stages", "words"),
    [
        ("cstr:1mol/L", "CSTR to C_A = 1 mol/L"),
        ("cstr:V=2 pfr:2x", "CSTR of 2 L; PFR 2 times as large as one reactor of the stage before"),
        ("pfr:0.5,alpha=0.01,order=1", "alpha = 0.01 1/L, at the table's rate times (P/P0)^1"),
        ("pfr:1L,share=40%|cstr:2L", "[PFR of 1 L, with 40% of the feed] and [CSTR of 2 L]"),
    ],
)
def test_the_header_leaves_out_no_option(stages, words):
    marking = levtool.check(
        "rates.csv", stages, answers={"X1": 0.5}, fa0="10 mol/min", v0="5 L/min", files=FILES
    )
    assert words in problem_lines(marking.key)["Stages"]


def test_a_table_of_heights_says_which_feed_it_is_for():
    files = {"heights.csv": "# fa0 = 10 mol/min\nX,FA0/-rA (L)\n0,10\n0.3,16\n0.5,20"}
    marking = levtool.check("heights.csv", "cstr:0.5", answers={"V1": 20}, fa0="20 mol/min", files=files)
    assert marking.all_right
    assert "F_A0 = 10 mol/min" in rate_tables(marking.key.parts)[0].remark


def test_a_law_is_not_called_a_table():
    # V = 100 x 0.5/(0.2 x 0.5) = 500 L
    marking = levtool.check("law.toml", "cstr:0.5,T=300K", answers={"V1": 613}, files=FILES)
    assert "where the rate law gives 1000 L" in marking.answers[0].feedback


def test_a_total_that_is_a_third_off_is_not_called_near():
    said = feedback({"total": 21.7})["total"]
    assert "near" not in said
    assert said.endswith("The answer is 16.25 L.")


def test_sound_working_from_a_wild_size_gets_no_advice():
    said = feedback({"V1": 0.437, "tau1": 0.0874, "V2": 8.77, "total": 9.207})
    too_large = "but that mistake is too large to carry forward."
    assert said["tau1"] == f"This follows from your own V1, {too_large} The answer is 2 min."
    assert said["total"] == f"This follows from your own sizes, {too_large} The answer is 16.25 L."


def test_hints_give_no_answer_after_a_wild_size():
    said = feedback({"V1": 0.437, "tau1": 0.0874, "V2": 8.77, "total": 9.207}, hints=True)
    assert "The answer" not in said["tau1"] + said["total"]


def test_each_answer_has_its_own_line_in_moodle():
    worksheet = (
        "Identifier,Full name,Status,Grade,Maximum Grade,Grade can be changed,"
        "Last modified (submission),Last modified (grade),Feedback comments\n"
        "Participant 11,One,Submitted for grading,,10.00,Yes,-,-,\n"
    )
    files = FILES | {
        "moodle.csv": worksheet,
        "answers.csv": "id,V1,tau1,V2,total\n11,10,2,6.25,16.25\n",
        "overrides.csv": "id,answer,score,comment\n11,,4,Late <1 day\n",
    }
    book = levtool.grade(
        "table.toml", "answers.csv", roster="moodle.csv", overrides="overrides.csv", files=files
    )
    _, row = csv.reader(StringIO(moodle_csv(book).decode()))
    first, *others = row[-1].split("<br>")
    assert first.endswith("From the instructor: Late &lt;1 day")
    assert [line.partition(":")[0] for line in others] == ["V1", "tau1", "V2", "total"]
