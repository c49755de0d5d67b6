from pathlib import Path

import pytest
from pytest import approx

import levtool
from levtool.api.examples import example_titles

from support import write


@pytest.mark.parametrize("name", example_titles())
def test_the_examples_match_their_published_answers(run, name):
    example = levtool.example(name, copy="copied")
    for figure in example.answers:
        # The prints have three figures, and one of them uses R = 0.082.
        assert (figure.from_readings or figure.computed) == approx(figure.published, rel=4e-3)
    command = {"two-tanks": "optimize", "least-catalyst": "optimize", "tank-or-tube": "compare"}.get(
        name, "size"
    )
    assert run(f"{command} copied/{name}.toml --json").json["unit"] == example.result.unit


def test_the_books_example_has_three_columns():
    columns = [
        (figure.published, figure.from_readings, figure.computed)
        for figure in levtool.example("cstr-pfr-cstr").answers
    ]
    assert columns == [approx(row) for row in [(120, 120, 100), (119, 119, 120), (180, 180, 100)]]


def test_copying_an_example_keeps_an_edited_file(run):
    write("butane.csv", "mine")
    assert "--force" in run("example butane --copy .", 2).err
    assert Path("butane.csv").read_text("utf-8") == "mine"
