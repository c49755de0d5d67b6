"""The routes of the Runs view."""

import base64
import struct
from io import BytesIO

import openpyxl
import pytest

import levtool

# C_A = 1/(1 + 0.5 t), to three figures: second order, with k = 0.5 L/mol/min.
RUN = "t (min),CA (mol/L)\n0,1\n1,0.667\n2,0.5\n4,0.333\n6,0.25\n10,0.167\n14,0.125\n"
BATCH = {"reactor": "batch"}


@pytest.fixture
def ask_runs(ask):
    def ask_runs(options, route="runs", text=RUN, **body):
        return ask(route, files={"run.csv": text}, source="run.csv", options=options, **body)

    return ask_runs


def carried(answer):
    return {answer["carried"]["name"]: base64.b64decode(answer["carried"]["content"])}


def rows_of(answer):
    return next(block["table"]["rows"] for block in answer["blocks"] if "table" in block)


def test_a_fit_is_shown_and_its_law_sizes_a_reactor(ask_runs):
    answer = ask_runs(BATCH | {"set": "n_A=2\n\n"}).json
    k, order = rows_of(answer)
    assert answer["verdict"]["kind"] == "good"
    assert float(k[1][0]) == pytest.approx(0.5, rel=2e-3)  # the readings' rounding
    assert order[:3] == [["n_A"], ["2"], ["fixed"]]
    design = levtool.size("law.toml", "cstr:0.5", v0="1 L/min", files=carried(answer))
    assert design.total_low < 0.5 / (0.5 * 0.5**2) < design.total_high


def test_a_bad_fit_says_so_and_a_phone_gets_a_narrow_plot(ask_runs):
    answer = ask_runs(BATCH | {"law": "k*CA"}, narrow=True).json
    assert answer["verdict"] == {"kind": "bad", "text": "The law does not fit the runs"}
    assert any(note["warning"] for note in answer["notes"])
    width, height = struct.unpack(">II", base64.b64decode(answer["plot"])[16:24])
    assert width < height
    assert len(rows_of(answer)[0]) == 3


def test_a_rate_table_is_carried_over_without_a_law(ask_runs):
    answer = ask_runs(BATCH, rates=True, narrow=True).json
    design = levtool.size("rates.csv", "pfr:0.8", v0="1 L/min", files=carried(answer))
    assert design.total == pytest.approx(0.8 / (0.5 * 0.2), rel=0.02)


def test_the_workbook_opens(ask_runs):
    response = ask_runs(BATCH, "runs-file", name="fit.xlsx")
    sheets = openpyxl.load_workbook(BytesIO(response.data))
    assert any("n_A" in row for sheet in sheets for row in sheet.values)


@pytest.mark.parametrize(
    ("options", "body", "field"),
    [
        (BATCH | {"reaction": "A +"}, {}, "reaction"),
        (BATCH | {"volume": "1 L"}, {}, "volume"),
        (BATCH | {"k_at": "warm"}, {}, "k_at"),
        (BATCH | {"progress": True}, {}, "progress"),
        (BATCH | {"law": "power"}, {"rates": True}, "law"),
        ({}, {"rates": True}, "reactor"),
        (BATCH, {"route": "runs-file", "name": "../fit.pdf"}, None),
    ],
)
def test_a_refusal_names_its_field_and_no_flag(ask_runs, options, body, field):
    error = ask_runs(options, status=400, **body).json["error"]
    assert error["field"] == field
    assert "`" not in error["text"]
