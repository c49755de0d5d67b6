"""Problems on a rate law, solved from the words of their answer sheets alone. The constants are made up.

The student here knows the textbook's equations and nothing of levtool. All is in mol, L, min, atm and K.
"""

import re
from io import BytesIO

import numpy as np
import openpyxl
import pytest
from scipy.integrate import quad, solve_ivp
from scipy.optimize import minimize_scalar

import levtool
from levtool.writers.handouts import handout_page
from levtool.writers.html import text_markup
from levtool.writers.workbook.answer_sheet import answer_workbook

R_JOULES, R_LITRE_ATM = 8.314462618, 0.0820573661
NUMBER = r"(-?[\d.]+(?:e[-+]\d+)?)"


def number(pattern, text, default=None):
    """The number in the place of the pattern's #."""
    found = re.search(pattern.replace("#", NUMBER), text or "")
    return float(found[1]) if found else default


class Student:
    def __init__(self, given):
        self.given = given
        feed = given["Feed"]
        self.fa0, self.ca0 = number("F_A0 = #", feed), number("C_A0 = #", feed)
        self.t0, self.epsilon = number("T_0 = #", feed), number("epsilon = #", feed, 0)
        self.expands = given["Phase"] == "ideal gas"
        self.change = {}
        for sign, side in zip((-1, 1), re.split("->|<=>", given["Reaction"]), strict=True):
            for count, species in re.findall(r"(\d*) ?([A-Z])", side):
                self.change[species] = sign * int(count or 1)
        self.limiting = given.get("Basis", "A")[0]
        fed = re.findall(rf"{NUMBER} \S+ of (\w)", given["The feed holds"])
        self.fed = {species: float(amount) for amount, species in fed}

    def k(self, t):
        said = self.given["Rate constant"]
        exponent = 1000 * number("E = # kJ", said, 0) / R_JOULES * (1 / number("at # K", said, t) - 1 / t)
        return number("k = #", said) * np.exp(exponent)

    def equilibrium_constant(self, t):
        said = self.given["Equilibrium constant"]
        heat, reference = 1000 * number("of # kJ/mol", said, 0), number("at # K", said, t)
        slope = number(r"\+ \(# J", said, 0) - number(r"- \(# J", said, 0)
        exponent, _ = quad(lambda t: (heat + slope * (t - 298.15)) / (R_JOULES * t**2), reference, t)
        constant = number("= #", said) * np.exp(exponent)
        if "Kp = Kc (RT)" in said:
            constant *= (reference / t) ** number(r"\(RT\)\^#", said, 1)
        return constant

    def rate(self, x, t, p=1):
        formula, *constants = self.given["Rate law"].split(", ")
        first, formula = re.fullmatch(r"-r_(\w) = (.*)", formula).groups()
        names = {"T": t, "exp": np.exp}
        for constant in constants:
            names[constant.split()[0]] = number("= #", constant)
        if "Rate constant" in self.given:
            names["k"] = self.k(t)
            formula = re.sub(r"(?<=[\w)]) (?=[\w(])", "*", formula)
        if "Equilibrium constant" in self.given:
            names[self.given["Equilibrium constant"][:2]] = self.equilibrium_constant(t)
        for species, change in self.change.items():
            moles = (
                self.fed.get(species, 0) / self.fed[self.limiting] - change / self.change[self.limiting] * x
            )
            concentration = self.ca0 * moles / (1 + self.epsilon * x)
            if self.expands:
                concentration *= p * self.t0 / t
            names[f"C_{species}"] = names[f"C{species}"] = concentration
            names[f"p_{species}"] = names[f"p{species}"] = concentration * R_LITRE_ATM * t
        return eval(formula.replace("^", "**"), names) * self.change[self.limiting] / self.change[first]

    def temperature(self, stage, x, x_in, t_in):
        if "isothermal" in stage:
            return number("isothermal at # K", stage)
        if "highest rate" in stage:
            bounds = 250, number("up to # K", stage)
            return minimize_scalar(lambda t: -self.rate(x, t), bounds=bounds, method="bounded").x
        assert "adiabatic" in stage
        t_in = number("brought to # K", stage, t_in)
        if "Adiabatic rise" in self.given:
            return t_in + number("# K", self.given["Adiabatic rise"]) * (x - x_in)
        change = number("# J", self.given.get("Change in heat capacity"), 0)
        heat = 1000 * number("# kJ", self.given["Heat of reaction"]) + change * (t_in - 298.15)
        return t_in - heat * (x - x_in) / (
            number("# J", self.given["Heat capacity of the feed"]) + change * x
        )

    def size(self, stage, x_in, t_in, p_in):
        """The stage's size, and the pressure ratio that it leaves."""
        x_out = number("to X = #", stage)
        if stage.startswith("CSTR"):
            t_out = self.temperature(stage, x_out, x_in, t_in)
            return self.fa0 * (x_out - x_in) / self.rate(x_out, t_out, p_in), p_in
        recycle = number("recycle ratio #", stage, 0)
        alpha = number("alpha = #", stage, 0) / number("# in parallel", stage, 1)
        flow = self.ca0 if stage.startswith("Batch") else self.fa0 * (recycle + 1)

        def slopes(x, size_and_pressure):
            t, p = self.temperature(stage, x, x_in, t_in), size_and_pressure[1]
            height = flow / self.rate(x, t, p)
            return height, -alpha * (1 + self.epsilon * x) * t / self.t0 / (2 * p) * height

        x_mixed = (x_in + recycle * x_out) / (recycle + 1)
        return solve_ivp(slopes, (x_mixed, x_out), (0, p_in), rtol=1e-7, atol=1e-9).y[:, -1]

    def sizes(self):
        x, p = self.given.get("Conversion at the inlet", 0), 1
        t = number("# K", self.given.get("Temperature at the inlet"), self.t0)
        for label, stage in self.given.items():
            if label.startswith("Stage "):
                size, p = self.size(stage, x, t, p)
                yield size
                x_out = number("to X = #", stage)
                x, t = x_out, self.temperature(stage, x_out, x, t)


ARRHENIUS = {"k_at": "300K", "activation_energy": "50 kJ/mol", "temperature": "310K"}
VAN_T_HOFF = {"kc_at": "320K", "heat_of_reaction": "-40 kJ/mol"}
FLOW = {"v0": "100 L/min"}
GAS = {"gas": True, "feed": "A=3,I=1", "pressure": "5 atm"}
FIRST_ORDER = {"reaction": "A -> R", "k": "0.2 1/min", "feed": "A=2mol/L", **ARRHENIUS}
REVERSIBLE = FIRST_ORDER | {"reaction": "A <=> R", "kc": "200", **VAN_T_HOFF}
ADIABATIC = REVERSIBLE | {"adiabatic": True, "cp": "A=1000J/mol/K,R=900J/mol/K"}
SPLITTING = ADIABATIC | GAS | {"reaction": "A <=> 2 R", "cp": "A=900J/mol/K,R=500J/mol/K,I=30J/mol/K"}
TYPED = {"reaction": "A + 2 B -> C", "rate_unit": "mol/L/min", "feed": "A=1mol/L,B=3mol/L"}
INHIBITED = {
    "reaction": "A -> 2 R",
    "law": "k*exp(-E/T)*pA/(1 + pR)",
    "set": "k=900,E=3000",
    "temperature": "380K",
}

# The law, the problem's own settings, and its stages.
PROBLEMS = {
    "cooled between tubes": (ADIABATIC, FLOW, "pfr:0.5 pfr:0.85,inlet=300K"),
    "its own temperature": (ADIABATIC, FLOW | {"temperature": "290 K"}, "cstr:0.3 pfr:0.7,recycle=2"),
    "partly converted": (ADIABATIC, FLOW | {"from": 0.2}, "pfr:0.5 cstr:0.7,T=330K pfr:0.8"),
    "held, and then not": (REVERSIBLE, FLOW, "cstr:0.5,T=340K pfr:0.7 cstr:0.9,T=best,max=400K"),
    "by its rise": (FIRST_ORDER, FLOW | {"adiabatic_rise": "30 K"}, "cstr:0.4 pfr:0.8,inlet=305K,recycle=1"),
    "another C_A0": (
        FIRST_ORDER | {"k": "0.2 L/mol/min", "orders": "A=2"},
        FLOW | {"ca0": "3 mol/L"},
        "pfr:0.4 cstr:0.6,T=320K",
    ),
    "B limits": (
        ARRHENIUS | {"reaction": "A + 2 B -> C", "k": "0.2 L2/mol2/min", "feed": "A=1mol/L,B=2mol/L"},
        FLOW | {"feed": "A=2mol/L,B=1mol/L", "adiabatic_rise": "20 K"},
        "pfr:0.6",
    ),
    "a gas with Kc": (SPLITTING | {"kc": "5 mol/L"}, FLOW, "pfr:0.4,alpha=0.002/L cstr:0.6,inlet=320K"),
    "a gas with Kp": (
        SPLITTING | {"k": "0.01 mol/kg/min/atm", "kc": "90 atm"},
        FLOW,
        "pbr:0.5,alpha=0.004/kg,parallel=2 pbr:0.6,T=330K",
    ),
    "a rigid vessel": (SPLITTING | {"kc": "5 mol/L", "rigid": True}, {}, "batch:0.6"),
    "named": (
        TYPED | {"law": "langmuir-hinshelwood", "set": "k=2,KA=0.5,KB=0.2", "temperature": "300K"},
        FLOW,
        "cstr:0.3 pfr:0.8",
    ),
    "typed, in pressures": (
        TYPED | GAS | INHIBITED,
        FLOW | {"temperature": "400 K", "adiabatic_rise": "-30 K"},
        "pfr:0.4,alpha=0.001/L pfr:0.6,inlet=420K",
    ),
}


def assigned(law, settings, stages):
    def lines(values):
        return "".join(
            f"{name} = {str(value).lower() if value is True else repr(value)}\n"
            for name, value in values.items()
        )

    problem = lines({"table": "law.toml", "stages": stages, **settings})
    files = {"law.toml": f"[tabulate]\n{lines(law)}", "hw.toml": problem}
    return levtool.assign("hw.toml", ["student-01"], files=files)


def sheets_of(assignment):
    book = openpyxl.load_workbook(BytesIO(answer_workbook(assignment.students[0])))
    return {sheet.title: list(sheet.values) for sheet in book}


@pytest.mark.parametrize("name", PROBLEMS)
def test_what_is_given_leads_to_the_keys_answers(name):
    assignment = assigned(*PROBLEMS[name])
    variant = assignment.students[0]
    rows = sheets_of(assignment)["Answers"]
    given = {label: value for label, value, *_ in rows[4 : rows.index((None,) * 4, 4)]}
    expected = [question.expected for question in variant.key.questions]
    # What is given has six figures.
    assert list(Student(given).sizes()) == pytest.approx(expected, rel=1e-4)
    handout = handout_page(variant, assignment.homework).decode()
    for value in map(str, given.values()):
        assert value in handout or text_markup(value) in handout


def test_a_table_is_only_for_the_stages_on_its_line():
    sheets = sheets_of(assigned(*PROBLEMS["cooled between tubes"]))
    assert sheets["Rates"][0][0] == "For stage 1"
    assert "There is no table for stage 2." in str(sheets["Answers"])


def test_no_table_is_given_where_the_pressure_falls():
    assert list(sheets_of(assigned(*PROBLEMS["a gas with Kc"]))) == ["Answers"]


def test_a_table_is_at_the_problems_own_concentration():
    law = {"reaction": "A -> R", "k": "0.2 1/min", "feed": "A=2mol/L"}
    _, first_row, *_ = sheets_of(assigned(law, FLOW | {"ca0": "3 mol/L"}, "cstr:0.5"))["Rates"]
    assert first_row == pytest.approx((0, 0.2 * 3))


def test_a_fitted_energy_has_its_unit():
    law = TYPED | {
        "law": "k*CA*exp(E/0.008314462618*(1/300 - 1/T))",
        "set": "k=1,E=70",
        "temperature": "310K",
    }
    assert "T in K and E in kJ/mol" in str(sheets_of(assigned(law, FLOW, "cstr:0.5"))["Answers"])
