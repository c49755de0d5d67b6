import gc
import json
import shlex
import sys
from dataclasses import dataclass
from io import BytesIO

import pytest
from hypothesis import HealthCheck, settings
from PIL import Image

from levtool.cli import main
from levtool.writers.plots.drawing import Drawing

from sample_folder import SampleFolder

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=40,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


def pytest_configure():
    """Look for garbage seldom: by default, Python goes through all the loaded libraries again and again."""
    gc.set_threshold(50_000, 10, 10)


def pytest_collection_finish():
    gc.freeze()


@pytest.fixture(autouse=True, scope="session")
def _with_a_cache_of_its_own(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("XDG_CACHE_HOME", str(tmp_path_factory.mktemp("cache")))
        yield


@pytest.fixture(scope="session")
def _samples(tmp_path_factory):
    return SampleFolder(tmp_path_factory.mktemp("tests"))


@pytest.fixture
def tmp_path(_samples):
    """In place of pytest's own: a folder that holds the samples, and nothing else."""
    return _samples.as_new()


@pytest.fixture(autouse=True)
def _in_a_copy_of_the_samples(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("COLUMNS", "80")
    monkeypatch.setenv("MPLBACKEND", "agg")


@pytest.fixture
def blank_plots(monkeypatch):
    """For tests that do not look at the picture in a workbook or a page. Drawing it is most of their time."""
    png = BytesIO()
    Image.new("1", (1, 1)).save(png, "png")
    blanks = {"png": png.getvalue(), "svg": b'<svg xmlns="http://www.w3.org/2000/svg"></svg>'}
    monkeypatch.setattr(Drawing, "__init__", lambda *_: None)
    monkeypatch.setattr(Drawing, "bytes", lambda _, extension: blanks[extension])


@pytest.fixture
def quick_workbooks(monkeypatch, blank_plots):
    """For tests of what a design's workbook holds. It stores its sizes, and saves some 20,000 formulas."""
    monkeypatch.setattr("levtool.writers.workbook.machinery._can_be_live", lambda design: False)


@dataclass
class Finished:
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)

    @property
    def words(self):
        return " ".join((self.out + self.err).split())


@pytest.fixture
def run(monkeypatch, capsys):
    """Run a levtool command line, and check its exit status."""

    def run(line, status=0):
        monkeypatch.setattr(sys, "argv", ["levtool", *shlex.split(line)])
        with pytest.raises(SystemExit) as stop:
            main()
        finished = Finished(stop.value.code or 0, *capsys.readouterr())
        assert status is None or finished.status == status, finished.err
        return finished

    return run
