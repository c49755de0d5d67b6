"""How deeply a problem file may nest."""

import pytest

import levtool
from levtool import LevtoolError

from support import write


@pytest.mark.parametrize(
    "line",
    [
        "stages = " + "[" * 5000 + "]" * 5000,
        "a = " + "{a = " * 5000 + "1" + "}" * 5000,
        "a." * 5000 + "a = 1",
    ],
    ids=["arrays", "inline tables", "dotted keys"],
)
def test_a_problem_file_may_not_nest_deeply(line):
    with pytest.raises(LevtoolError, match="20 deep"):
        levtool.read(write("p.toml", f'table = "t.csv"\n{line}\n'))


def test_brackets_in_text_and_comments_are_no_nesting():
    write("t.csv", "X,-rA\n0,1\n0.5,2\n")
    path = write("p.toml", f'table = "t.csv"  # {"[" * 30}\ntitle = "{"[" * 30}"\n')
    assert levtool.read(path).values.tolist() == [1, 2]
