"""What the page of `levtool app` needs beyond the public functions. None of it is public."""

from typing import Any

from levtool.reactors.design import Design
from levtool.writers.plots.geometry import geometry_of


def picture(design: Design) -> dict[str, Any]:
    """The design's Levenspiel plot, ready for JSON."""
    return geometry_of(design)
