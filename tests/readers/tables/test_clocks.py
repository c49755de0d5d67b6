"""Each column is four times, 20 minutes apart unless it says otherwise."""

import datetime as dt
import io

import pytest
from pytest import approx

from levtool import LevtoolError
from levtool.api.opening import load_grids
from levtool.readers.cells.grid import Grid
from levtool.readers.tables.headers import parse_header
from levtool.readers.tables.hints import Hints
from levtool.readers.tables.measurements import tracer_test


def read(times, header="Time", dates=None):
    times = times.split("|") if isinstance(times, str) else times
    rows = [[header, "C"], *([time, "1"] for time in times)]
    if dates:
        rows = [[date, *row] for date, row in zip(["Date", *dates.split("|")], rows, strict=True)]
    log = tracer_test([Grid(rows, "log.csv")], Hints())
    return log.columns["time"].values.tolist(), " ".join(log.notes)


@pytest.mark.parametrize(
    "times",
    [
        "2024-03-05T10:00:00Z|2024-03-05T10:20:00Z|2024-03-05T10:40:00.000Z",
        "2024-03-31 01:40:00+01:00|2024-03-31 03:00:00+02:00|2024-03-31 03:20:00+02:00",
        "2024-11-03 01:40 EDT|2024-11-03 01:00 EST|2024-11-03 01:20 EST",
        "2024-10-27 02:40:00 +0200|2024-10-27 02:00:00 +0100|2024-10-27 02:20:00 +0100",
        "10:00 IST|10:20 IST|10:40 IST",
        "10:00:00 GMT+5:30|10:20:00 GMT+5:30|05:10:00 UTC",
        "23:40|00:00|0:20",
        "11:40 a. m.|12:00 p. m.|12:20\u202fp.\u00a0m.",
        "11:40 P.M.|12:00 A.M.|12:20 am",
        "2024/3/5 上午 11:40:00|2024/3/5 下午 12:00:00|2024/3/5 下午12:20:00",
        "2024. 3. 5. 오후 12:40:00|2024. 3. 5. 오후 1:00:00|2024. 3. 5. 오후 1:20:00",
        "2024年3月5日 午後11:40|2024年3月6日 午前0:00|2024年3月6日 午前0:20",
        "05/03/2024 23:40|06/03/2024 00:00|06/03/2024 00:20",
        "3/5/24, 11:40 PM|3/6/24, 12:00 AM|3/6/24, 12:20 AM",
        "31.12.2023 23:40:00|01.01.2024 00:00:00|01.01.2024 00:20:00",
        "29-Feb-2024 23:40|01-Mar-2024 00:00|Fri, March 1, 2024 00:20",
        "0:00.0|20:00.0|40:00.0",
    ],
)
def test_time_stamps(times):
    minutes, notes = read(times)
    assert minutes == approx([0, 20, 40])
    assert "Warning" not in notes


def test_a_column_of_dates_counts():
    assert read("9:00|10:00|9:30", dates="2024-03-05|2024-03-06|2024-03-08")[0] == [0, 1500, 4350]


@pytest.mark.parametrize(
    ("times", "header", "last", "warns"),
    [
        ("0:00|0:30|1:00", "Time", 60, True),
        ("1:00|1:30|2:00", "Time", 60, True),
        ([dt.time(0, 0), dt.time(0, 30), dt.time(1, 0)], "Time", 60, True),
        ("0:00|0:30|1:00", "Time (mm:ss)", 1, False),
        ("0:00|0:30|1:00", "Time (min:sec)", 1, False),
        ("0:00|0:30|1:00", "Time (hh:mm)", 60, False),
        ("0:00|0:30|1:00", "Time (h)", 60, False),
        ("0:00:00|0:30:00|1:00:00", "Time (hh:mm:ss)", 60, False),
        ("0:00|45:00|1:10:00", "Time", 70, False),
        ("0:00|4:00|8:00|12:30|0:00|4:00", "Time (hh:mm)", 240, False),  # a stopwatch that was reset
        ("0:00|8:00|16:00|0:00", "Time (hh:mm)", 1440, False),
        ("59:00|59:30|00:00", "Time (mm:ss)", 1, False),
    ],
)
def test_two_parts_may_be_minutes_and_seconds(times, header, last, warns):
    minutes, notes = read(times, header)
    assert minutes[-1] == approx(last)
    assert ("Warning" in notes and "Time (mm:ss)" in notes) == warns


@pytest.mark.parametrize(
    ("times", "says"),
    [
        ("10:00 IST|10:20 SGT|10:40 SGT", "differ in their zone"),
        ("2024-02-29 10:00|2024-02-30 10:00|2024-02-31 10:00", "days of the calendar"),
        ("2024-03-06 10:00|2024-03-05 10:20|2024-03-06 10:40", "before the row above"),
    ],
)
def test_times_that_cannot_be_put_in_order_are_refused(times, says):
    with pytest.raises(LevtoolError, match=says):
        read(times)


@pytest.mark.parametrize(
    ("header", "role", "unit"),
    [
        *[
            (text, "time", "s")
            for text in ("s", "[s]", "Seconds", "t (segundos)", "Zeit in Sekunden", "时间(秒)")
        ],
        *[(text, "time", "min") for text in ("min", "Minuten", "tempo (minuti)", "t_min", "Время, минуты")],
        *[(text, "time", "h") for text in ("Horas", "temps (heures)", "t (ore)", "Tijd (uur)", "t [Std.]")],
        ("t (días)", "time", "d"),
        ("CA (moles por litro)", "ca", "mol/L"),
        ("Konzentration (Mol pro Liter)", "ca", "mol/L"),
        ("CA (Molar)", "ca", "mol/L"),
        ("C (millimolar)", "ca", "mmol/L"),
        ("C_mmol_L", "ca", "mmol/L"),
        ("conc_mg_per_L", "ca", "mg/L"),
        ("CA 0.5 mol/L (mM)", "ca", "mmol/L"),
        ("Time 1 s", "time", "s"),
        ("時間", "time", None),
        *[
            (text, None, None)
            for text in ("40 uM", "100 µM", "0,5mM", "Abs (10 mM)", "well 3, 2 g/L", "5 min")
        ],
        *[(text, None, None) for text in ("Pellet dia", "Iron ore")],
    ],
)
def test_headers_of_logs(header, role, unit):
    read = parse_header(header)
    assert (read.role, read.unit and str(read.unit), read.factor) == (role, unit, 1)


@pytest.mark.parametrize(
    "text",
    [
        "Time,C\n15.03.2024 23:40:00,1.5\n15.03.2024 23:50:00,1.5\n16.03.2024 00:00:00,1.5",
        "C,Time\n1.5,2024-03-15 23:40\n1.5,2024-03-15 23:50\n1.5,2024-03-16 00:00",
        "Time;C\n2024/3/15 下午 11:40:00;1,5\n2024/3/15 下午 11:50:00;1,5\n2024/3/16 上午 12:00:00;1,5",
        "Time,C\n2024. 3. 5. 오후 1:40:00,1\n2024. 3. 5. 오후 1:50:00,2\n2024. 3. 5. 오후 2:00:00,3",
        "Date Time C\n2024-03-15 23:40 1\n2024-03-15 23:50 2\n2024-03-16 00:00 3",
    ],
)
def test_the_spaces_in_a_time_stamp_are_no_delimiter(text):
    grids, _ = load_grids(io.StringIO(text), None)
    assert tracer_test(grids, Hints()).columns["time"].values.tolist() == [0, 10, 20]


@pytest.mark.parametrize(("second", "warns"), [([0, 4, 2, 1, 0], False), ([0, 1, 4, 3, 0], True)])
def test_two_tracer_tests_under_each_other(second, warns):
    grids, _ = load_grids({"t (min)": [0, 1, 2, 3, 4] * 2, "C": [0, 4, 2, 1, 0, *second]}, None)
    assert ("starts again in row 7" in str(tracer_test(grids, Hints()).notes)) == warns
