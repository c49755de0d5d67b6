"""Class lists. All the students are synthetic."""

import pytest

from levtool import LevtoolError
from levtool.readers.cells.grid import Grid
from levtool.readers.classroom.roster import roster_of


def roster(*lines, id_column=None):
    return roster_of(Grid([line.split(",") for line in lines], "class.csv"), id_column)


def ids(roster):
    return [member.id for member in roster.members]


@pytest.mark.parametrize(
    "lines",
    [
        ["student-01", "007"],
        ["# Section A", "student-01", "'007"],
        ["Reactor design,", "Name,Student ID", "A,student-01", "B,007"],
    ],
)
def test_plain_lists(lines):
    assert ids(roster(*lines)) == ["student-01", "007"]


def test_canvas_prefers_the_login_and_skips_the_row_of_points():
    canvas = roster("Student,ID,SIS Login ID,Section", "Points Possible,,,", "A,101,student-01,1", "B,102,,1")
    assert (canvas.system, ids(canvas)) == ("canvas", ["student-01", "102"])
    assert "101" in canvas.members[0].aliases


def test_moodle_is_known_by_its_columns():
    moodle = roster(
        "Identifier,Full name,Email,Grade,Maximum grade,Last modified,Feedback",
        "Participant 41,A,student-01@example.edu,,100.00,-,",
        "Participant 42,B,student-02@example.edu,,100.00,-,",
    )
    assert (moodle.system, moodle.grade_column, ids(moodle)) == ("moodle", 3, ["41", "42"])


def test_the_column_of_ids_can_be_named():
    lines = ["Group,Code", "A,student-01"]
    assert ids(roster(*lines, id_column="code")) == ["student-01"]
    with pytest.raises(LevtoolError, match="Name it with `id_column`"):
        roster(*lines)
    with pytest.raises(LevtoolError, match=r'`id_column`: class\.csv has no column "Login"'):
        roster(*lines, id_column="Login")
