"""Save or plot any result."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

from levtool.api.options import PathLike
from levtool.curves.table import Tabular
from levtool.writers.files import write_all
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
    """
    asked = list(map(Path, paths))
    output = Output(result, plot_kind)
    files = output.files(asked)
    folders = [path.parent for path in files if path not in asked]
    if gradescope is not None:
        files[Path(gradescope)] = output.gradescope()
    write_all(files, result.inputs, force, folders)
    return list(files)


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
