"""Every example in the README and the docs runs, and the reference pages say what the code does."""

import doctest
import inspect
import json
import re
import shutil

import pytest

import levtool
from levtool.cli import commands
from levtool.curves.interpolation import INTERPOLATIONS
from levtool.homework.scheme import CREDIT
from levtool.homework.slips import SLIPS
from levtool.readers.tables.headers import parse_header
from levtool.units.unit import parse_unit

from support import ROOT, SAMPLES, write

PAGES = {
    path.relative_to(ROOT).as_posix(): path.read_text("utf-8")
    for path in [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
}
BLOCK = re.compile(r"^```(\w+)(?: (file|status)=(\S+))?\n(.*?)^```$", re.M | re.S)


def rows_under(page, header):
    """The cells of the table whose first row starts with `header`."""
    table = re.search(rf"^\| {re.escape(header)} .*\n.*\n((?:\|.*\n)+)", PAGES[f"docs/{page}"], re.M)[1]
    return [re.split(r" ?(?<!\\)\| ?", line)[1:-1] for line in table.splitlines()]


def quoted(text):
    return re.findall(r"`([^`]+)`", text)


def write_files(text):
    for _, option, name, body in BLOCK.findall(text):
        if option == "file":
            write(name, body)


@pytest.mark.parametrize("page", [name for name, text in PAGES.items() if "```console" in text])
def test_the_commands_print_what_is_shown(run, page, blank_plots):
    """A line of three dots stands for any lines. A command with nothing under it need only succeed."""
    shutil.copytree(SAMPLES, "sample_data")
    write_files(PAGES[page])
    for kind, option, status, body in BLOCK.findall(PAGES[page]):
        for command in re.split(r"^\$ levtool ", body, flags=re.M)[1:] if kind == "console" else ():
            line, _, shown = command.partition("\n")
            printed = run(line, int(status) if option == "status" else 0).out.replace("\\", "/")
            pattern = "(?s:.*)".join(map(re.escape, re.split(r"^\.\.\.\n", shown or "...\n", flags=re.M)))
            assert re.fullmatch(pattern, printed), f"levtool {line}\n{printed}"


@pytest.mark.parametrize("page", [name for name, text in PAGES.items() if "```pycon" in text])
def test_the_python_examples(page):
    write_files(PAGES[page])
    typed = "\n".join(body for kind, *_, body in BLOCK.findall(PAGES[page]) if kind == "pycon")
    result = doctest.DocTestRunner().run(doctest.DocTestParser().get_doctest(typed, {}, page, page, 0))
    assert result.attempted
    assert not result.failed


def test_the_links_lead_somewhere():
    for page, text in PAGES.items():
        for target, heading in re.findall(r'(?:\]\(|src=")([^)#"]*)(?:#([\w-]+))?', text):
            path = (ROOT / page).parent / target if target else ROOT / page
            assert path.exists(), (page, target)
            if heading:
                headings = re.findall(r"^#+ (.*)", path.read_text("utf-8"), re.M)
                assert heading in [each.lower().replace(" ", "-") for each in headings], (page, heading)
    assert all(f"({page})" in PAGES["README.md"] for page in PAGES if page != "README.md")


def test_the_command_reference_is_the_help():
    flags = {}
    for name, command in commands.commands.items():
        assert f"`levtool {name} " in PAGES["docs/commands.md"]
        for option in (each for each in command.params if each.param_type_name == "option"):
            spelled = " ".join(filter(None, [", ".join(option.opts), option.metavar]))
            flags.setdefault((f"`{spelled}`".replace("|", "\\|"), option.help), []).append(name)
    expected = [
        [*flag, "all but app" if set(commands.commands) - set(names) == {"app"} else ", ".join(names)]
        for flag, names in flags.items()
    ]
    assert sorted(rows_under("commands.md", "Flag")) == sorted(expected)


def test_the_python_reference_has_every_function_and_argument():
    expected = []
    for name in levtool.__all__:
        if inspect.isfunction(function := getattr(levtool, name)):
            signature = inspect.signature(function)
            bare = [each.replace(annotation=each.empty) for each in signature.parameters.values()]
            expected.append(f"`{name}{inspect.Signature(bare)}`")
    assert sorted(row[0] for row in rows_under("python.md", "Function")) == expected


def test_the_json_reference_has_every_released_key():
    released = json.loads((ROOT / "tests/release/surface.json").read_text())["json"]
    keys = {path.rpartition(".")[2] for paths in released.values() for path in paths.split()}
    assert not keys - set(quoted(BLOCK.sub("", PAGES["docs/json.md"])))


def test_the_python_reference_has_every_released_attribute():
    released = json.loads((ROOT / "tests/release/surface.json").read_text())["attributes"]
    documented = {quoted(source)[0]: quoted(names) for source, names in rows_under("python.md", "From")}
    assert documented == {source: names.split() for source, names in released.items()}


def test_the_tables_of_names_are_complete():
    def names(page, header):
        return [name for row in rows_under(page, header) for name in quoted(row[0])]

    assert names("instructors.md", "Slip") == list(SLIPS)
    assert set(names("instructors.md", "Verdict")) == {*CREDIT, "unreadable"}
    assert names("methods.md", "Curve") == list(INTERPOLATIONS)


def test_the_listed_headers_and_units_are_understood():
    roles = ["x", "ca", "rate", "inverse", "levenspiel", "sd"]
    for role, (_, headers) in zip(roles, rows_under("files.md", "Column"), strict=True):
        assert {parse_header(header).role for header in quoted(headers)} == {role}
    for quantity, units in rows_under("files.md", "Quantity"):
        dimensions = {parse_unit(unit).dimension for unit in quoted(units.partition(";")[0])}
        assert len(dimensions) == 1, quantity
