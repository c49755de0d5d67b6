"""Plots and files, made in several threads at once and whatever matplotlib's settings are."""

import json
import os
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import matplotlib

import levtool
from levtool.writers.files import write_all
from levtool.writers.outputs import FORMATS, Output

from support import BOOK

UNUSUAL = {
    "font.size": 20,
    "font.family": "serif",
    "figure.facecolor": "black",
    "figure.dpi": 50,
    "axes.grid": True,
    "savefig.bbox": "tight",
    "svg.fonttype": "none",
    "text.usetex": True,
}


def designs(count):
    return [levtool.size(BOOK, f"cstr:0.{k + 1} pfr:0.7", fa0="2 mol/s") for k in range(count)]


def in_threads(function, items):
    with ThreadPoolExecutor(len(items)) as pool:
        return list(pool.map(function, items))


def svg(design):
    return FORMATS["svg"](Output(design))


def settings():
    return {name: matplotlib.rcParams[name] for name in matplotlib.rcParams if name != "backend"}


def test_plots_made_at_once_neither_use_nor_change_the_programs_settings():
    several = designs(3)
    one_by_one = list(map(svg, several))
    with matplotlib.rc_context(UNUSUAL):
        before = settings()
        assert in_threads(svg, several) == one_by_one
        assert settings() == before


def test_each_thread_gets_its_own_files_in_one_folder():
    several = designs(6)
    Path("out").mkdir()

    def save(number):
        for _ in range(5):
            levtool.save(several[number], f"out/{number}.json", f"out/{number}.csv")

    in_threads(save, range(6))
    for number, design in enumerate(several):
        assert json.loads(Path(f"out/{number}.json").read_bytes())["total"] == design.total
        assert Path(f"out/{number}.csv").read_bytes() == Output(design).csv()
    assert len(os.listdir("out")) == 12


def test_threads_that_save_under_the_same_names_do_not_mix_their_files(monkeypatch):
    written, rename = [], os.replace

    def slowly(draft, path):
        written.append(Path(draft).read_bytes())
        rename(draft, path)
        time.sleep(0.02)  # lets the other thread in

    monkeypatch.setattr(os, "replace", slowly)
    in_threads(lambda text: write_all({Path("a.csv"): text, Path("b.csv"): text}, (), False), [b"1", b"2"])
    assert written in ([b"1", b"1", b"2", b"2"], [b"2", b"2", b"1", b"1"])
