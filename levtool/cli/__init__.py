"""The command line. Each command parses its flags, calls the public function of its name, and prints."""

import atexit
import gc
import sys

import click

from levtool import __version__
from levtool.cli import (
    app,
    assign,
    check,
    compare,
    example,
    fit,
    grade,
    optimize,
    rates,
    rtd,
    show,
    simulate,
    size,
    tabulate,
)
from levtool.cli.spelling import with_flags
from levtool.errors import LevtoolError

_MODULES = (
    size,
    show,
    example,
    optimize,
    compare,
    check,
    assign,
    grade,
    rates,
    fit,
    tabulate,
    simulate,
    rtd,
    app,
)


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(self.commands)


@click.group(
    cls=_Commands,
    commands=[module.command for module in _MODULES],
    context_settings={"help_option_names": ["-h", "--help"]},
)
@click.version_option(__version__, prog_name="levtool")
def commands() -> None:
    """Size chemical reactors from a table of conversion and rate.

    \b
    Example:
      levtool example cstr-pfr-cstr --copy .
      levtool size cstr_pfr_cstr.csv cstr:0.4 pfr:0.7 --fa0 "2 mol/s"
    """


def main() -> None:
    """Exit with 0 when done, 1 when `check` finds an answer that is not right, and 2 for bad input."""
    # Nearly all that a short run allocates is its libraries, which the collector would search in vain.
    gc.set_threshold(1_000_000)
    atexit.register(gc.freeze)
    try:
        commands(prog_name="levtool", windows_expand_args=False)
    except LevtoolError as error:
        from levtool.writers.terminal import encodable

        click.echo(encodable(with_flags(f"Error: {error}"), sys.stderr.encoding), err=True)
        sys.exit(2)
