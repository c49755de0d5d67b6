"""One study of A + B, with k = 0.05 L/mol/min at 300 K and E = 50 kJ/mol, in every layout."""

import numpy as np
import pytest
from study_support import csv, fit, k_at, said, second_order, study, values, workbook

import levtool
from levtool import LevtoolError

TIMES = [0, 3, 8, 15]
RUNS = [(20, 1.0, 2.0), (20, 0.5, 3.0), (40, 1.0, 1.5)]  # °C, C_A0, C_B0


def ca(run, t):
    celsius, ca0, cb0 = run
    return float(second_order(t, ca0, cb0, k_at(celsius + 273.15)))


def title(run):
    return "T = {} °C; CA0 = {} M; CB0 = {} M".format(*run)


def table(run):
    return [("t (min)", "CA (mol/L)"), *((t, ca(run, t)) for t in TIMES)]


def stacked(header, row):
    return csv(header, *(row(number, run, t) for number, run in enumerate(RUNS, 1) for t in TIMES))


LONG = "T (°C),CA0 (M),CB0 (M),t (min),CA (M)"
LAYOUTS = {
    "a run column": lambda: stacked("run," + LONG, lambda n, run, t: (n, *run, t, ca(run, t))),
    "a change of conditions": lambda: stacked(LONG, lambda n, run, t: (*run, t, ca(run, t))),
    "sorted by time": lambda: csv(LONG, *((*run, t, ca(run, t)) for t in TIMES for run in RUNS)),
    "conditions at the top of each run": lambda: stacked(
        "run," + LONG, lambda n, run, t: (*(("",) * 4 if t else (n, *run)), t, ca(run, t))
    ),
    "feeds in the first rows": lambda: stacked(
        "T (°C),t (min),[A] (M),[B] (M)",
        lambda n, run, t: (run[0], t, ca(run, t), run[2] - run[1] + ca(run, t)),
    ),
    "other units": lambda: stacked(
        "T (°F),CA0 (mmol/L),CB0 (kmol/m3),t (min),CA (M)",
        lambda n, run, t: (32 + 1.8 * run[0], 1000 * run[1], run[2], t, ca(run, t)),
    ),
    "units after the word in": lambda: stacked(
        "T in °C,CA0 in mol/L,CB in in mol/L,t in min,CA in mol/L",
        lambda n, run, t: (*run, t, ca(run, t)),
    ),
    "one time column": lambda: csv(
        ("t (min)", *(f"CA (M) at {title(run)}" for run in RUNS)),
        *((t, *(ca(run, t) for run in RUNS)) for t in TIMES),
    ),
    "a time column each": lambda: csv(
        [cell for run in RUNS for cell in ("t (min)", f"CA (M) at {title(run)}")],
        *([cell for run in RUNS for cell in (t, ca(run, t))] for t in TIMES),
    ),
    "titles over pairs of columns": lambda: csv(
        [cell for run in RUNS for cell in (title(run), "")],
        ["t (min)", "CA (M)"] * 3,
        *([cell for run in RUNS for cell in (t, ca(run, t))] for t in TIMES),
    ),
    "tables side by side": lambda: csv(
        [cell for run in RUNS for cell in (title(run), "", "")],
        ["t (min)", "CA (M)", ""] * 3,
        *([cell for run in RUNS for cell in (t, ca(run, t), "")] for t in TIMES),
    ),
    "rows of conditions over the columns": lambda: csv(
        *(
            (name, *(run[index] for run in RUNS))
            for index, name in enumerate(["T (°C)", "CA0 (M)", "CB0 (M)"])
        ),
        "t (min),CA (M),CA (M),CA (M)",
        *((t, *(ca(run, t) for run in RUNS)) for t in TIMES),
    ),
    "tables one below another": lambda: csv(*(row for run in RUNS for row in (title(run), *table(run), ""))),
    "sheets with statements": lambda: workbook(
        {
            f"Run {number}": [
                ("Temperature", run[0], "°C"),
                ("CA0 (mol/L)", run[1]),
                ("CB0", f"{run[2]} M"),
                (),
                *table(run),
            ]
            for number, run in enumerate(RUNS, 1)
        }
    ),
    "statements right above the header": lambda: workbook(
        {
            f"Run {number}": [("T (°C)", run[0]), ("CA0 (M)", run[1]), ("CB0 (M)", run[2]), *table(run)]
            for number, run in enumerate(RUNS, 1)
        }
    ),
    "conditions in the sheets' names": lambda: workbook(
        {"Notes": [["Made-up data"]]} | {"{}C CA0={}M CB0={}M".format(*run): table(run) for run in RUNS}
    ),
    "a table of the runs' conditions": lambda: workbook(
        {
            "Plan": [("run", "T (°C)", "CA0 (M)", "CB0 (M)"), *((n, *run) for n, run in enumerate(RUNS, 1))],
            "Data": [
                ("run", "t (min)", "CA (M)"),
                *((n, t, ca(run, t)) for n, run in enumerate(RUNS, 1) for t in TIMES),
            ],
        }
    ),
    "a sheet for each run of the plan": lambda: workbook(
        {"Plan": [("run", "T (°C)", "CA0 (M)", "CB0 (M)"), *((n, *run) for n, run in enumerate(RUNS, 1))]}
        | {f"Run {n}": table(run) for n, run in enumerate(RUNS, 1)}
    ),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_layout_gives_the_same_study(layout):
    read = study(LAYOUTS[layout](), "batch", reaction="A + B -> C")
    assert read.run.tolist() == np.repeat([0, 1, 2], 4).tolist()
    assert read.time.tolist() == TIMES * 3
    assert read.temperature == pytest.approx(np.repeat([293.15, 293.15, 313.15], 4))
    assert read.concentrations["A"] == pytest.approx(np.repeat([1, 0.5, 1], 4))
    assert read.concentrations["B"] == pytest.approx(np.repeat([2, 3, 1.5], 4))
    (readings,) = read.readings
    assert readings.values == pytest.approx([ca(run, t) for run in RUNS for t in TIMES])
    assert str(read.rate_unit) == "mol/L/min"
    assert "Warning" not in said(read)


def test_that_study_gives_its_law_back():
    result = fit(LAYOUTS["sheets with statements"](), "batch", reaction="A + B -> C", k_at="300K")
    assert values(result) == pytest.approx({"k": 0.05, "n_A": 1, "n_B": 1, "E": 50}, rel=1e-4)


def test_sheets_may_differ_in_their_units_and_a_place_names_its_sheet():
    sheets = {
        "300 K": [("t (min)", "CA (M)"), (0, 1), (2, 0.5)],
        "320 K": [("t (s)", "CA (mM)"), (0, 900), (30, 400)],
    }
    read = study(workbook(sheets), "batch")
    assert read.time == pytest.approx([0, 2, 0, 0.5])
    assert read.readings[0].values == pytest.approx([1, 0.5, 0.9, 0.4])
    assert read.places[3] == 'sheet "320 K", row 3'
    assert study(workbook(sheets), "batch", sheet="320 K").temperature.tolist() == [320, 320]


def test_a_sheet_without_the_temperature_that_others_have_is_refused():
    rows = [("t (min)", "CA (M)"), (0, 1), (2, 0.5)]
    with pytest.raises(LevtoolError, match='sheet "later", row 2: this run has no T'):
        study(workbook({"300 K": rows, "later": rows}), "batch")


def test_one_tables_title_does_not_serve_the_next():
    rows = ["t (min),CA (M)", "0,1", "2,0.5", ""]
    with pytest.raises(LevtoolError, match="this run has no T"):
        study(csv("Run 1 at 300 K", *rows, "Run 2", *rows), "batch")


def test_replicates_are_runs_and_their_mean_is_not_one():
    read = study(
        csv(
            "t (s),CA 1 (M),CA 2 (M),CA mean (M),sd", "0,1,1.02,1.01,0.01", "5,0.5,0.52,0.51,0.01", "9,0.3,,,"
        ),
        "batch",
    )
    assert read.readings[0].values.tolist() == [1, 0.5, 0.3, 1.02, 0.52]
    assert 'Not used: "CA mean (M)", "sd"' in said(read).replace(" and", ",")


def test_wells_named_by_their_feed():
    rows = [(t, *(0.01 * c0 / (1 + 0.002 * c0 * t) for c0 in (20, 40))) for t in range(0, 50, 10)]
    result = fit(csv("Time (s),20 uM,40 uM", *rows), "batch", signal_end=0)
    assert values(result) == pytest.approx({"k": 0.002, "n_A": 2}, rel=1e-4)


def test_columns_named_by_their_feed_that_start_at_it_are_concentrations():
    rows = [(t, *(c0 / (1 + 0.002 * c0 * t) for c0 in (20, 40))) for t in range(0, 50, 10)]
    assert values(fit(csv("Time (s),20 uM,40 uM", *rows), "batch")) == pytest.approx(
        {"k": 0.002, "n_A": 2}, rel=1e-4
    )


def test_a_merged_header_names_the_columns_under_it():
    read = study(csv(",CA (mol/L),", "t (min),25 °C,35 °C", "0,1,1", "5,0.8,0.6"), "batch")
    assert read.run_names == ("run 1: 25 degC", "run 2: 35 degC")
    assert str(read.concentration_unit) == "mol/L"


def test_c_beside_a_and_b_is_a_species():
    read = study(csv("t (min),A,B,C", "0,1,2,0", "5,0.6,1.2,0.4", "9,0.4,0.8,0.6"), "batch")
    assert str(read.reaction) == "A + 2 B -> C"
    assert read.readings[0].values.tolist() == [1, 0.6, 0.4]


def test_a_stopwatch_may_start_again():
    text = csv("run,Time (mm:ss),CA (M)", "1,0:00,1", "1,0:30,0.6", "2,0:00,2", "2,1:30,0.7")
    assert study(text, "batch").time.tolist() == [0, 0.5, 0, 1.5]


def test_each_run_counts_from_its_own_first_clock_time():
    text = csv("run,clock,CA (M)", "1,09:00,1", "1,09:30,0.6", "2,11:00,2", "2,11:15,0.7")
    assert study(text, "batch").time.tolist() == [0, 30, 0, 15]


def test_two_catalysts_are_not_one_law():
    text = csv("catalyst,t (s),CA (M)", "old,0,1", "old,5,0.7", "new,0,1", "new,5,0.4")
    assert 'Warning: the rows differ in "catalyst"' in said(study(text, "batch"))
    assert "Warning" not in said(study(text, "batch", where="catalyst=new"))


def test_of_two_temperatures_the_user_chooses():
    text = csv("t (s),T bath (K),T reactor (K),CA (M)", "0,300,305,1", "5,300,305,0.5")
    with pytest.raises(LevtoolError, match="several columns of T"):
        study(text, "batch")
    assert study(text, "batch", column="C=T (K)").temperature.tolist() == [305, 305]


def test_two_named_concentrations_are_not_two_runs():
    text = csv("t (h),glucose (g/L),ethanol (g/L)", "0,10,0", "2,6,2")
    with pytest.raises(LevtoolError, match="does not say which is the reactant's"):
        study(text, "batch")
    assert study(text, "batch", reaction="glucose -> 0.5 ethanol").readings[0].species == "glucose"


def test_rates_side_by_side():
    rows = [(c, k_at(300) * c**2, k_at(320) * c**2) for c in (0.5, 1, 2)]
    result = fit(csv("CA (M),rate at 300 K (M/s),rate at 320 K (M/s)", *rows), k_at="300K")
    assert values(result) == pytest.approx({"k": 0.05, "n_A": 2, "E": 50}, rel=1e-4)


def test_a_table_that_runs_across_the_page():
    read = study(csv("T = 300 K", "t (min),0,5,10", "CA (M),1,0.6,0.4"), "batch")
    assert (read.time.tolist(), read.temperature[0]) == ([0, 5, 10], 300)


@pytest.mark.parametrize(
    ("header", "options"),
    [
        ("t (min),CA0 = 1 M,CA0 = 2 M", {}),
        ("t (min),CA (CA0=1),CA (CA0=2)", {}),
        ("t (min),CA1 (M),CA2 (M)", {}),
        ("t (min),Run 1,Run 2", {"signal_end": 0}),
    ],
)
def test_other_headers_of_two_runs(header, options):
    read = study(csv(header, "0,1,2", "5,0.6,1.2"), "batch", **options)
    assert (read.run.tolist(), read.readings[0].values.tolist()) == ([0, 0, 1, 1], [1, 0.6, 2, 1.2])


def test_columns_named_only_by_a_temperature_must_be_explained():
    text = csv("t (min),25 °C,35 °C", "0,2,2", "5,1.5,1.2")
    with pytest.raises(LevtoolError, match="needs its value at full conversion"):
        study(text, "batch")
    assert study(text, "batch", ca0="2 M").readings[0].kind == "concentration"


def test_cao_beside_cai_is_the_outlet():
    read = study(csv("tau (s),CAi (M),CAo (M)", "1,2,1.5", "3,2,0.9"), "cstr")
    assert (read.concentrations["A"].tolist(), read.readings[0].values.tolist()) == ([2, 2], [1.5, 0.9])


def test_a_typed_law_names_the_species():
    rows = [(t, h, 3 * t * h / (1 + t)) for t, h in ((1, 1), (2, 1), (0.5, 3))]
    result = fit(csv("pT (atm),pH2 (atm),rate (mol/g/s)", *rows), law="k*pT*pH2/(1 + K*pT)")
    assert values(result) == pytest.approx({"k": 3, "K": 1}, rel=1e-4)


def test_a_temperature_with_its_unit_is_written_once_for_each_run():
    lines = ["Temp,t (min),CA (mol/L)"]
    for celsius, k in ((30, 0.02), (50, 0.08)):
        lines.append(f"{celsius} °C,0,1")
        lines += [f",{t},{np.exp(-k * t):.6f}" for t in (5, 10, 20, 30, 40)]
    found = levtool.fit("runs.csv", "batch", set="n_A=1", files={"runs.csv": "\n".join(lines).encode()})
    energy = 8.314462618e-3 * np.log(4) / (1 / 303.15 - 1 / 323.15)
    assert found.parameters["E"].value == pytest.approx(energy, rel=1e-4)
    assert "run 1 (30 degC) and run 2 (50 degC)" in " ".join(found.notes)


@pytest.mark.parametrize("header", ["B", "P", "P (umol/L)"])
def test_the_chosen_column_is_the_rate_whatever_its_header(header):
    """-r_A = 0.5 C_A², under a header that would otherwise be a concentration's or a pressure's."""
    rows = [(ca, 0.5 * ca**2) for ca in (1, 2, 3, 4)]
    result = fit(csv(f"CA (mol/L),{header}", *rows), rate_column=header)
    assert values(result) == pytest.approx({"k": 0.5, "n_A": 2}, rel=1e-5)  # the search's tolerance
