"""Real programs to try our files on: two spreadsheet engines and a browser."""

import atexit
import os
import shutil
import subprocess
import tempfile
from functools import cache
from pathlib import Path

import ironcalc
import openpyxl
import pytest

SOFFICE = shutil.which("soffice") or shutil.which("libreoffice")
CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")
# With this set, a missing program fails its tests instead of skipping them.
REQUIRED = bool(os.environ.get("LEVTOOL_REQUIRE_PROGRAMS"))
needs_libreoffice = pytest.mark.skipif(not (SOFFICE or REQUIRED), reason="LibreOffice is not installed")
needs_chromium = pytest.mark.skipif(not (CHROMIUM or REQUIRED), reason="Chromium is not installed")


@cache
def _profile():
    """One for each process, since LibreOffice takes a second to set up a new one."""
    folder = tempfile.mkdtemp()
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    return Path(folder).as_uri()


def converted(paths, kind):
    """The files, opened and saved by LibreOffice."""
    command = [SOFFICE, f"-env:UserInstallation={_profile()}", "--headless", "--convert-to", kind]
    subprocess.run(
        [*command, "--outdir", "saved", *map(str, paths)], check=True, capture_output=True, timeout=600
    )
    return [Path("saved", Path(path).with_suffix(f".{kind}").name) for path in paths]


def by_libreoffice(paths):
    """LibreOffice calculates only formulas that have no stored value, so give it openpyxl's files."""
    return converted(paths, "xlsx")


def by_ironcalc(paths):
    Path("saved").mkdir(exist_ok=True)
    results = [Path("saved", Path(path).name) for path in paths]
    for path, result in zip(paths, results, strict=True):
        model = ironcalc.load_from_xlsx(str(path), "en", "UTC")
        model.evaluate()
        result.unlink(missing_ok=True)
        model.save_to_xlsx(str(result))
    return results


ENGINES = [
    pytest.param(by_ironcalc, id="ironcalc"),
    pytest.param(by_libreoffice, id="libreoffice", marks=needs_libreoffice),
]


class Workbook:
    """A workbook as its user sees it: cells by their defined name, or by the label beside them."""

    def __init__(self, path, values=False):
        self.book = openpyxl.load_workbook(path, data_only=values)

    def cells(self, name):
        sheet, place = next(self.book.defined_names[name].destinations)
        found = self.book[sheet][place.replace("$", "")]
        return [row[0] for row in found] if isinstance(found, tuple) else [found]

    def labelled(self, text, sheet="Design"):
        as_shown = text.replace("_", "").replace("epsilon", "ε")  # a subscript is only a font
        return next(
            cell
            for row in self.book[sheet].iter_rows()
            for cell in row
            if str(cell.value).removeprefix('="').partition(" (")[0] in (text, as_shown)
        )

    def cell(self, name):
        """A defined name; a label; or a column's title or a range's name, with a number from 1."""
        if isinstance(name, tuple):
            title, number = name
            return (
                self.cells(title)[number - 1]
                if title in self.book.defined_names
                else self.labelled(title).offset(number, 0)
            )
        return self.cells(name)[0] if name in self.book.defined_names else self.labelled(name).offset(0, 1)

    def __getitem__(self, name):
        return self.cell(name).value

    def errors(self):
        """The cells that hold an error value."""
        return [
            f"{sheet.title}!{cell.coordinate}"
            for sheet in self.book
            for row in sheet.iter_rows()
            for cell in row
            if cell.data_type == "e"
        ]

    def saved_with(self, edits, path):
        for name, value in edits.items():
            self.cell(name).value = value
            if value is None:
                self.cell(name).style = "Normal"  # ironcalc reads openpyxl's styled empty cell as zero
        self.book.save(path)
        return path


def in_chromium(page, *arguments):
    """What headless Chromium prints for a page."""
    flags = [
        "--headless",
        "--disable-gpu",
        "--disable-quic",
        "--no-first-run",
        "--disable-background-networking",
    ]
    flags += ["--disable-component-update", "--disable-sync", "--enable-logging=stderr"]
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        flags.append("--no-sandbox")
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as profile:
        command = [CHROMIUM, *flags, f"--user-data-dir={profile}", *arguments, Path(page).resolve().as_uri()]
        return subprocess.run(command, check=True, capture_output=True, text=True, timeout=120)
