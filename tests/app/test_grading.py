"""The Grade view's routes. Every class here is synthetic."""

import base64
import csv
import io
import zipfile
from pathlib import Path

import openpyxl
import pytest

# By hand: V1 = 1 mol/min x 0.5 / (0.5 mol/L/min) = 1 L, and V2 = 0.3 / 0.2 = 1.5 L.
PROBLEM = {
    "week.toml": 'title = "Homework 2"\ntable = "rates.csv"\nfa0 = "1 mol/min"\n'
    'stages = ["cstr:0.5", "cstr:0.8"]\n[marking]\nmarks = { V1 = 4, V2 = 6 }\n',
    "rates.csv": "X,-rA (mol/L/min)\n0,1\n0.5,0.5\n0.8,0.2\n",
}
RIGHT, HALF, UNREAD = "V1 = 1 L\nV2 = 1.5 L", "V1 = 1 L\nV2 = 70 L", "V1 = 1 L\nV2 = see my notes"
SHEET = [("answers.csv", "Student,V1 (L),V2 (L)\n007,1,1.5\n7,1,70\nstudent-03,1,see my notes\n")]
CANVAS = (
    "Student,ID,SIS Login ID,Section,Homework 2 (7)\n    Points Possible,,,,20\n"
    "One,11,student-01,A,\nTwo,12,student-02,A,\nThree,13,student-03,A,\n"
)
MOODLE = (
    "Identifier,Full name,Email address,Grade,Maximum grade,Last modified,Feedback comments\n"
    "Participant 11,One,student-01@example.edu,,20.00,-,\n"
    "Participant 12,Two,student-02@example.edu,,20.00,-,\n"
    "Participant 13,Three,student-03@example.edu,,20.00,-,\n"
)


def encoded(files):
    as_bytes = [(name, each.encode() if isinstance(each, str) else each) for name, each in files]
    return [[name, base64.b64encode(content).decode()] for name, content in as_bytes]


def row(student, answer="", score="", comment=""):
    return {"id": student, "answer": answer, "score": score, "comment": comment}


def scores(answer):
    return {each["id"]: None if each["isPending"] else each["score"] for each in answer["book"]["students"]}


@pytest.fixture
def grade(ask):
    """As the page does it: `rows` are overrides, which go under the stamp that the server gives the class."""

    def grade(submissions=SHEET, roster=(), rows=(), route="grade", status=200, files=PROBLEM, **rest):
        body = {"source": "week.toml", "submissions": encoded(submissions), "roster": encoded(roster), **rest}
        if rows:
            body["overrides"] = {ask("grade", files, **body).json["stamp"]: rows}
        response = ask(route, files, status, **body)
        return response.json if response.is_json else response.data

    return grade


def test_a_class_sheet_is_graded_and_what_waits_is_not_a_low_score(grade):
    answer = grade()
    assert scores(answer) == {"007": "10", "7": "4", "student-03": None}
    waiting = answer["book"]["students"][2]
    assert (waiting["source"], waiting["answers"][1]["text"]) == ("row 4", "see my notes")
    assert ["Marks", "V1: 4, V2: 6"] in answer["problem"]["lines"]


@pytest.mark.parametrize(
    ("system", "export", "names"),
    [
        ("canvas", CANVAS, ["one_11_901_answers.txt", "two_LATE_12_902_answers.txt"]),
        ("moodle", MOODLE, [f"{who}_assignsubmission_file/answers.txt" for who in ("One_11", "Two_12")]),
    ],
    ids=["canvas", "moodle"],
)
def test_the_downloads_are_those_of_the_command(grade, run, system, export, names):
    submissions = list(zip(names, [HALF, UNREAD], strict=True))
    rows = [row("12", "V2", "4.5", 'On paper, "as shown".'), row("13", "", "2"), row("11", "v1", "", "=Good")]
    on_disk = {**PROBLEM, "export.csv": export, **{f"in/{name}": text for name, text in submissions}}
    for name, text in on_disk.items():
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_text(text)
    with open("mine.csv", "w", newline="") as file:
        csv.writer(file).writerows([list(rows[0]), *(each.values() for each in rows)])
    run("grade week.toml in --roster export.csv --overrides mine.csv -o marked")

    def downloaded(format):
        return grade(submissions, [("export.csv", export)], rows, "grade-download", format=format)

    archive = zipfile.ZipFile(io.BytesIO(downloaded("zip")))
    written = [path.relative_to("marked").as_posix() for path in Path("marked").rglob("*.*")]
    assert sorted(archive.namelist()) == sorted(name for name in written if not name.startswith("."))
    for name in ("gradebook.csv", "overrides.csv", f"{system}.csv"):
        assert archive.read(name) == Path("marked", name).read_bytes()
    assert downloaded("csv") == archive.read("gradebook.csv")
    assert downloaded("system") == archive.read(f"{system}.csv")
    ours = list(openpyxl.load_workbook(io.BytesIO(downloaded("xlsx")))["Gradebook"].values)
    assert ours == list(openpyxl.load_workbook("marked/gradebook.xlsx")["Gradebook"].values)
    table = csv.DictReader(io.StringIO(downloaded("csv").decode("utf-8-sig")))
    assert [each["score"] for each in table] == ["4", "8.5", "2"]


def test_files_of_one_name_do_not_hide_one_another(grade):
    submissions = [("in/student-01/rates.csv", "V1,1 L\nV2,1.5 L"), ("in/student-02/rates.csv", "V1,1 L")]
    answer = grade(submissions, [("rates.csv", "Student\nstudent-01\nstudent-02\nstudent-03")])
    assert scores(answer) == {"student-01": "10", "student-02": "4", "student-03": "0"}


@pytest.mark.filterwarnings("ignore:Duplicate name")
def test_two_files_that_only_their_content_tells_apart_are_refused(grade):
    twins = [("answers.txt", RIGHT), ("answers.txt", HALF)]
    zipped = io.BytesIO()
    with zipfile.ZipFile(zipped, "w") as archive:
        for name, text in twins:
            archive.writestr(name, text)
    for submissions in (twins, [("class.zip", zipped.getvalue())]):
        answer = grade(submissions)
        assert (answer["book"], answer["refusal"]["field"]) == (None, "submissions")
        assert "both called answers.txt" in answer["refusal"]["text"]


def test_an_override_goes_to_exactly_its_id(grade):
    assert scores(grade(rows=[row("007", "", "1")])) == {"007": "1", "7": "4", "student-03": None}
    submissions = [("'a.txt", RIGHT), ("a.txt", RIGHT), ("-a.txt", RIGHT)]
    answer = grade(submissions, rows=[row("'a", "", "1"), row("-a", "", "2")])
    assert scores(answer) == {"'a": "1", "-a": "2", "a": "10"}


def test_overrides_are_applied_only_to_the_class_that_they_were_entered_for(grade):
    overrides = {grade()["stamp"]: [row("7", "", "9")]}
    assert scores(grade(overrides=overrides, tolerance="5%", hints=True))["7"] == "9"
    next_week = {**PROBLEM, "week.toml": PROBLEM["week.toml"].replace("Homework 2", "Homework 3")}
    for changed in (
        {"files": next_week},
        {"submissions": [("answers.csv", SHEET[0][1] + "student-04,1,1\n")]},
        {"roster": [("roster.csv", "Student\n7\nstudent-03")]},
        {"idColumn": "Student"},
    ):
        assert scores(grade(overrides=overrides, **changed))["7"] == "4"


def test_each_wrong_override_is_named_and_stops_the_downloads(grade):
    rows = [row("7", "v2", "7"), row("007", "V1", "lots"), row("nobody", "", "1")]
    rows += [row("STUDENT-03", "V2", "5"), row("student-03", "V2", "6")]
    answer = grade(rows=rows)
    assert scores(answer) == {"007": "10", "7": "4", "student-03": "9"}
    too_high, no_number, unknown, sound, twice = answer["outcomes"]
    assert (too_high["answer"], sound) == ("V2", {"id": "student-03", "answer": "V2", "error": None})
    assert "from 0 to 6" in too_high["error"]
    assert '"lots"' in no_number["error"]
    assert '"nobody"' in unknown["error"]
    assert "set twice" in twice["error"]
    assert not any("row 2" in (each["error"] or "") for each in answer["outcomes"])
    refused = grade(rows=rows, route="grade-download", status=400, format="zip")
    assert "cannot be applied" in refused["error"]["text"]


def test_an_earlier_overrides_file_is_read(ask):
    file = encoded([("overrides.csv", "id,answer,score,comment\n007,V2,4.5,Good.\nstudent-03,V2,,\n")])
    assert ask("grade-overrides", overrides=file).json == {"rows": [row("007", "V2", "4.5", "Good.")]}
    assert "headers" in ask("grade-overrides", overrides=encoded(SHEET), status=400).json["error"]["text"]


def test_the_columns_are_offered_when_the_ids_are_in_doubt(grade):
    sheet = [("answers.csv", "Group,Code,V1 (L),V2 (L)\nA,k1,1,1.5\nA,k2,1,70\n")]
    answer = grade(sheet)
    assert (answer["refusal"]["field"], answer["idHeaders"]) == ("id_column", ["Group", "Code"])
    assert scores(grade(sheet, idColumn="Code")) == {"k1": "10", "k2": "4"}
    answer = grade([("k1.txt", RIGHT), ("k2.txt", HALF)], [("roster.csv", "Group,Code\nA,k1\nA,k2\n")])
    assert (answer["refusal"]["field"], answer["idHeaders"]) == ("id_column", ["Group", "Code"])


@pytest.mark.parametrize(
    ("changed", "field", "words"),
    [
        ({"files": {"week.toml": PROBLEM["week.toml"]}}, "problem", "rates.csv"),
        ({"source": "rates.csv"}, "problem", "names no reactors"),
        ({"submissions": [("class.zip", b"PK\3\4 cut short")]}, "submissions", "damaged"),
        ({"roster": [("roster.csv", "")]}, "roster", "empty"),
        ({"tolerance": "90%"}, "tolerance", "between 0 and 50%"),
    ],
)
def test_an_error_is_at_its_field(grade, changed, field, words):
    answer = grade(**changed)
    assert (answer["book"], answer["refusal"]["field"]) == (None, field)
    assert words in answer["refusal"]["text"]


def test_a_table_with_the_feed_and_stages_from_size_is_a_problem(grade):
    answer = grade(source="rates.csv", options={"fa0": "1 mol/min"}, stages=["cstr:0.5", "cstr:0.8"])
    assert scores(answer) == {"007": "2", "7": "1", "student-03": None}


def test_each_answer_of_an_assignment_takes_an_override_under_the_name_that_is_shown(grade):
    parts = (
        'table = "rates.csv"\nfa0 = "1 mol/min"\n'
        '[[part]]\nname = "a"\nstages = ["cstr:0.8"]\n'
        '[[part]]\nname = "b"\nstages = ["cstr:0.5", "cstr:0.8"]\nmarks = { total = 2 }\n'
        '[[part]]\nname = "c"\nsmallest = ["a", "b"]\n'
    )
    given = {"files": {**PROBLEM, "week.toml": parts}, "submissions": [("in/k1.txt", "a.V1 = 4 L")]}
    names = [each["name"] for each in grade(**given)["book"]["students"][0]["answers"]]
    answer = grade(rows=[row("k1", name, "0.5") for name in names], **given)
    assert [each["answer"] for each in answer["outcomes"]] == names == ["a.V1", "b.total", "c"]
    assert scores(answer) == {"k1": "1.5"}
