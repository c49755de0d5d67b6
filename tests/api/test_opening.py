"""Open files and arrays as sources, and files that the caller supplies."""

import io
import math
import zipfile
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import levtool
from levtool import LevtoolError

from support import notes, write

TABLE = "X,-rA (mol/L/min)\n0,1\n0.5,0.5\n"
PROBLEM = 'table = "t.csv"\nfa0 = "2 mol/min"\nstages = "cstr:0.5"\n'  # V = 2 x 0.5 / 0.5 = 2 L
LAW = (
    'stages = "cstr:0.5"\n[tabulate]\nreaction = "A -> B"\nk = "1 1/min"\nfeed = "A=1M"\nfa0 = "2 mol/min"\n'
)
# Each function, where `given` turns a sample's name into the argument.
CALLS = {
    "read": lambda given, **more: levtool.read(given("plateau.csv"), **more),
    "size": lambda given, **more: levtool.size(given("class/homework.toml"), **more),
    "optimize": lambda given, **more: levtool.optimize(
        given("class/homework.toml"), 0.5, max_stages=1, **more
    ),
    "compare": lambda given, **more: levtool.compare(given("plateau.csv"), 0.5, fa0=1, **more),
    "curve": lambda given, **more: levtool.curve(given("class/homework.toml"), **more),
    "rates": lambda given, **more: levtool.rates(given("tank_runs.csv"), "cstr", volume="0.1 L", **more),
    "rtd": lambda given, **more: levtool.rtd(given("pulse.csv"), rates=given("first_order.csv"), **more),
    "simulate": lambda given, **more: levtool.simulate(
        given("first_order.csv"), "startup", volume="10L", v0="5L/min", **more
    ),
    "check": lambda given, **more: levtool.check(
        given("class/homework.toml"), answers=given("mine.txt"), **more
    ),
    "assign": lambda given, **more: levtool.assign(
        given("class/varied.toml"), given("class/roster.csv"), **more
    ),
    "grade": lambda given, **more: levtool.grade(
        given("class/homework.toml"), given("class/answers.csv"), roster=given("class/roster.csv"), **more
    ),
}


def upload(content, name):
    stream = io.BytesIO(content)
    stream.name = name
    return stream


@pytest.mark.parametrize("name", CALLS)
def test_open_and_supplied_files_give_what_paths_do(name, monkeypatch):
    write("mine.txt", "V1 = 820 L")
    expected = repr(CALLS[name](str))
    for mode, encoding in (("rb", None), ("r", "utf-8")):
        opened = []

        def opener(path, mode=mode, encoding=encoding, opened=opened):
            opened.append(Path(path).open(mode, encoding=encoding))  # noqa: SIM115
            return opened[-1]

        assert repr(CALLS[name](opener)) == expected
        for stream in opened:
            assert not stream.closed
            stream.close()
    with pytest.raises(LevtoolError, match="not among the `files`"):
        CALLS[name](str, files={})
    files = {path.as_posix(): path.read_bytes() for path in Path().rglob("*.*")}
    Path("empty").mkdir()
    monkeypatch.chdir("empty")
    assert repr(CALLS[name](str, files=files)) == expected


@pytest.mark.parametrize("content", [TABLE, TABLE.encode(), io.StringIO(TABLE), io.BytesIO(TABLE.encode())])
def test_a_supplied_table_is_used_and_the_one_on_disk_is_not(content):
    write("t.csv", "X,-rA (mol/L/min)\n0,9\n0.5,7\n")
    assert levtool.size(io.StringIO(PROBLEM), files={"t.csv": content}).total == approx(2)


@pytest.mark.parametrize("name", ["t.csv", "./t.csv", "class/../t.csv", "{folder}/t.csv", "-"])
def test_a_problem_file_can_be_forbidden_other_files(name, tmp_path):
    write("t.csv", TABLE)
    text = PROBLEM.replace("t.csv", name.format(folder=tmp_path.as_posix()))
    with pytest.raises(
        LevtoolError, match=r"p.toml: .* is not among the `files` that were supplied \(none\)"
    ):
        levtool.size(upload(text.encode(), "p.toml"), files={})


def test_a_folder_of_submissions_is_forbidden_too():
    write("handed/student-01.txt", "V1 = 2 L")
    with pytest.raises(LevtoolError, match="handed is not among"):
        levtool.grade("p.toml", "handed", files={"p.toml": PROBLEM, "t.csv": TABLE})


def test_a_bare_name_answers_for_a_path_only_if_no_name_has_a_folder():
    problem = PROBLEM.replace("t.csv", "../new/t.csv")
    assert levtool.size("p.toml", files={"p.toml": problem, "t.csv": TABLE}).total == approx(2)
    with pytest.raises(LevtoolError, match="new/t.csv is not among"):
        levtool.size("set/p.toml", files={"set/p.toml": problem, "t.csv": TABLE})


def test_an_open_zip_of_submissions_whatever_its_name():
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        archive.writestr("student-01.txt", "V1 = 2 L")
        archive.writestr("student-02.txt", "V1 = 7.3 L")
    # "class" is also a folder on disk.
    book = levtool.grade(io.StringIO(PROBLEM), upload(packed.getvalue(), "class"), files={"t.csv": TABLE})
    assert [(each.id, each.all_right) for each in book.students] == [
        ("student-01", True),
        ("student-02", False),
    ]


def test_a_file_opened_from_disk_is_an_input_that_no_output_replaces():
    with open("plateau.csv", "rb") as stream:
        table = levtool.read(stream)
    with pytest.raises(LevtoolError, match="is an input"):
        levtool.save(table, "plateau.csv")


def test_a_stream_that_gives_a_little_at_a_time_is_read_whole():
    class Trickle(io.BytesIO):
        def read(self, size=-1):
            return super().read(1)

    rows = "".join(f"{k / 100},{1 - k / 100:.2f}\n" for k in range(90))
    assert len(levtool.read(Trickle(f"X,-rA\n{rows}".encode())).x) == 90


def test_a_stream_that_cannot_be_read_says_why():
    stream = upload(TABLE.encode(), "mine.csv")
    levtool.read(stream)
    with pytest.raises(LevtoolError, match=r"mine.csv is at its end.*seek\(0\)"):
        levtool.read(stream)
    stream.close()
    with pytest.raises(LevtoolError, match="has been closed"):
        levtool.read(stream)
    with pytest.raises(LevtoolError, match="binary mode"):
        levtool.read(io.TextIOWrapper(io.BytesIO(b"PK\3\4\xff"), "utf-8"))
    with open("new.csv", "w") as written, pytest.raises(LevtoolError, match="not open for reading"):
        levtool.read(written)


@pytest.mark.parametrize("kind", [list, tuple, np.array, pd.Series])
def test_a_pair_of_arrays(kind):
    pair = (kind([0, 0.5, 0.9]), kind([1, 0.5, 0.1]))
    design = levtool.size(pair, "pfr:0.9", rate_unit="mol/L/min", fa0="1 mol/min")
    assert (design.total, design.unit) == (approx(math.log(10)), "L")


def test_a_pair_is_matched_by_position_and_named_columns_are_no_pair():
    assert levtool.read((pd.Series([0, 0.5], [1, 0]), pd.Series([3, 2]))).values.tolist() == [3, 2]
    assert levtool.read((("-rA", [3, 2]), ("X", [0, 0.5]))).values.tolist() == [3, 2]
    with pytest.raises(LevtoolError, match="3 conversions and 2 rates"):
        levtool.read(([0, 0.2, 0.4], [1, 2]))


@pytest.mark.parametrize("name", ["sheet", "range", "rate_unit", "rate_column", "x_column", "where"])
def test_a_rate_law_refuses_the_options_for_reading_a_file(name):
    with pytest.raises(LevtoolError, match=rf"`{name}` says how to read a file.*\[tabulate\]"):
        levtool.size(write("law.toml", LAW), **{name: "A"})


def test_such_a_key_in_a_stored_file_earns_a_note():
    design = levtool.size(write("law.toml", f'sheet = "Data"\n{LAW}'))
    assert design.total == approx(2)
    assert 'The key "sheet" of law.toml is not used' in notes(design)


@pytest.mark.parametrize(
    ("x_name", "x", "rate_name", "rate"),
    [
        ("X", [0, 0.5], "1/-rA (L min/mol)", [1, 4]),
        ("X (%)", [0, 50], "-rA (mol/L/h)", [60, 15]),
        ("CA (mol/L)", [0.8, 0.4], "rate (mol/L/min)", [1, 0.25]),
    ],
)
def test_the_names_of_two_series_are_their_headers(x_name, x, rate_name, rate):
    pair = (pd.Series(x, name=x_name), pd.Series(rate, name=rate_name))
    design = levtool.size(pair, "cstr:0.5", fa0="1 mol/min", ca0="0.8 mol/L")
    assert (design.total, design.unit) == (approx(0.5 / 0.25), "L")


def test_series_whose_names_say_nothing_are_x_and_the_rate():
    pair = (pd.Series([0, 0.5], name="first"), pd.Series([1, 0.25], name=1))
    assert levtool.size(pair, "cstr:0.5", fa0=1).total == approx(0.5 / 0.25)


def test_a_series_of_logarithms_is_not_read_as_rates():
    with pytest.raises(LevtoolError, match="logarithm"):
        levtool.read((pd.Series([0, 0.5]), pd.Series([2, 1], name="ln(-rA)")))


def test_a_supplied_file_must_be_content(tmp_path):
    with pytest.raises(TypeError, match="bytes, str or an open file"):
        levtool.read("rates.csv", files={"rates.csv": tmp_path / "rates.csv"})


def test_content_in_place_of_a_path():
    with pytest.raises(LevtoolError, match="io.StringIO"):
        levtool.read("X,-rA\n0,1\n0.5,0.25\n")
