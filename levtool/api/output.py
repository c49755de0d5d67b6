"""Save or plot any result."""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any

from levtool.api.options import PathLike
from levtool.curves.table import Tabular
from levtool.writers.files import log_backups, write_all
from levtool.writers.fingerprints import claim
from levtool.writers.outputs import Output

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def save(
    result: Tabular,
    *paths: PathLike,
    plot_kind: str | None = None,
    force: bool = False,
    gradescope: PathLike | None = None,
) -> list[Path]:
    """Write a result to each path: png, svg, pdf, xlsx, csv, json or html. Returns the files written.

    Either all are written or none is. An input file, and a workbook that levtool did not write or that has
    been edited since, are replaced only with `force`. For `grade` and `assign`, a path without an extension
    is a folder for all their files. For `check`, `gradescope` is a path for its results.json.

    Any other file is replaced, but unless it is levtool's own unedited output it is first kept as NAME.bak.
    The logger "levtool" says so, by default on standard error.
    """
    written, backups = write_result(result, *paths, plot_kind=plot_kind, force=force, gradescope=gradescope)
    log_backups(backups)
    return written


def write_result(
    result: Tabular,
    *paths: PathLike,
    plot_kind: str | None = None,
    force: bool = False,
    gradescope: PathLike | None = None,
    spell: Callable[[str], str] = str,
) -> tuple[list[Path], dict[Path, Path]]:
    """As `save`, but silent: returns the files written, and the backup of each that needed one."""
    asked = list(map(Path, paths))
    output = Output(result, plot_kind, spell)
    files = output.files(asked)
    folders = [path.parent for path in files if path not in asked]
    if gradescope is not None:
        files[Path(gradescope)] = output.gradescope()
    files = {path: claim(path, data) for path, data in files.items()}
    return list(files), write_all(files, result.inputs, force, folders)


def plot(result: Tabular, ax: "Axes | None" = None, *, plot_kind: str | None = None) -> Any:
    """Draw a result on `ax`, or on a new pyplot figure, and return the (first) axes.

    For a design, `plot_kind` is "levenspiel" (the default) or "profile". Of a plot with several panels,
    `ax` gets the first.
    """
    from levtool.writers.plots.drawing import draw
    from levtool.writers.plots.style import SIZE

    if ax is not None:
        return draw(result, plot_kind, [ax])[0]
    import matplotlib.pyplot as plt

    return draw(result, plot_kind, plt.figure(figsize=SIZE))[0]
