"""The book's table as text, for tests of the ways that people write it."""

from pytest import approx

import levtool

from support import BOOK_RATE, BOOK_X

ROWS = list(zip(BOOK_X, BOOK_RATE, strict=True))


def lines(pattern, scale=1.0):
    return "".join(
        pattern.format(x=x, r=float(f"{r * scale:.10g}"), k=k, percent=round(100 * x)) + "\n"
        for k, (x, r) in enumerate(ROWS, 1)
    )


def assert_is_the_book(source, **options):
    """From the book's table: 250 × 0.4, and 0.1 × (250 + 2·400 + 1000) by trapezoids."""
    design = levtool.size(
        source, "cstr:0.4 pfr:0.8", **{"fa0": "2 mol/s", "rule": "trapezoid", "unit": "L"} | options
    )
    assert [stage.size for stage in design.stages] == approx([100, 205], rel=1e-6)
    return design
