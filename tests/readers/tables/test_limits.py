"""Tables that are too wide. They are synthetic."""

import pandas as pd
import pytest

import levtool
from levtool import LevtoolError

from support import write, write_workbook


@pytest.mark.parametrize("delimiter", [",", ";", "\t", " "])
def test_too_many_columns(delimiter):
    with pytest.raises(LevtoolError, match="16,384 columns"):
        levtool.read(write("t.csv", (delimiter.join(["1"] * 20_000) + "\n") * 3))


def test_too_many_columns_in_a_frame_or_a_sheet():
    wide = [dict.fromkeys(map(str, range(20_000)), (1, 2)), pd.DataFrame([range(20_000)])]
    for source in [*wide, write_workbook("t.xlsx", Sheet=[[1] * 17_000])]:
        with pytest.raises(LevtoolError, match="16,384 columns"):
            levtool.read(source)


def test_a_table_may_be_long_across_the_page_but_not_wide_down_it():
    count = 2500
    across = ",".join(["X", *(str(k / count) for k in range(count))]) + "\n-rA" + ",1" * count
    assert len(levtool.read(write("t.csv", across)).values) == count
    down = "X,-rA" + ",a" * count + ("\n0,1" + ",1" * count) + ("\n0.5,2" + ",1" * count)
    with pytest.raises(LevtoolError, match="2,000 columns.*`range`"):
        levtool.read(write("t.csv", down))
    assert levtool.read("t.csv", range="A:B").values.tolist() == [1, 2]
