"""The instructor's own marks, and grading again into a folder. The class is synthetic."""

import io
from pathlib import Path

import pandas as pd
import pytest

import levtool

from support import write

pytestmark = pytest.mark.usefixtures("blank_plots")

HEADER = "id,answer,score,comment\n"
MINE = HEADER + "student-01,V2,5,Right method on paper.\nstudent-02,,8,Two days late.\n"
CLASS = "Student,V1,V2\nstudent-01,0.82,see my scan\nstudent-02,0.82,1.6\n"
JOB = "grade hw.toml class.csv -o marked"
WRITTEN = Path("marked/overrides.csv")


@pytest.fixture(autouse=True)
def homework(run):
    write(
        "hw.toml",
        'title = "Homework 2"\ntable = "isomerisation.csv"\nfa0 = "0.4 mol/s"\n'
        'stages = ["cstr:0.4", "pfr:0.8"]\n[marking]\nmarks = { V1 = 4, V2 = 6 }\n',
    )
    write("class.csv", CLASS)
    write("mine.csv", MINE)


def graded(rows, **options):
    return levtool.grade("hw.toml", "class.csv", overrides=io.StringIO(HEADER + rows), **options)


def scores():
    return pd.read_csv("marked/gradebook.csv")["score"].tolist()


@pytest.mark.parametrize(
    "form",
    [
        lambda: "mine.csv",
        lambda: io.StringIO(MINE),
        lambda: io.StringIO(MINE.replace(",", ";").replace(";5;", ";5,0;")),
        lambda: pd.read_csv("mine.csv"),
        lambda: {"ID": ["Student-01", "student-02"], "Answer": ["v_2", None], "Score": [5, "8"]},
    ],
)
def test_an_answer_and_a_total_are_set(form):
    book = levtool.grade("hw.toml", "class.csv", overrides=form())
    assert [(each.score, each.pending) for each in book.students] == [(9, 0), (8, 0)]
    assert book.students[0].answers[1].verdict == "instructor"
    assert not book.review


@pytest.mark.parametrize(
    ("rows", "said"),
    [
        ("student-03,V1,1,\n", 'row 2: no student has the id "student-03"'),
        (",V1,1,\n", "the id is blank"),
        ("student-01,V3,1,\n", "Choose from: V1, V2"),
        ("student-01,total,1,\n", "leave the answer blank"),
        ("student-01,V1,5,\n", "V1 is out of 4"),
        ("student-01,,-1,\n", "from 0 to 10"),
        ("student-01,V1,50%,\n", 'the score is "50%"'),
        ("student-01,V1,3/4,\n", 'the score is "3/4"'),
        ("student-01,V1,nan,\n", 'the score is "nan"'),
        ("student-01,V1,2,5,Close.\n", "a column with no header"),
        ("student-01,V1,1,\nSTUDENT-01,v1,2,\n", "row 3: V1 of student-01 is already set in .*row 2"),
    ],
)
def test_a_bad_row_is_refused(rows, said):
    with pytest.raises(levtool.LevtoolError, match=said):
        graded(rows)


def test_a_file_of_another_shape_is_refused():
    with pytest.raises(levtool.LevtoolError, match="id, answer, score, comment"):
        levtool.grade("hw.toml", "class.csv", overrides="class.csv")


def test_a_comment_alone_sets_no_score_and_zero_is_a_score():
    first, second = graded("student-01,V2,,Come and see me.\nstudent-02,,0,\nleft-the-class,V1,,\n").students
    assert (first.pending, first.comment) == (6, "V2: Come and see me.")
    assert second.score == 0


def test_an_id_whose_zeros_a_spreadsheet_dropped():
    write("class.csv", "Student,V1,V2\n0412300,0.82,1.6\n")
    assert graded("412300,,7,\n").students[0].score == 7


def test_they_reach_canvas_for_an_absent_student_too():
    write(
        "canvas.csv",
        "Student,ID,SIS Login ID,Section,Homework 2 (7)\n    Points Possible,,,,10\n"
        "One,11,student-01,A,\nTwo,12,student-02,A,\nThree,13,student-03,A,\n",
    )
    levtool.save(graded("student-01,,7,\n13,,6,On paper.\n", roster="canvas.csv"), "marked")
    assert pd.read_csv("marked/canvas.csv").iloc[1:, -1].tolist() == [7, 10, 6]
    assert "On paper." in Path("marked/feedback/student-03.html").read_text("utf-8")
    assert pd.read_csv("marked/gradebook.csv")["instructor"][2] == "Total set to 6. On paper."


@pytest.mark.parametrize("flag", [" --overrides marked/overrides.csv", ""])
def test_the_written_file_is_filled_in_where_it_is(run, flag):
    run(JOB)
    assert WRITTEN.read_text() == HEADER + "student-01,V2,,\n"
    edited = 'id,answer,score,comment,my notes\nstudent-01,V2,5,"=Good, on paper.",seen\n'
    write(WRITTEN, edited)
    assert "Applied 1 override from" in run(JOB + flag).out
    assert scores() == [9, 10]
    assert WRITTEN.read_text() == edited

    write("class.csv", CLASS + "student-03,a scan,1.6\n")
    for _ in range(2):
        run(JOB + flag)
        assert WRITTEN.read_text() == HEADER + 'student-01,V2,5,"\'=Good, on paper."\nstudent-03,V1,,\n'
    assert [each.read_text() for each in Path("marked").glob("*.bak")] == [edited]


def test_another_file_is_remembered_and_what_it_replaces_is_kept(run):
    run(f"{JOB} --overrides mine.csv")
    run(JOB)
    assert scores() == [9, 8]
    write("mine.csv", HEADER + "student-01,V2,6,\n")
    run(f"{JOB} --overrides mine.csv")
    assert scores() == [10, 10]
    assert Path("marked/overrides.csv.bak").read_text() == MINE


def test_saving_without_them_leaves_the_file_and_warns(run, caplog):
    run(f"{JOB} --overrides mine.csv")
    levtool.save(levtool.grade("hw.toml", "class.csv"), "marked", force=True)
    assert WRITTEN.read_text() == MINE
    assert "is not in these scores" in caplog.text


def test_only_our_own_stale_pages_are_removed(run, caplog):
    write("class.csv", CLASS + "student-03,1,1\nstudent-04,1,1\n")
    run(JOB)
    edited = Path("marked/feedback/student-04.html")
    edited.write_bytes(edited.read_bytes().replace(b"student-04", b"student-04, well done"))
    write("marked/feedback/notes.html", "<html></html>")
    write("class.csv", CLASS)
    run(JOB)
    left = sorted(each.stem for each in edited.parent.iterdir())
    assert left == ["notes", "student-01", "student-02", "student-04"]
    assert "student-04.html" in caplog.text


def test_the_answers_of_parts():
    write(
        "hw.toml",
        'table = "isomerisation.csv"\nfa0 = "0.4 mol/s"\n'
        '[[part]]\nname = "a"\nstages = ["cstr:0.8"]\n'
        '[[part]]\nname = "b"\nstages = ["cstr:0.4", "pfr:0.8"]\nmarks = { total = 2 }\n'
        '[[part]]\nname = "c"\nsmallest = ["a", "b"]\n',
    )
    write("class.csv", "Student,a.V1,b.total,c\nstudent-01,a scan,2.42,a\n")
    (student,) = graded("student-01,(a) V,0.5,\nstudent-01,(c),1,\n").students
    assert [answer.score for answer in student.answers] == [0.5, 2, 1]
    with pytest.raises(levtool.LevtoolError, match="leave the answer blank"):
        graded("student-01,total,1,\n")


def test_an_apostrophe_is_the_ids_own_if_a_student_has_it():
    files = dict.fromkeys(("'t-01.txt", "t-01.txt", "0412.txt"), "V1 = 0.82")
    Path("handed").mkdir()
    for name, text in files.items():
        write(f"handed/{name}", text)
    book = levtool.grade("hw.toml", "handed", overrides=io.StringIO(HEADER + "'t-01,,1,\n'0412,,2,\n"))
    assert {each.id: each.score for each in book.students} == {"'t-01": 1, "t-01": 4, "0412": 2}


def test_only_a_header_that_is_more_than_a_name_is_explained():
    write("class.csv", "Student,V1 (m3),What is V2?\nstudent-01,0.82,1.6\n")
    book = levtool.grade("hw.toml", "class.csv")
    assert 'Ids are from "Student" and V2 from "What is V2?".' in book.notes
    assert str(book).count("1 student; mean score 10 of 10.") == 1
