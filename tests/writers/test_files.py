"""No output destroys anyone's work, and users' text stays text."""

import os
from pathlib import Path

import openpyxl
import pandas as pd
import pytest
from pytest import approx

import levtool
from levtool import LevtoolError

from engines import Workbook
from support import BOOK, write, write_workbook

JOB = "size cstr_pfr_cstr.csv cstr:0.4 --fa0 2mol/s"


def everything():
    return {path: path.read_bytes() for path in Path().rglob("*") if path.is_file()}


def test_the_same_export_twice_needs_no_flag_and_gives_the_same_files(run):
    job = f"{JOB} " + " ".join(
        f"-o out.{kind}" for kind in ("xlsx", "png", "svg", "pdf", "csv", "json", "html")
    )
    run(job)
    before = everything()
    run(job)
    assert everything() == before


@pytest.mark.parametrize(
    ("target", "message"),
    [
        ("cstr_pfr_cstr.csv", "input"),
        ("./class/../cstr_pfr_cstr.csv", "input"),
        ("theirs.xlsx", "not written by levtool"),
        ("edited.xlsx", "edited since"),
        ("open.xlsx", "open in Excel"),
        ("lost/x.png", "does not exist"),
        ("x.docx", "extension"),
        ("folder.png", "folder"),
    ],
)
@pytest.mark.usefixtures("quick_workbooks")
def test_a_refused_run_writes_nothing(run, target, message):
    write_workbook("theirs.xlsx", Mine=[[1]])
    run(f"{JOB} -o open.xlsx")
    Workbook("open.xlsx").saved_with({"F_A0": 3}, "edited.xlsx")
    write("~$open.xlsx", "")
    Path("folder.png").mkdir()
    before = everything()
    assert message in run(f"{JOB} -o first.json -o {target}", 2).err
    assert everything() == before


@pytest.mark.usefixtures("quick_workbooks")
def test_force(run):
    run(f"{JOB} -o design.xlsx")
    assert "--force" in run("size design.xlsx -o design.xlsx", 2).err
    run("size design.xlsx --fa0 4mol/s -o design.xlsx --force")
    assert levtool.size("design.xlsx").total == approx(200)


def test_a_table_behind_a_problem_file_or_an_object_is_an_input_too():
    for result in (
        levtool.size("class/homework.toml"),
        levtool.size(levtool.read("isomerisation.csv"), "cstr:0.4", fa0=1),
    ):
        with pytest.raises(LevtoolError, match="input"):
            levtool.save(result, "isomerisation.csv")


def test_a_failure_while_writing_leaves_the_old_file(monkeypatch):
    def locked(*_):
        raise PermissionError(13, "Permission denied")

    write("out.json", "old")
    before = everything()
    monkeypatch.setattr(os, "replace", locked)
    with pytest.raises(LevtoolError, match="out.json.*open in Excel"):
        levtool.save(levtool.read(BOOK), "out.json")
    assert everything() == before


@pytest.mark.parametrize("text", ["=SUM(1)", "+1", "-x", "@A1", "{=1}", "http://example.invalid"])
@pytest.mark.usefixtures("quick_workbooks")
def test_text_stays_text(text):
    path = write("=rates.csv", Path("cstr_pfr_cstr.csv").read_text("utf-8"))
    levtool.save(levtool.size(path, "cstr:0.4", fa0=2, title=text), "out.xlsx")
    book = openpyxl.load_workbook("out.xlsx")
    assert [(cell.value, cell.data_type) for cell in (book["Design"]["B3"], book["Data"]["B3"])] == [
        (text, "s"),
        ("=rates.csv", "s"),
    ]


def test_our_tables_read_back():
    table = levtool.read(
        write("t.csv", "F_A0 = 1.234 mol/s\nCA0 = 2 M\nX;-rA × 10³ (mol/L s);sd\n0;1234;10\n0,4;800;\n")
    )
    for path in levtool.save(table, "clean.csv", "clean.xlsx"):
        again = levtool.read(path)
        assert again.to_frame().equals(table.to_frame())
        assert again.feed == table.feed
    assert not any(title.startswith("-") for title in pd.read_csv("clean.csv", comment="#").columns)
