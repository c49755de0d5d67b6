"""Saving to open files."""

import io
import json
import zipfile
from pathlib import Path

import pytest
from pytest import approx

import levtool
from levtool import LevtoolError

from support import BOOK

STARTS = {
    "png": b"\x89PNG",
    "pdf": b"%PDF",
    "xlsx": b"PK",
    "svg": b"<?xml",
    "html": b"<!DOC",
    "json": b"{",
    "csv": b"stage,",
}


@pytest.fixture
def design():
    return levtool.size(BOOK, "cstr:0.4", fa0="2 mol/s")


@pytest.mark.parametrize("format", STARTS)
def test_every_format_goes_to_a_binary_stream(design, format):
    stream, before = io.BytesIO(), set(Path().rglob("*"))
    assert levtool.save(design, stream, format=format) == []
    assert stream.getvalue().startswith(STARTS[format])
    assert set(Path().rglob("*")) == before


@pytest.mark.parametrize("format", ["svg", "html", "json", "csv"])
def test_a_text_format_goes_to_a_text_stream(design, format):
    stream = io.StringIO()
    levtool.save(design, stream, format=format)
    assert stream.getvalue().startswith(STARTS[format].decode())


@pytest.mark.usefixtures("quick_workbooks")
def test_a_workbook_goes_round_in_memory(design):
    stream = io.BytesIO()
    levtool.save(design, stream, format="xlsx")
    stream.seek(0)
    assert levtool.size(stream, files={}).total == approx(2 * 0.4 / 0.008)


def test_an_open_files_name_picks_its_format(design):
    with open("d.json", "w", encoding="utf-8") as stream:
        assert levtool.save(design, stream, "d.csv") == [Path("d.csv")]
    assert json.loads(Path("d.json").read_text("utf-8"))["total"] == approx(100)


@pytest.mark.parametrize(
    ("kind", "format", "message"),
    [
        (io.StringIO, "png", "binary mode"),
        (io.BytesIO, None, "needs a format"),
        (io.BytesIO, "svgz", 'Did you mean "svg"'),
        (io.BytesIO, "zip", "grade and assign"),
    ],
)
def test_a_refusal_writes_nothing(design, kind, format, message):
    stream = kind()
    with pytest.raises(LevtoolError, match=message):
        levtool.save(design, "d.csv", stream, format=format)
    assert not stream.getvalue()
    assert not Path("d.csv").exists()


def test_a_format_is_not_ignored_for_a_path(design):
    with pytest.raises(LevtoolError, match="extension picks"):
        levtool.save(design, "d.csv", format="json")


@pytest.mark.parametrize(
    "call",
    [
        lambda: levtool.grade("class/homework.toml", "class/answers.csv"),
        lambda: levtool.assign("class/varied.toml", ["student-01", "student-02"]),
    ],
)
def test_a_zip_holds_what_a_class_folder_does(call):
    result, stream = call(), io.BytesIO()
    levtool.save(result, stream, format="zip")
    in_folder = [path.relative_to("out").as_posix() for path in levtool.save(result, "out")]
    assert zipfile.ZipFile(stream).namelist() == in_folder
    assert len(in_folder) > 2


def test_gradescopes_results_go_to_a_stream():
    stream = io.StringIO()
    levtool.save(levtool.check("class/homework.toml", answers={"V1": "820 L"}), gradescope=stream)
    assert json.loads(stream.getvalue())["tests"][0]["score"] == 4


def test_nothing_is_written_if_an_open_file_cannot_be(tmp_path):
    table = levtool.read({"X": [0, 0.5], "-rA": [1, 0.5]})
    (tmp_path / "mine.csv").touch()
    with open(tmp_path / "mine.csv") as stream, pytest.raises(LevtoolError, match="not open for writing"):
        levtool.save(table, tmp_path / "new.csv", stream)
    with pytest.raises(LevtoolError, match="has been closed"):
        levtool.save(table, tmp_path / "new.csv", stream)
    assert not (tmp_path / "new.csv").exists()
