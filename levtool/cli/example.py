"""`levtool example`."""

from functools import partial
from typing import Any

import click

import levtool
from levtool.cli import flags
from levtool.cli.report import report, show


@click.command("example")
@click.argument("name", required=False)
@flags.flag("--copy", "FOLDER", "Copy the example's files there, to edit. Without a NAME, all the samples.")
@flags.together(flags.STEPS, flags.PLOT_KIND, flags.OUTPUT)
def command(name: str | None, copy: str | None, **given: Any) -> None:
    """List the worked examples, or run one.

    An example is shown beside its published answer.

    \b
    Example:
      levtool example cstr-pfr-cstr --steps
    """
    if name is not None:
        report(partial(levtool.example, force=given["force"]), name, copy=copy, **given)
        return
    from levtool.api.examples import copy_samples, example_titles
    from levtool.writers.pages import Table
    from levtool.writers.records import json_text

    if given["outputs"]:
        raise levtool.LevtoolError("-o needs the name of an example. levtool example lists them.")
    if copy is not None:
        copy_samples(copy, given["force"])
    titles = example_titles()
    if given["as_json"]:
        click.echo(
            json_text(
                {"examples": [{"name": key, "title": title} for key, title in titles.items()], "notes": []}
            ),
            nl=False,
        )
    else:
        last = (
            "Run one with: levtool example NAME"
            if copy is None
            else f"Copied the examples and sample files into {copy}"
        )
        show([Table(["Example", "What it shows"], list(titles.items()), "ll"), last])
