"""Save a command's result and print it."""

import os
import sys
from collections.abc import Callable, Iterable, Iterator
from typing import TYPE_CHECKING, Any

import click

from levtool.cli.spelling import with_flags

if TYPE_CHECKING:
    from levtool.writers.pages import Part

_MOST_NAMED = 6  # a class has hundreds of files; the rest are only counted
_WITHOUT_PLOT = (".csv", ".json", ".toml")


def report(function: Callable[..., Any], *arguments: Any, **flags: Any) -> Any:
    """Call a public function with the flags that are its own, and deal with the rest: those about output."""
    from levtool.api.output import write_result
    from levtool.writers.files import backup_notes
    from levtool.writers.outputs import Output
    from levtool.writers.pages import Facts, Notes

    paths = flags.pop("output") or ()
    as_json = flags.pop("json")
    steps = flags.pop("steps", False)
    saving = {name: flags.pop(name) for name in ("force", "plot_kind", "gradescope") if name in flags}
    result = function(*arguments, **flags)
    written, backups = write_result(result, *paths, spell=with_flags, **saving)
    output = Output(result, spell=with_flags)
    kept = backup_notes(backups)
    for note in _unused_notes(paths, saving.get("plot_kind"), steps and as_json):
        click.echo(note, err=True)
    if as_json:
        for note in kept:
            click.echo(note, err=True)
        click.echo(output.json(backups), nl=False)
        return result
    names = ", ".join(map(str, written[:_MOST_NAMED]))
    if len(written) > _MOST_NAMED:
        names += f" and {len(written) - _MOST_NAMED} more"
    if len(kept) > _MOST_NAMED:
        kept[_MOST_NAMED:] = [f"So are {len(kept) - _MOST_NAMED} more, each beside its file."]
    show([*output.page(steps), Facts({"Wrote": names}), Notes(kept, "Backups")])
    return result


def _unused_notes(paths: Iterable[str], plot_kind: str | None, steps_in_json: bool) -> Iterator[str]:
    """These are about the command line, and not the result, so they go to standard error."""
    if plot_kind is not None and all(path.lower().endswith(_WITHOUT_PLOT) for path in paths):
        yield "--plot-kind was not used: no plot was asked for. Add one, like -o plot.png."
    if steps_in_json:
        yield "--steps was not used: JSON has no worked solution. Leave out --json, or add -o report.html."


def show(parts: Iterable["Part"]) -> None:
    from levtool.writers.terminal import encodable, lines_of

    lines = []
    for line, is_bold in lines_of(parts):
        if is_bold and not os.environ.get("NO_COLOR"):
            line = click.style(line, bold=True)
        lines.append(line)
    click.echo(encodable("\n".join(lines), sys.stdout.encoding))
