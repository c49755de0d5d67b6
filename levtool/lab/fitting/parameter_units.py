"""The unit of each constant of a law, from the rule that the terms of a sum have one unit.

A unit is held as its powers of the study's rate, concentration and pressure, and of the kelvin. Each sum,
exponent and function in the law gives a linear equation in the constants' unknown powers.
"""

import ast

import numpy as np
from scipy.linalg import null_space

from levtool.curves import Array
from levtool.kinetics.expression import Expression
from levtool.lab.fitting.law import Law, Role
from levtool.lab.fitting.model import Constants
from levtool.lab.fitting.study import Study
from levtool.units.unit import Unit

_BASES = ("rate", "concentration", "pressure", "T")


def units_of(law: Law, constants: Constants, study: Study) -> dict[str, str | None]:
    """None stands for a plain number, and for a unit that the law or the file leaves open."""
    names = [name for name, role in law.roles.items() if role is not Role.ENERGY]
    balance = _Balance(law, constants, names)
    whole = balance.powers(law.expression.tree) - balance.only("rate")
    equations = np.array([*balance.equations, whole])
    unknown, known = equations[:, : len(names)], equations[:, len(names) :]
    units: dict[str, str | None] = {name: "kJ/mol" for name in law.roles if name not in names}
    if not names:
        return units
    solution = np.linalg.lstsq(unknown, -known, rcond=None)[0]
    is_consistent = np.allclose(unknown @ solution, -known, atol=1e-6)
    is_open = np.linalg.norm(null_space(unknown), axis=1) > 1e-6
    for index, name in enumerate(names):
        units[name] = None
        if is_consistent and not is_open[index]:
            units[name] = _text(solution[index], study)
    return units


class _Balance:
    """Collects the equations. A term is a vector of its powers of each constant's unit, and of each base."""

    def __init__(self, law: Law, constants: Constants, names: list[str]) -> None:
        self.law, self.constants = law, constants
        self.places = [*names, *(f"[{base}]" for base in _BASES)]
        self.equations: list[Array] = []

    def only(self, base: str) -> Array:
        return np.array([float(place == f"[{base}]") for place in self.places])

    def powers(self, node: ast.expr) -> Array:
        match node:
            case ast.Name(id=name):
                return self._of_name(name)
            case ast.UnaryOp(operand=operand):
                return self.powers(operand)
            case ast.BinOp(left=left, op=operator, right=right):
                return self._of_operation(left, operator, right)
            case ast.Call(func=ast.Name(id="sqrt"), args=[argument]):
                return self.powers(argument) / 2
            case ast.Call(func=ast.Name(id="exp"), args=[argument]) if not _has_a_number(argument):
                self.equations.append(self.powers(argument))  # a number there, such as 8.314, has a unit
        return np.zeros(len(self.places))

    def _of_name(self, name: str) -> Array:
        if name in self.law.variables:
            return self.only("pressure" if self.law.variables[name].kind == "pressure" else "concentration")
        if name == "T":
            return self.only("T")
        return np.array([float(place == name) for place in self.places])

    def _of_operation(self, left: ast.expr, operator: ast.operator, right: ast.expr) -> Array:
        first, second = self.powers(left), self.powers(right)
        if isinstance(operator, ast.Mult):
            return first + second
        if isinstance(operator, ast.Div):
            return first - second
        if isinstance(operator, ast.Pow):
            self.equations.append(second)
            values = dict.fromkeys(self.law.expression.names, 1.0) | {**self.constants}
            exponent = float(Expression("", (), right).evaluate(values))
            return first * round(float(np.nan_to_num(exponent, posinf=0, neginf=0)), 3)
        self.equations.append(first - second)
        return first


def _has_a_number(node: ast.expr) -> bool:
    return any(isinstance(each, ast.Constant) and each.value != 1 for each in ast.walk(node))


def _text(powers: Array, study: Study) -> str | None:
    rate = None if study.rate_unit is None else study.rate_unit.whole
    if rate is None and study.time_unit is not None and study.concentrations:
        # The rate is a concentration per time, so a first-order k needs no unit of concentration.
        rate, powers = study.time_unit**-1, powers + np.array([0, powers[0], 0, 0])
    bases = (rate, study.concentration_unit, study.pressure_unit, Unit.single("K", 1))
    unit = Unit()
    for base, power in zip(bases, np.round(powers, 3), strict=True):
        if power and base is None:
            return None
        if power and base is not None:
            unit = unit * base ** float(power)
    unit = unit.reduced()
    return str(unit) if unit.terms else None
