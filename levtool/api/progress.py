"""Progress through a class's many files."""

import sys
from collections.abc import Iterable, Iterator
from typing import Any

import click


def progress_bar(items: list[Any], label: str) -> Iterator[Any]:
    """The items, with a bar on standard error if that is a terminal."""
    with click.progressbar(items, label=label, file=sys.stderr, hidden=not sys.stderr.isatty()) as bar:
        yield from bar


def no_progress_bar(items: list[Any], label: str) -> Iterable[Any]:
    return items
