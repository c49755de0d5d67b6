import io
import json

import numpy as np
import pandas as pd
import pytest

import levtool
from levtool import LevtoolError

TIMES = np.arange(0.0, 25, 5)
COLUMNS = {"t (min)": TIMES, "CA (mol/L)": 2 * np.exp(-0.1 * TIMES)}
TEXT = pd.DataFrame(COLUMNS).to_csv(index=False)


@pytest.mark.parametrize(
    ("runs", "files"),
    [
        (COLUMNS, None),
        (pd.DataFrame(COLUMNS), None),
        (io.BytesIO(TEXT.encode()), None),
        ("a.csv", {"a.csv": TEXT}),
    ],
)
def test_every_kind_of_source(runs, files):
    k = levtool.fit(runs, "batch", set={"n_A": 1}, files=files).parameters["k"]
    assert (k.value, k.unit) == (pytest.approx(0.1, rel=1e-5), "1/min")


def test_files_forbids_the_disk():
    with pytest.raises(LevtoolError, match="not among the `files`"):
        levtool.fit("batch_run.csv", "batch", files={})


def test_a_misspelled_option_or_reactor():
    with pytest.raises(TypeError, match="ca_0"):
        levtool.fit(COLUMNS, "batch", ca_0="1 M")
    with pytest.raises(LevtoolError, match='Did you mean "batch"'):
        levtool.fit(COLUMNS, "bach")


def test_the_command_prints_json_and_keeps_its_input(run, tmp_path):
    (tmp_path / "a.csv").write_text(TEXT)
    printed = json.loads(run("fit a.csv --reactor batch --json").out)
    assert printed["parameters"]["n_A"]["value"] == pytest.approx(1, rel=1e-4)
    run("fit a.csv --reactor batch -o a.csv", status=2)
    assert (tmp_path / "a.csv").read_text() == TEXT


def test_an_error_spells_its_options_as_flags(run):
    assert "with --reactor" in run("fit batch_run.csv", status=2).words
