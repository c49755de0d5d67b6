"""Advice that is written for Python and the command line, as the page gives it."""

import pytest

from levtool.app.wording import said


@pytest.mark.parametrize(
    ("text", "on_the_page", "field"),
    [
        ('Pass it like `ca0="2 mol/L"`.', "Enter it in “C_A0”, like 2 mol/L.", "ca0"),
        ('Pass it with `ca0`, such as `ca0="2 mol/L"`.', "Enter it in “C_A0”, like 2 mol/L.", "ca0"),
        ("Add rows, or pass `extrapolate=True`.", "Add rows, or tick “Go beyond the table”.", "extrapolate"),
        ('Try `where="Run=3"`.', "Try “Only the rows where” set to Run=3.", "where"),
        ("Fit one law to them all with levtool fit.", "Fit one law to them all in Runs.", None),
        ("Pass `roster` to check that.", "Add a roster to check that.", "roster"),
    ],
)
def test_advice_names_the_pages_own_fields(text, on_the_page, field):
    assert said(text) == {"text": on_the_page, "warning": False, "field": field}
