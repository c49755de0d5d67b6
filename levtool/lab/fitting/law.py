"""The law that is to be fitted: its expression, what each variable stands for, and each constant's role."""

import ast
import difflib
import math
import re
from collections.abc import Mapping
from dataclasses import dataclass
from enum import Enum

from scipy.constants import R

from levtool.errors import LevtoolError, error_context, unknown
from levtool.kinetics.expression import Expression, parse_law, symbol_of
from levtool.kinetics.named_laws import NAMED_LAWS, elementary_orders, law_name, named_law
from levtool.kinetics.typed_law import Variable
from levtool.lab.fitting.study import Study
from levtool.units.numbers import exact, listing

R_IN_KJ = R / 1000  # kJ/mol/K


class Role(Enum):
    """What a constant does in its law, which says where to look for its value."""

    FACTOR = "multiplies or divides the whole rate"
    COEFFICIENT = "any other constant, which is most likely positive"
    ORDER = "stands in the exponent of a variable"
    ENERGY = "an activation energy or a heat of reaction that levtool added, in kJ/mol"
    EXPONENTIAL = "stands inside a typed exp(...) or 10^(...)"


@dataclass(frozen=True)
class Law:
    """-r_A, in the units of the study.

    Attributes:
        name: that of a named law, or None if it was typed.
        factors: the constants that the rate is a power of, with that power: 1 for k.
        k_at: the reference temperature in K, if an Arrhenius factor was added.
        activation_energy: the name of that factor's constant.
        exponentials: for a constant such as the k0 of k0*exp(-E/T), the exp(...) that it multiplies.
        usual: the value that a constant most often has, such as an elementary order.
    """

    title: str
    name: str | None
    expression: Expression
    variables: Mapping[str, Variable]
    roles: Mapping[str, Role]
    factors: Mapping[str, float]
    exponentials: Mapping[str, Expression]
    usual: Mapping[str, float]
    k_at: float | None = None
    activation_energy: str | None = None

    @property
    def phrase(self) -> str:
        return f"the {self.name} law" if self.name else f"the law {self.title}"

    @property
    def rate_constant(self) -> str | None:
        """The name of the first constant that the rate is proportional to: k, or vmax."""
        return next((name for name, power in self.factors.items() if power == 1), None)

    def species_beside(self, constant: str) -> str | None:
        """The species that a constant goes with: the one in the smallest part of the law that has both."""
        parts = [node for node in ast.walk(self.expression.tree) if _holds(node, constant)]
        for part in reversed(parts):
            for name, variable in self.variables.items():
                if _holds(part, name):
                    return variable.species
        return None

    def arrhenius_factor(self, constants: Mapping[str, float], temperature: float) -> float:
        """k(T)/k(k_at) = exp(E/R (1/k_at - 1/T))."""
        if self.k_at is None or self.activation_energy is None:
            return 1.0
        exponent = constants[self.activation_energy] / R_IN_KJ * (1 / self.k_at - 1 / temperature)
        return math.exp(min(exponent, 700))


def written_out(text: str, study: Study) -> Expression:
    """The expression that `text` names or spells, with no Arrhenius factor."""
    name = law_name(text)
    with error_context("`law`"):
        if name is not None:
            return parse_law(_in_the_studys_variables(named_law(name, study.reaction), study))
        only_words = all(character.isalpha() or character in " -_" for character in text)
        choices = [*NAMED_LAWS, "auto"]
        if only_words and difflib.get_close_matches(text.lower(), choices, cutoff=0.55):
            raise unknown("the name of a law", text, choices)
        return parse_law(text)


def law_of(text: str, study: Study, fixed: Mapping[str, float], k_at: float | None) -> Law:
    """The law that `text` names or spells. With `k_at`, it is multiplied by exp(E/R (1/k_at - 1/T))."""
    name = law_name(text)
    plain = expression = written_out(text, study)
    energy = None
    if k_at is not None:
        energy = activation_energy_name(plain)
        follows_van_t_hoff = name == "reversible" and ("dH" in fixed or not {"Kc", "Kp"} & set(fixed))
        expression = _with_temperature(plain, energy, k_at, follows_van_t_hoff)
    variables = _variables(expression, study, fixed)
    constants = [each for each in expression.names if each not in variables and each not in ("T", "X")]
    powers = {each: _power_of(each, expression.tree) for each in constants}
    factors = {each: power for each, power in powers.items() if power}
    roles = {each: _role(each, plain, factors) for each in constants}
    return Law(
        title=name or plain.text,
        name=name,
        expression=expression,
        variables=variables,
        roles=roles,
        factors=factors,
        exponentials=_exponentials(plain, roles),
        usual=elementary_orders(study.reaction) if name == "power" else {},
        k_at=k_at,
        activation_energy=energy,
    )


def activation_energy_name(expression: Expression) -> str:
    """E, unless a typed law has taken that name, as for an enzyme."""
    name = "E"
    while name in expression.names:
        name += "a"
    return name


def _in_the_studys_variables(text: str, study: Study) -> str:
    """A named law is in partial pressures if those are all that the study has."""
    first = study.reaction.first_reactant
    if first in study.concentrations or first not in study.pressures:
        return text
    for species in study.reaction.change:
        text = re.sub(rf"\bC{symbol_of(species)}\b", "p" + symbol_of(species), text)
    return re.sub(r"\bKc\b", "Kp", text)


def _with_temperature(plain: Expression, energy: str, k_at: float, follows_van_t_hoff: bool) -> Expression:
    def factor(name: str) -> str:
        return f"exp({name}/{R_IN_KJ:.10g}*(1/{exact(round(k_at, 9))} - 1/T))"

    text = plain.text
    if follows_van_t_hoff:
        text = re.sub(r"\bK[cp]\b", lambda constant: f"({constant[0]}*{factor('dH')})", text)
    if isinstance(plain.tree, ast.BinOp) and isinstance(plain.tree.op, ast.Add | ast.Sub):
        text = f"({text})"
    return parse_law(f"{text}*{factor(energy)}")


def _variables(expression: Expression, study: Study, fixed: Mapping[str, float]) -> dict[str, Variable]:
    """What each name such as CA stands for, once the study is found to give it."""
    species = list(dict.fromkeys([*study.reaction.change, *study.concentrations, *study.pressures]))
    known: dict[str, Variable] = {}
    for joint in ("", "_"):
        known |= {f"C{joint}{symbol_of(each)}0": Variable("feed concentration", each) for each in species}
        known |= {f"C{joint}{symbol_of(each)}": Variable("concentration", each) for each in species}
        known |= {f"p{joint}{symbol_of(each)}": Variable("pressure", each) for each in species}
    for name in expression.variables:
        if name in known:
            _require_variable(name, known[name], study)
        elif name == "T" and study.temperature is None:
            raise LevtoolError('the law has T in it, so it needs a column of T, or `temperature="350K"`.')
        elif name == "X" and study.reactor is None:
            raise LevtoolError(
                "the law has X in it, but measured rates are fitted against CA or pA. Use those."
            )
        elif name not in ("T", "X") and name not in fixed:
            raise LevtoolError(
                f"`law`: {name} in {expression.text} is of no species in the study, which has "
                f"{listing(species)}. Correct it, or name the species in `reaction`. If it is a constant "
                "to fit, give it another name."
            )
    return {name: known[name] for name in expression.names if name in known}


def _require_variable(name: str, variable: Variable, study: Study) -> None:
    species, first = variable.species, study.reaction.first_reactant
    columns, kind = study.concentrations, "concentration"
    if variable.kind == "pressure":
        columns, kind = study.pressures, "partial pressure"
    if study.reactor is None:
        if variable.kind == "feed concentration":
            raise LevtoolError(f"the law has {name} in it, but measured rates have no feed. Leave it out.")
        is_known = species in columns
    else:
        is_fed = species in study.concentrations or species in study.pressures
        is_only_a_product = species not in study.reaction.reactants  # so none is fed, unless the file says
        is_known = first in columns and (is_fed or is_only_a_product)
    if not is_known:
        raise LevtoolError(
            f"the law has {name} in it, but the runs give no {kind} of {species}. "
            "Add its column, or choose a `law` without it."
        )


def _role(name: str, plain: Expression, factors: Mapping[str, float]) -> Role:
    if name not in plain.names:
        return Role.ENERGY
    if name in factors:
        return Role.FACTOR
    for node in ast.walk(plain.tree):
        match node:
            case ast.Call(func=ast.Name(id="exp"), args=[argument]) if _holds(argument, name):
                return Role.EXPONENTIAL
            case ast.BinOp(left=base, op=ast.Pow(), right=exponent) if _holds(exponent, name):
                is_an_order = any(_holds(base, variable) for variable in plain.variables)
                return Role.ORDER if is_an_order else Role.EXPONENTIAL
    return Role.COEFFICIENT


def _exponentials(plain: Expression, roles: Mapping[str, Role]) -> dict[str, Expression]:
    found = {}
    for node in ast.walk(plain.tree):
        terms = _multiplied(node)
        exponentials = [term for term in terms if isinstance(term, ast.Call) and _holds(term.func, "exp")]
        for term in terms:
            if exponentials and isinstance(term, ast.Name) and term.id in roles:
                found[term.id] = parse_law(ast.unparse(exponentials[0]))
    return found


def _multiplied(node: ast.AST) -> list[ast.AST]:
    """The terms of a product."""
    if isinstance(node, ast.BinOp) and isinstance(node.op, ast.Mult):
        return _multiplied(node.left) + _multiplied(node.right)
    return [node]


def _holds(node: ast.AST, name: str) -> bool:
    return any(isinstance(each, ast.Name) and each.id == name for each in ast.walk(node))


def _power_of(name: str, node: ast.expr) -> float | None:
    """m, if the expression is proportional to name^m. It is 0 without the name, and otherwise None."""
    if not _holds(node, name):
        return 0
    match node:
        case ast.Name():
            return 1
        case ast.UnaryOp(operand=operand):
            return _power_of(name, operand)
        case ast.BinOp(left=left, op=operator, right=right) if not isinstance(operator, ast.Pow):
            first, second = _power_of(name, left), _power_of(name, right)
            if first is None or second is None:
                return None
            if isinstance(operator, ast.Mult):
                return first + second
            if isinstance(operator, ast.Div):
                return first - second
            if first == second:
                return first
    return None
