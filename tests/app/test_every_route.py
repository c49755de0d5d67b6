"""What must hold for each route, including the next one to be added."""

import base64
from pathlib import Path

import pytest

from levtool.app.routes import ROUTES

TAKE_NO_FILE = {"sample", "examples", "typed", "traced"}
TAKE_NO_PROBLEM = {*TAKE_NO_FILE, "runs", "runs-file", "grade-overrides"}
WANTED = {"format": "xlsx", "name": "fit.html"}


@pytest.fixture
def post(client):
    def post(route, files, **body):
        contents = {name: base64.b64encode(text.encode()).decode() for name, text in files.items()}
        response = client.post(f"/api/{route}", json={"files": contents, **WANTED, **body})
        assert response.status_code in (200, 400), response.text
        return response.json

    return post


def stated(answer):
    """Some routes give the refusal beside what they did understand."""
    return (answer.get("error") or answer["refusal"])["text"]


@pytest.mark.parametrize("route", sorted(set(ROUTES) - TAKE_NO_PROBLEM))
def test_a_problem_file_sees_nothing_on_the_disk(post, route):
    table = Path("butane.csv").resolve()
    problem = f"table = '{table}'\nfa0 = '1 mol/s'\nstages = 'cstr:0.4'"
    answer = post(route, {"p.toml": problem}, source="p.toml")
    assert answer.get("missing") or "butane.csv" in stated(answer)


@pytest.mark.parametrize("route", sorted(set(ROUTES) - TAKE_NO_FILE - {"grade-overrides"}))
def test_the_source_is_one_of_the_uploads_and_within_the_limits(post, route):
    assert "not among" in stated(post(route, {}, source="butane.csv"))
    long = "X,-rA (mol/L/s)\n" + "0.5,1\n" * 20_000
    assert "more than 20,000 rows" in stated(post(route, {"long.csv": long}, source="long.csv"))


@pytest.mark.parametrize("route", sorted(set(ROUTES) - TAKE_NO_PROBLEM))
def test_the_stages_of_a_problem_file_are_limited(post, route):
    files = {
        "p.toml": "table = 'r.csv'\nfa0 = '1 mol/s'\nstages = 'cstr:0.4,n=101'",
        "r.csv": "X,-rA (mol/L/s)\n0,1\n0.5,0.5",
    }
    assert "more than 100 stages" in stated(post(route, files, source="p.toml"))
