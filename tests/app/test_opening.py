import base64

import pytest

import levtool
from levtool.app.opening import opening_on
from levtool.app.server import create_app

from support import SAMPLES, sizes, write


def started(path):
    return create_app(opening_on(path)).test_client().post("/api/start", json={}).json


def test_the_page_opens_on_the_example(ask):
    problem = ask("start").json["problem"]
    assert problem["stages"] == ["cstr:0.4", "pfr:0.7", "cstr:0.8"]
    sent = base64.b64decode(problem["files"][problem["source"]])
    assert sent == (SAMPLES / "cstr_pfr_cstr.csv").read_bytes()


def test_a_problem_file_brings_its_table_and_nothing_else():
    problem = started("examples/butane.toml")["problem"]
    assert set(problem["files"]) == {"butane.toml", "butane.csv"}
    assert problem["source"] == "butane.toml"


def test_tables_of_one_name_in_two_folders_stay_apart():
    write("hot/rates.csv", "X,FA0/-rA (L)\n0,10\n0.5,10\n")
    write("cold/rates.csv", "X,FA0/-rA (L)\n0,40\n0.5,40\n")
    part = '[[part]]\nname = "{}"\nstages = ["cstr:0.5"]\n'
    write("p.toml", f'table = "hot/rates.csv"\n{part.format("a")}{part.format("b")}table = "cold/rates.csv"')
    opening = opening_on("p.toml")
    assert set(opening.files) == {"p.toml", "hot/rates.csv", "cold/rates.csv"}
    assert sizes(levtool.size("p.toml", "cstr:0.5", files=opening.files)) == pytest.approx([5])


def test_a_folder_of_samples_comes_with_the_tables_it_names(ask):
    answer = ask("sample", name="class").json
    assert {"homework.toml", "answers.csv", "roster.csv"} < set(answer["files"])
    assert answer["source"] == "homework.toml"


@pytest.mark.parametrize("name", ["../pyproject.toml", "class/../../README.md", "", "missing.csv"])
def test_only_samples_are_given_out(ask, name):
    assert "no sample" in ask("sample", name=name, status=400).json["error"]["text"]
