"""`levtool example`."""

from functools import partial
from typing import Any

import click

import levtool
from levtool.cli.flags import GroupedCommand, flags
from levtool.cli.report import report, show
from levtool.options.named import OutputOptions


@click.command("example", cls=GroupedCommand)
@click.argument("name", required=False)
@flags("copy", "steps", "plot_kind", OutputOptions)
def command(name: str | None, copy: str | None, **given: Any) -> None:
    """List the worked examples, or run one.

    An example is shown beside its published answer.

    \b
    Example:
      levtool example cstr-pfr-cstr --steps
    """
    if name is not None:
        report(partial(levtool.example, force=given["force"]), name, copy=copy, **given)
    elif given["output"]:
        raise levtool.LevtoolError("-o needs the name of an example. levtool example lists them.")
    elif given["steps"] or given["plot_kind"]:
        flag = "steps" if given["steps"] else "plot_kind"
        raise levtool.LevtoolError(f"`{flag}` needs the name of an example. levtool example lists them.")
    else:
        _list_examples(copy, given["force"], given["json"])


def _list_examples(copy: str | None, force: bool, as_json: bool) -> None:
    from levtool.api.examples import copy_samples, example_titles
    from levtool.writers.pages import Table
    from levtool.writers.records import json_text

    last_line = "Run one with: levtool example NAME"
    if copy is not None:
        copy_samples(copy, force)
        last_line = f"Copied the examples and sample files into {copy}"
    titles = example_titles()
    if as_json:
        examples = [{"name": name, "title": title} for name, title in titles.items()]
        click.echo(json_text({"examples": examples, "notes": []}), nl=False)
    else:
        show([Table(["Example", "What it shows"], list(titles.items()), "ll"), last_line])
