"""The most that one request may ask. The server applies these to every route; docs/app.md states them."""

from collections.abc import Mapping

from levtool.limits import Limits, OverLimit

WORK = Limits(
    most={
        "rows": 20_000,
        "cells": 1_000_000,
        "characters": 2_000_000,
        "MB unpacked": 50,
        "files": 2000,
        "stages": 100,
        "points": 1001,
        "students": 1000,
        "runs": 500,
    },
    seconds=30,
)
FILE_MEGABYTES = 20
# Base64 makes the files a third larger. The rest is for the options, the stages and the answers.
REQUEST_BYTES = FILE_MEGABYTES * 1_000_000 * 4 // 3 + 1_000_000
_TOO_LARGE = f"the files come to more than {FILE_MEGABYTES} MB"


def require_small(files: Mapping[str, bytes]) -> None:
    if sum(map(len, files.values())) > FILE_MEGABYTES * 1_000_000:
        raise OverLimit(_TOO_LARGE)
    if len(files) > WORK.most["files"]:
        raise OverLimit(f"there are more than {WORK.most['files']:,} files")


def over_limit(reason: str = _TOO_LARGE) -> str:
    """The whole message, with its remedy."""
    return f"{reason}, which is this page's limit. Make it smaller, or use levtool's command line."
