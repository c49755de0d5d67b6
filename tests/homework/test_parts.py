"""Problems with parts. For the tanks, V = F_A0 (X_out - X_in)/(-r_A) at rows of the table."""

import json

import pytest
from pytest import approx

import levtool
from levtool.api.assignments import load_homework
from levtool.homework.answers import Entry
from levtool.homework.marking import mark
from levtool.homework.names import answer_key, part_named

from support import SAMPLES

TEXT = (SAMPLES / "assignment.toml").read_text("utf-8")
RATES = (SAMPLES / "isomerisation.csv").read_text("utf-8")


def files(text=TEXT, rates=RATES):
    return {"hw.toml": text, "isomerisation.csv": rates}


def homework(text=TEXT, rates=RATES):
    return load_homework("hw.toml", (), None, {}, files(text, rates))


@pytest.fixture(scope="module")
def key():
    return homework().key()


def verdicts(key, given):
    entries = {answer_key(name) or part_named(name): Entry(text) for name, text in given.items()}
    return {each.name: each.verdict for each in mark(key, entries).answers if each.verdict != "missing"}


@pytest.mark.parametrize(
    ("standard", "spellings"),
    [
        ("a.V1", ["a.V1", "(a) V1", "a) V1", "a V1", "Part A: v_1"]),
        ("b.V@pfr", ["b.V_PFR", "(b) PFR volume", "b.V@pfr"]),
        ("tau1", ["tau1", "τ_1", "space time 1"]),
        ("total", ["V total", "V.total", "total volume"]),
        ("X1", ["X A1", "x_1"]),
        (None, ["CA0", "Student", "a"]),
    ],
)
def test_names(standard, spellings):
    assert {answer_key(each) for each in spellings} == {standard}


def test_the_key(key):
    expected = {each.name: each.expected for each in key.questions}
    assert list(expected) == ["a.V1", "a.tau1", "a.CA1", "b.V1", "b.V2", "c.total", "d"]
    assert expected["a.V1"] == approx(0.4 * 0.8 / 0.05)
    assert expected["a.tau1"] == approx(6400 / 2)
    assert expected["d"] == "b"


@pytest.mark.parametrize(
    ("given", "expected"),
    [
        ({"a.tau": "53 min", "a.CA": "0.04 mol/L"}, {"a.tau1": "correct", "a.CA1": "correct"}),
        ({"a.CA": "0.16 mol/L"}, {"a.CA1": "wrong"}),
        ({"a.V": "0.711", "a.tau": "356 s"}, {"a.V1": "wrong", "a.tau1": "follow_through"}),
        ({"a.V": "0", "a.tau": "0"}, {"a.V1": "wrong", "a.tau1": "wrong"}),
        ({"a.V": "900", "a.tau": "450000"}, {"a.V1": "wrong", "a.tau1": "wrong"}),
        ({"c.V1": "0.8", "c.V2": "3.2", "c": "4.0"}, {"c.total": "follow_through"}),
        ({"b.V_PFR": "1.6", "d": "Part B"}, {"b.V2": "correct", "d": "correct"}),
        ({"b.V2": "3.2", "d": "c"}, {"b.V2": "wrong", "d": "follow_through"}),
        ({"d": "c"}, {"d": "wrong"}),
        ({"d": "b or c"}, {"d": "unreadable"}),
        ({"b.V2": "1.600 L"}, {"b.V2": "unreadable"}),
        ({"b.V": "1.6"}, {"b.V1": "unreadable", "b.V2": "unreadable"}),
        ({"b.V2": "1.6", "b.V_PFR": "2"}, {"b.V2": "unreadable"}),
        ({"b.V2": "1.6 m3", "b.V_PFR": "1600 L"}, {"b.V2": "correct"}),
    ],
)
def test_verdicts(key, given, expected):
    assert verdicts(key, given) == expected


def test_a_concentration_follows_from_the_students_conversion():
    key = homework(TEXT.replace('["cstr:0.8"]', '["cstr:6.4m3"]').replace("V1 = 2", "X1 = 2")).key()
    found = verdicts(key, {"a.X": "0.7", "a.CA": "0.06 mol/L"})
    assert found == {"a.X1": "wrong", "a.CA1": "follow_through"}


def test_a_draw_reaches_every_part_but_one_with_its_own_feed():
    varied = homework(TEXT.replace('name = "a"', 'name = "a"\nfa0 = "1 mol/s"'))
    values = varied.values("student-01")
    a, b, c = (key for _, key in varied.key("student-01").sized())
    assert a.stages[0].size == approx(1 * 0.8 / 0.05)
    assert b.stages[0].x_out == c.stages[0].x_out == float(values["b.X1"])
    assert str(b.basis.feed.fa0) == str(c.basis.feed.fa0) == values["fa0"]


def test_the_digest_changes_only_with_answers_and_marks():
    digest = homework().digest("student-01")
    assert homework("# Week 4\n" + TEXT.replace("Size one", "Find one")).digest("student-01") == digest
    for changed in (
        homework(TEXT.replace("total = 2", "total = 3")),
        homework(TEXT.replace("cstr:0.8", "cstr:0.7999")),
        homework(TEXT.replace("2 L/s", "3 L/s")),
        homework(rates=RATES.replace("0.113", "0.114")),
    ):
        assert "has changed" in changed.mismatch("student-01", None, digest)[0]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('name = "b"', 'name = "a"', 'two parts are named "a"'),
        ('name = "a"', 'name = "x"', "cannot name a part"),
        ('["b", "c"]', '["b", "e"]', 'smallest names "e"'),
        ('stages = ["cstr:0.8"]', "", "part a: it needs a line like stages"),
        ('v0 = "2 L/s"', "", "part a: a space time needs"),
        ("c.X1 =", "e.X1 =", "e.X1 is not something that the problem gives"),
    ],
)
def test_a_faulty_file_is_refused(old, new, message):
    with pytest.raises(levtool.LevtoolError, match=message):
        homework(TEXT.replace(old, new)).key("student-01")


def test_size_gives_every_part(tmp_path):
    whole = levtool.size("hw.toml", files=files())
    assert whole.columns()["part"] == ["a", "b", "b", "c", "c"]
    levtool.save(whole, tmp_path / "hw.json")
    parts = json.loads((tmp_path / "hw.json").read_text())["parts"]
    assert (parts[0]["total"], parts[3]["answer"]) == (approx(6.4), "b")
    assert levtool.size("hw.toml", "cstr:0.4", files=files()).total == approx(0.4 * 0.4 / 0.195)
