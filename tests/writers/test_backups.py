"""A file that is not levtool's own, unedited, is kept before it is replaced."""

import json
import os
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from xml.etree import ElementTree

import pandas as pd
import pytest
from PIL import Image

import levtool
from levtool import LevtoolError

from support import BOOK, write

JOB = "size cstr_pfr_cstr.csv cstr:0.4 --fa0 2mol/s"
NAMES = [f"out.{kind}" for kind in ("png", "svg", "pdf", "csv", "json", "html")]


@pytest.fixture(autouse=True)
def _with_small_plots(monkeypatch):
    """Real files of each format, which show only the total."""

    def draw(result, kind, figure):
        figure.set_size_inches(1, 1)
        figure.text(0, 0, str(getattr(result, "total", "")))

    monkeypatch.setattr("levtool.writers.plots.drawing.draw", draw)


def backups():
    return {path.as_posix(): path.read_bytes() for path in Path().rglob("*.bak")}


def design(fa0=2):
    return levtool.size(BOOK, "cstr:0.4", fa0=fa0)


def test_every_format_is_kept_and_python_says_so(caplog):
    for name in NAMES:
        write(name, "mine")
    assert levtool.save(design(), *NAMES) == list(map(Path, NAMES))
    assert backups() == {f"{name}.bak": b"mine" for name in NAMES}
    assert "out.csv is kept as out.csv.bak" in caplog.text


def test_an_earlier_backup_is_never_replaced(run):
    for text, backup in (("a", "mine.csv.bak"), ("b", "mine.csv.2.bak"), ("c", "mine.csv.3.bak")):
        write("mine.csv", text)
        assert f"kept as {backup}" in run(f"{JOB} -o mine.csv").out
    assert backups() == {"mine.csv.bak": b"a", "mine.csv.2.bak": b"b", "mine.csv.3.bak": b"c"}


def test_json_stays_one_object(run):
    write("mine.csv", "mine")
    finished = run(f"{JOB} -o mine.csv --json")
    assert finished.json["backups"] == {"mine.csv": "mine.csv.bak"}
    assert "mine.csv.bak" in finished.err


def test_our_own_output_is_kept_only_once_it_is_edited():
    levtool.save(design(2), *NAMES, "out.xlsx")
    levtool.save(design(3), *NAMES, "out.xlsx")
    assert not backups()
    edited = {name: Path(name).read_bytes().replace(b"1", b"7", 1) for name in NAMES}
    for name, data in edited.items():
        Path(name).write_bytes(data)
    levtool.save(design(3), *NAMES)
    assert backups() == {f"{name}.bak": data for name, data in edited.items()}


def test_other_programs_read_what_carries_a_fingerprint():
    levtool.save(design(), *NAMES)
    with Image.open("out.png") as picture:
        picture.verify()
    assert ElementTree.parse("out.svg").getroot().tag.endswith("svg")
    pdf = Path("out.pdf").read_bytes()
    assert pdf[int(pdf.split()[-2]) :].startswith(b"xref")
    assert len(pd.read_csv("out.csv")) == 1
    assert json.loads(Path("out.json").read_text())["total"] == pytest.approx(100)


def test_without_a_cache_only_a_changed_csv_or_json_is_kept(monkeypatch):
    monkeypatch.setattr("levtool.writers.fingerprints._remembered", lambda: Path("pulse.csv", "no folder"))
    for _ in range(2):
        levtool.save(design(2), *NAMES)
    assert not backups()
    levtool.save(design(3), *NAMES)
    assert set(backups()) == {"out.csv.bak", "out.json.bak"}


def test_regrading_leaves_no_backups(run):
    job = "grade class/homework.toml class/answers.csv --roster class/roster.csv -o marks"
    run(job)
    before = Path("marks/gradebook.csv").read_bytes()
    answers = Path("class/answers.csv")
    answers.write_text("\n".join(answers.read_text("utf-8").splitlines()[:-2]), "utf-8")
    run(job)
    assert Path("marks/gradebook.csv").read_bytes() != before
    assert not backups()


def test_force_keeps_a_backup_too_but_an_empty_file_needs_none(run):
    write("theirs.xlsx", "mine")
    Path("empty.csv").touch()
    run(f"{JOB} -o theirs.xlsx -o empty.csv --force")
    assert backups() == {"theirs.xlsx.bak": b"mine"}


def test_a_failure_part_way_puts_the_users_files_back(monkeypatch):
    def second_is_locked(draft, target, replace=os.replace):
        if target.endswith("b.csv"):
            raise PermissionError(13, "Permission denied")
        replace(draft, target)

    write("a.csv", "a")
    write("b.csv", "b")
    monkeypatch.setattr(os, "replace", second_is_locked)
    with pytest.raises(LevtoolError, match="b.csv"):
        levtool.save(design(), "a.csv", "b.csv")
    assert [Path(name).read_text() for name in ("a.csv", "b.csv")] == ["a", "b"]
    assert not backups()


def test_threads_that_save_into_one_folder_keep_apart():
    designs = {fa0: design(fa0) for fa0 in range(1, 41)}
    with ThreadPoolExecutor(8) as pool:
        list(pool.map(lambda fa0: levtool.save(designs[fa0], f"{fa0}.json"), designs))
    for fa0 in designs:
        assert json.loads(Path(f"{fa0}.json").read_text())["total"] == pytest.approx(50 * fa0)
