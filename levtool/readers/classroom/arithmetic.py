"""The value of a simple formula, such as =7.2/3.6 or =B3*60, that was saved without one."""

import ast
import math
import operator
import re
from collections.abc import Callable, Sequence
from dataclasses import replace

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
_REFERENCE = re.compile(
    r"(?:(?P<sheet>'(?:[^']|'')+'|\w+)!)?"  # Sheet1! or 'My work'!
    r"(?<![\w.])\$?(?P<column>[A-Z]{1,3})\$?(?P<row>\d+)\b(?!\()"  # B3 or $B$3, but not LOG10(
)
_NAME = re.compile(r"(?<![\w.!'])[A-Za-z_][\w.]*\b(?![(!'])")  # a word that is no function and no sheet
_PERCENTAGE = re.compile(r"([\d.]+)%")


def calculated(grid: Grid, book: Sequence[Grid]) -> Grid:
    """The sheet with a value for each formula that is plain arithmetic on numbers, cells and names."""
    if not grid.formulas:
        return grid
    calculator = _Calculator(book)
    rows = [list(cells) for cells in grid.rows]
    for row, column in grid.formulas:
        if isinstance(grid.cell(row, column), Uncalculated):
            rows[row][column] = calculator.value(grid, row, column)
    return replace(grid, rows=rows)


class _Calculator:
    """Works out the cells of one workbook, each of them once."""

    def __init__(self, book: Sequence[Grid]) -> None:
        self._sheets = {grid.sheet: grid for grid in book}
        self._values: dict[tuple[Grid, int, int], Cell] = {}

    def value(self, grid: Grid, row: int, column: int) -> Cell:
        """A cell's value. A formula that is more than arithmetic stays uncalculated."""
        cell = grid.cell(row, column)
        if not isinstance(cell, Uncalculated):
            return cell
        place = (grid, row, column)
        if place not in self._values:
            self._values[place] = cell  # so that a circular formula stays uncalculated
            try:
                expression = ast.parse(self._in_numbers(cell.formula, grid), mode="eval")
                self._values[place] = _evaluate(expression.body)
            except (SyntaxError, ValueError, ArithmeticError, LookupError, TypeError, RecursionError):
                return cell
        return self._values[place]

    def _in_numbers(self, formula: str, grid: Grid) -> str:
        """The formula as Python writes it, with numbers for names and cells: =B3^2 becomes (1.5)**2."""
        text = formula.lstrip("=")
        text = _NAME.sub(lambda name: grid.names.get(name[0], name[0]), text)
        text = _REFERENCE.sub(lambda reference: self._number_at(reference, grid), text)
        text = _PERCENTAGE.sub(r"(\1/100)", text)
        return text.replace("^", "**").strip()

    def _number_at(self, reference: re.Match[str], own_sheet: Grid) -> str:
        quoted_title = reference["sheet"] or str(own_sheet.sheet)
        grid = self._sheets[quoted_title.strip("'").replace("''", "'")]
        cell = self.value(grid, int(reference["row"]) - 1, column_index(reference["column"]))
        if not isinstance(cell, float):
            raise ValueError(cell)
        if cell >= 0:
            return f"({cell!r})"
        return f"(0{cell!r})"  # a subtraction, since `_evaluate` is wary of a minus sign


def _evaluate(node: ast.expr) -> float:
    """The value of numbers joined by _OPERATORS and _FUNCTIONS. Anything else is an error, and is not run."""
    if isinstance(node, ast.Constant) and type(node.value) in (int, float):
        return float(node.value)  # type: ignore[arg-type]
    # A spreadsheet reads -2^2 and 2^3^2 otherwise than Python does, so those are left to a spreadsheet.
    if isinstance(node, ast.UnaryOp) and not _is_power(node.operand):
        return _OPERATORS[type(node.op)](_evaluate(node.operand))
    if isinstance(node, ast.BinOp) and not (_is_power(node) and _is_power(node.right)):
        return _OPERATORS[type(node.op)](_evaluate(node.left), _evaluate(node.right))
    if isinstance(node, ast.Call) and isinstance(node.func, ast.Name):
        arguments = [_evaluate(argument) for argument in node.args]
        return _FUNCTIONS[node.func.id](*arguments)
    raise ValueError(node)


def _is_power(node: ast.expr) -> bool:
    return isinstance(node, ast.BinOp) and isinstance(node.op, ast.Pow)
