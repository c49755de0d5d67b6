"""Save or plot any result."""

import os
from collections.abc import Callable
from pathlib import Path
from typing import IO, TYPE_CHECKING, Any

from levtool.api.arguments import PathOrFile, documented
from levtool.api.streams import content_for, format_of, rendered
from levtool.curves.table import Tabular
from levtool.errors import LevtoolError
from levtool.writers.files import log_backups, write_all
from levtool.writers.fingerprints import claim
from levtool.writers.outputs import Output

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@documented
def save(
    result: Tabular,
    *paths: PathOrFile,
    format: str | None = None,
    plot_kind: str | None = None,
    force: bool = False,
    gradescope: PathOrFile | None = None,
) -> list[Path]:
    """Write a result to paths or to open files, as png, svg, pdf, xlsx, csv, json, html or (a law) toml.

    Either all the paths are written or none is. An input file, and a workbook that levtool did not write or
    that has been edited since, are replaced only with `force`. Any other file is replaced, but unless it is
    levtool's own unedited output it is first kept as NAME.bak. The logger "levtool" says so, by default on
    standard error. In a folder for `grade`, no override is lost, and the unedited feedback pages of students
    who are not in this gradebook are removed.

    Parameters
    ----------
    result
        What a function of levtool returned.
    *paths : path or open file
        A path's extension picks its format. For `grade` and `assign`, a path without one is a folder for
        all their files. An open file stays open; a text one takes only svg, csv, json, html and toml.
    format : str
        The format for the open files. For `grade` and `assign`, "zip" holds all their files. Default: the
        extension of the file's name.
    gradescope : path or open file
        For `check`: where to write Gradescope's results.json as well.

    Returns
    -------
    list of Path
        The files written, not counting the open ones.

    Examples
    --------
    >>> import io, levtool
    >>> table = levtool.read({"X": [0, 0.5], "-rA (mol/L/min)": [1, 0.5]})
    >>> text = io.StringIO()
    >>> save(table, text, format="csv")
    []
    >>> text.getvalue().splitlines()
    ['X,rate -rA (mol/L/min)', '0,1', '0.5,0.5']
    """
    written, backups = write_result(
        result, *paths, format=format, plot_kind=plot_kind, force=force, gradescope=gradescope
    )
    log_backups(backups)
    return written


def write_result(
    result: Tabular,
    *targets: PathOrFile,
    format: str | None = None,
    plot_kind: str | None = None,
    force: bool = False,
    gradescope: PathOrFile | None = None,
    spell: Callable[[str], str] = str,
) -> tuple[list[Path], dict[Path, Path]]:
    """As `save`, but silent about backups: returns the files written, and the backup of each that needed one.

    Everything is rendered before anything is written, so that a refusal leaves every target as it was.
    """
    output = Output(result, plot_kind, spell)
    paths: list[Path] = []
    streams: list[tuple[IO[Any], bytes | str]] = []
    for target in targets:
        if isinstance(target, str | os.PathLike):
            paths.append(Path(target))
        else:
            chosen = format_of(target, format)
            streams.append((target, content_for(target, chosen, rendered(result, output, chosen))))
    if format and not streams:
        _require_extension(paths, format)

    files = output.files(paths)
    folders = [path.parent for path in files if path not in paths]
    if isinstance(gradescope, str | os.PathLike):
        files[Path(gradescope)] = output.gradescope()
    elif gradescope is not None:
        streams.append((gradescope, content_for(gradescope, "json", output.gradescope())))

    backups: dict[Path, Path] = {}
    files = {path: claim(path, data) for path, data in files.items()}
    class_folders = [path for path in paths if path not in files]
    if class_folders:
        from levtool.api.regrading import write_class

        files, backups = write_class(result, files, class_folders, force, folders)
    elif files:
        backups = write_all(files, result.inputs, force, folders)
    for stream, content in streams:
        stream.write(content)
    return list(files), backups


def _require_extension(paths: list[Path], format: str) -> None:
    for path in paths:
        if path.suffix.lower().lstrip(".") != format.lower().lstrip("."):
            raise LevtoolError(
                f'{path}: `format="{format}"` is for an open file, and a path\'s extension picks its format. '
                "Change the extension, or pass an open file."
            )


@documented
def plot(result: Tabular, ax: "Axes | None" = None, *, plot_kind: str | None = None) -> Any:
    """Draw a result with matplotlib.

    Parameters
    ----------
    result
        What a function of levtool returned.
    ax : matplotlib Axes
        Where to draw. Of a plot with several panels, it gets the first. Default: a new pyplot figure.
    plot_kind : str
        For a design, "levenspiel" (the default), "profile", or on a rate law "temperature".

    Returns
    -------
    matplotlib Axes
        Those of the first panel.

    Examples
    --------
    >>> import levtool
    >>> from matplotlib.figure import Figure
    >>> design = levtool.size({"X": [0, 0.5], "-rA (mol/L/min)": [1, 0.5]}, "cstr:0.5", fa0="2 mol/min")
    >>> plot(design, Figure().subplots()).has_data()
    True
    """
    from levtool.writers.plots.drawing import draw
    from levtool.writers.plots.style import SIZE

    if ax is not None:
        return draw(result, plot_kind, [ax])[0]
    import matplotlib.pyplot as plt

    return draw(result, plot_kind, plt.figure(figsize=SIZE))[0]
