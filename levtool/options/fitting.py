"""The options of a fit to a laboratory study."""

from typing import Annotated, TypedDict

from levtool.options.option import Option, Subject
from levtool.options.shared import FeedOptions, RateFileOptions


class FitOptions(TypedDict, total=False):
    """Those that `fit` names in its signature, and no other function has."""

    reaction: Annotated[
        str | None,
        Option(
            Subject.LAW, "REACTION", "Like 'A + 2B -> C'. Default: made up of the species that have columns."
        ),
    ]
    scatter: Annotated[
        str | None,
        Option(
            Subject.METHOD,
            "KIND",
            "How the readings err: even, or relative to their size. Default: the likelier.",
        ),
    ]


class StudyOptions(FeedOptions, RateFileOptions, total=False):
    """For the runs of a study."""
