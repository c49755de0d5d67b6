"""A rate law as it is typed, such as k*CA/(1 + K*CA)^2.

Python's parser finds the structure of the text, and nothing more: it is never compiled or run. Only numbers,
names, five operators and four functions are let through, and numpy works them out.
"""

import ast
import math
import re
import warnings
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from levtool.curves import Array
from levtool.errors import LevtoolError
from levtool.units.numbers import plain

MAX_LENGTH = 1000
MAX_DEPTH = 50

_FUNCTIONS: dict[str, Callable[[Array], Array]] = {
    "exp": np.exp,
    "ln": np.log,
    "log10": np.log10,
    "sqrt": np.sqrt,
}
_SIGNS: dict[type, Callable[[Array], Array]] = {ast.UAdd: np.positive, ast.USub: np.negative}
_OPERATORS: dict[type, Callable[[Array, Array], Array]] = {
    ast.Add: np.add,
    ast.Sub: np.subtract,
    ast.Mult: np.multiply,
    ast.Div: np.divide,
    ast.Pow: np.power,
}
_LEFT_SIDE = re.compile(r"^(?:- ?r\w*'?|rate) ?= ?")  # the "-rA =" that a law is often copied with
_FOREIGN_CHARACTER = re.compile(r"[^\w .,+*/^()-]")
_VARIABLE = re.compile(r"T|X|[Cp]_?[A-Z]\w*")
_OVER_R = "/0.008314462618*("  # in kJ/mol/K, as `fit` writes it
_ALLOWED = "A law is made of numbers, names, + - * / ^, round brackets, exp, ln, log10 and sqrt."


@dataclass(frozen=True)
class Expression:
    """A law that has passed the whitelist. `names` are in the order in which they are written."""

    text: str
    names: tuple[str, ...]
    tree: ast.expr = field(compare=False, repr=False)

    @property
    def variables(self) -> tuple[str, ...]:
        """The names that are spelled as a variable is: T, X, and such as CA, C_A or pA."""
        return tuple(name for name in self.names if _VARIABLE.fullmatch(name))

    @property
    def constants(self) -> tuple[str, ...]:
        """All the other names."""
        return tuple(name for name in self.names if name not in self.variables)

    def evaluate(self, values: Mapping[str, ArrayLike]) -> Array:
        """Its value, given one for each name. Arrays broadcast, and what has no value is NaN or infinite."""
        for name in self.names:
            if name not in values:
                raise LevtoolError(f'"{name}" in the law has no value.')
        with np.errstate(all="ignore"):
            return np.asarray(_value(self.tree, values))


def parse_law(text: str) -> Expression:
    """Read a law.

    >>> law = parse_law("k*CA/(1 + K*CA)^2")
    >>> law.constants, law.variables, float(law.evaluate({"k": 8, "K": 1, "CA": 1}))
    (('k', 'K'), ('CA',), 2.0)
    """
    typed = _LEFT_SIDE.sub("", plain(text))
    if len(typed) > MAX_LENGTH:
        raise LevtoolError(f"it has {len(typed)} characters, but a law may have {MAX_LENGTH} at most.")
    foreign = _FOREIGN_CHARACTER.search(typed)
    if foreign:
        raise LevtoolError(f'"{foreign[0]}" cannot be used in "{typed}". {_ALLOWED}')
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # Python's advice on its own syntax is no use here
            tree = ast.parse(typed.replace("^", "**"), mode="eval").body
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        raise LevtoolError(
            f'"{typed}" cannot be read as a formula. Close every bracket, and write * for every product, '
            "like 0.5*CA/(1 + K*CA)^2."
        ) from None
    names = _checked_names(tree, depth=1)
    return Expression(typed, tuple(dict.fromkeys(names)), tree)


def _checked_names(node: ast.expr, depth: int) -> list[str]:
    """The names in this part of a law. Anything that is not on the whitelist is refused."""
    if depth > MAX_DEPTH:
        raise LevtoolError(f"it is more than {MAX_DEPTH} operations deep. Gather some into a constant.")
    match node:
        case ast.Constant(value=int() | float() as number) if not isinstance(number, bool):
            if abs(number) > 1e300 or not math.isfinite(number):
                raise LevtoolError("one of its numbers is too large to calculate with. Check the exponents.")
            return []
        case ast.Name(id=name):
            if name in _FUNCTIONS:
                raise LevtoolError(f"{name} is a function, and needs its brackets: {name}(...).")
            return [name]
        case ast.UnaryOp(op=sign, operand=operand) if type(sign) in _SIGNS:
            return _checked_names(operand, depth + 1)
        case ast.BinOp(left=left, op=operator, right=right) if type(operator) in _OPERATORS:
            return _checked_names(left, depth + 1) + _checked_names(right, depth + 1)
        case ast.Call(func=ast.Name(id=name)) if name not in _FUNCTIONS:
            raise _unknown_function(name)
        case ast.Call(func=ast.Name(), args=[argument], keywords=[]):
            return _checked_names(argument, depth + 1)
        case ast.Call(func=ast.Name(id=name)):
            raise LevtoolError(f"{name} takes one value, like {name}(CA).")
        case ast.Call(func=ast.Attribute(attr=name)):
            raise LevtoolError(f'".{name}" cannot be used: a function is written by itself. {_ALLOWED}')
        case ast.Tuple(elts=[_, *_]):
            raise LevtoolError("a comma cannot be used in a law. Write decimals with a point.")
        case ast.Call():
            raise LevtoolError("a bracket follows a value with nothing between. Write * for every product.")
    raise LevtoolError(f"it holds something that is not arithmetic. {_ALLOWED}")


def _unknown_function(name: str) -> LevtoolError:
    remedy = f"For a product, write {name}*(...)."
    if name == "log":
        remedy = "Write ln for the natural logarithm, or log10."
    return LevtoolError(f'"{name}" is not a function that a law may use: {", ".join(_FUNCTIONS)}. {remedy}')


def _value(node: ast.expr, values: Mapping[str, ArrayLike]) -> Array:
    match node:
        case ast.Constant(value=int() | float() as number):
            return np.asarray(float(number))
        case ast.Name(id=name):
            return np.asarray(values[name], dtype=float)
        case ast.UnaryOp(op=sign, operand=operand):
            return _SIGNS[type(sign)](_value(operand, values))
        case ast.BinOp(left=left, op=operator, right=right):
            return _OPERATORS[type(operator)](_value(left, values), _value(right, values))
        case ast.Call(func=ast.Name(id=name), args=[argument]):
            return _FUNCTIONS[name](_value(argument, values))
    raise TypeError(f"{type(node).__name__} is not on the whitelist")


def symbol_of(species: str) -> str:
    """A species as a law spells it, after its C or p: n-butane is nbutane."""
    return re.sub(r"\W", "", species)


def with_r_by_name(text: str) -> str:
    """A fitted law for reading: the gas constant in its Arrhenius factor is written R, unless R is taken.

    >>> with_r_by_name("k*exp(E/0.008314462618*(1/300 - 1/T))")
    'k*exp(E/R*(1/300 - 1/T)), R = 0.008314'
    """
    if _OVER_R not in text or re.search(r"\bR\b", text):
        return text
    return f"{text.replace(_OVER_R, '/R*(')}, R = 0.008314"
