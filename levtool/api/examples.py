"""The worked examples: problem files that carry their published answers and their source."""

from pathlib import Path
from typing import Any

from levtool.api.arguments import PathLike, documented
from levtool.api.loading import load_problem
from levtool.api.sizing import compare, optimize, size
from levtool.curves.method import Method
from levtool.errors import LevtoolError, unknown
from levtool.homework.example import Example, Figure, figure_of
from levtool.readers.cells.files import load
from levtool.readers.problem_file import read_toml
from levtool.writers.files import log_backups, write_all

_COMMANDS: dict[str, Any] = {"size": size, "optimize": optimize, "compare": compare}


def sample_folder() -> Path:
    """In a wheel the samples are inside the package; in a checkout they are beside it."""
    package = Path(__file__).resolve().parent.parent
    return package / "sample_data" if (package / "sample_data").is_dir() else package.parent / "sample_data"


def example_titles() -> dict[str, str]:
    return {
        path.stem: read_toml(load(path))["title"]
        for path in sorted((sample_folder() / "examples").glob("*.toml"))
    }


@documented
def example(name: str, *, copy: PathLike | None = None, force: bool = False) -> Example:
    """Work out a published example, beside its printed answers.

    Parameters
    ----------
    name : str
        One of those that `levtool example` lists, like "cstr-pfr-cstr".
    copy : path
        A folder to put its files in, to edit.
    force : bool
        Replace files in that folder that have been edited.

    Returns
    -------
    Example
        Its `answers`, published and computed, and the `result` behind them.

    Examples
    --------
    >>> [round(figure.computed) for figure in example("cstr-pfr-cstr").answers]
    [100, 120, 100]
    """
    name = name.strip().lower().replace("_", "-")
    if name not in example_titles():
        raise unknown("an example", name, example_titles())
    path = sample_folder() / "examples" / f"{name}.toml"
    loaded = load_problem(path, {}, None)
    published = loaded.section("published")
    result = _COMMANDS[published.get("command", "size")](path)
    figures = []
    for key, printed in published["answers"].items():
        computed, unit = figure_of(result, key)
        reading = published.get("readings", {}).get(key)
        from_readings = _from_readings(reading, path.parent, result.method) if reading else None
        figures.append(Figure(key, unit, float(printed), computed, from_readings))
    if copy is not None:
        _copy(path, Path(copy), force)
    # An example shows no interval, so the notes about one are left out.
    notes = list(published.get("remarks", ()))
    notes.extend(note for note in result.notes if "interval" not in note)
    return Example(
        name,
        str(loaded.problem.title),
        published["source"],
        tuple(figures),
        result,
        tuple(notes),
        result.inputs,
        published.get("heading", "Published"),
    )


def _from_readings(reading: dict[str, Any], folder: Path, method: Method) -> float:
    """One stage's size, from the points that the published solution read off its graph."""
    table = folder / reading["table"]
    return size(table, reading["stage"], x_in=reading["from"], rule=method.rule, points=method.points).total


def copy_samples(folder: PathLike, force: bool) -> None:
    samples = sample_folder()
    files = {}
    for path in samples.rglob("*"):
        if path.is_file():
            files[Path(folder) / path.relative_to(samples)] = path.read_bytes()
    _write(files, force)


def _copy(path: Path, folder: Path, force: bool) -> None:
    """The problem file and its tables, side by side."""
    text = path.read_text("utf-8")
    files = {
        folder / table.name: table.read_bytes()
        for table in sample_folder().glob("*.csv")
        if f'"../{table.name}"' in text
    }
    _write(files | {folder / path.name: text.replace('"../', '"').encode()}, force)


def _write(files: dict[Path, bytes], force: bool) -> None:
    for target, data in files.items():
        if not force and target.is_file() and target.read_bytes() != data:
            raise LevtoolError(
                f"{target} exists, and differs. Choose another folder, or pass `force=True` to replace it."
            )
    log_backups(write_all(files, (), force, [target.parent for target in files]))
