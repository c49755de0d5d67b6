"""The value of a simple formula, such as =7.2/3.6 or =B3*60, that was saved without one."""

import ast
import math
import operator
import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

from levtool.readers.cells.grid import Cell, Grid, Uncalculated, column_index

_OPERATORS: dict[type, Callable[..., float]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: math.pow,
    ast.USub: operator.neg,
    ast.UAdd: operator.pos,
}
_FUNCTIONS: dict[str, Callable[..., float]] = {
    "SQRT": math.sqrt,
    "EXP": math.exp,
    "LN": math.log,
    "PI": lambda: math.pi,
}
_REFERENCE = re.compile(r"(?:('(?:[^']|'')+'|\w+)!)?(?<![\w.])\$?([A-Z]{1,3})\$?(\d+)\b(?!\()")
_NAME = re.compile(r"(?<![\w.!'])[A-Za-z_][\w.]*\b(?![(!'])")


def calculated(grid: Grid, book: Sequence[Grid]) -> Grid:
    """The sheet with a value for each formula that is plain arithmetic on numbers, cells and names."""
    known: dict[tuple[int, int, int], Cell] = {}

    def value(sheet: Grid, row: int, column: int) -> Cell:
        cell = sheet.cell(row, column)
        if not isinstance(cell, Uncalculated):
            return cell
        if (place := (id(sheet), row, column)) not in known:
            known[place] = cell  # so that a circular formula stays uncalculated
            try:
                known[place] = _evaluate(ast.parse(spelled_out(cell.formula, sheet), mode="eval").body)
            except (SyntaxError, ValueError, ArithmeticError, LookupError, TypeError, RecursionError):
                return cell
        return known[place]

    def spelled_out(formula: str, sheet: Grid) -> str:
        def number(found: re.Match[str]) -> str:
            title = (found[1] or str(sheet.sheet)).strip("'").replace("''", "'")
            cell = value(
                {each.sheet: each for each in book}[title], int(found[3]) - 1, column_index(found[2])
            )
            if not isinstance(cell, float):
                raise ValueError(cell)
            return f"({cell!r})" if cell >= 0 else f"(0{cell!r})"

        text = _NAME.sub(lambda found: sheet.names.get(found[0], found[0]), formula.lstrip("="))
        text = re.sub(r"([\d.]+)%", r"(\1/100)", _REFERENCE.sub(number, text))
        return text.replace("^", "**").strip()

    rows = [list(row) for row in grid.rows]
    for row, column in grid.formulas:
        if isinstance(grid.cell(row, column), Uncalculated):
            rows[row][column] = value(grid, row, column)
    return replace(grid, rows=rows)


def _evaluate(node: Any) -> float:
    def is_power(each: Any) -> bool:
        return isinstance(each, ast.BinOp) and isinstance(each.op, ast.Pow)

    if isinstance(node, ast.Constant) and type(node.value) in (int, float):
        return float(node.value)  # type: ignore[arg-type]
    # A spreadsheet reads -2^2 and 2^3^2 otherwise than Python does, so those are left to a spreadsheet.
    if isinstance(node, ast.UnaryOp) and not is_power(node.operand):
        return _OPERATORS[type(node.op)](_evaluate(node.operand))
    if isinstance(node, ast.BinOp) and not (is_power(node) and is_power(node.right)):
        return _OPERATORS[type(node.op)](_evaluate(node.left), _evaluate(node.right))
    if isinstance(node, ast.Call) and isinstance(node.func, ast.Name):
        return _FUNCTIONS[node.func.id](*map(_evaluate, node.args))
    raise ValueError(node)
