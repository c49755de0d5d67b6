import pytest

from levtool.readers.tables.study_conditions import split_off_conditions
from levtool.readers.tables.study_headers import meaning_of

LETTERS = {
    "C_A": "CA|C_A (M)|[A]|A (mol/L)|CA out|c_a|CA,out|Concentration|C|conc (mM)|CA exit|[S] (mM)|$C_A$|CA(t)"
    "|CA_mol_L|outlet concentration of A|CA run 2|CA.1|Ca (mol/L)|final CA|substrate (g/L)|C_out",
    "C_A0": "CA0|C_A,0|[A]0|[A]₀ (M)|CAo|C0|Co|CA feed|initial concentration|A0 (M)|$C_{A0}$|S0 (mM)|CA_0",
    "C_A in": "CA in|CA inlet (mol/L)|CAin|C_in|inlet concentration|CA,in|CA (in)",
    "C_B": "CB|[B]|B|C_B (mol/L)|concentration of B (M)|Cb|B conc",
    "C_B0": "CB0|C_B,0|[B]0|[B]o|B0|initial B (M)|feed concentration of B|CB (feed)|CB0 / mol L-1",
    "C_C": "CC|[C]|Cc (M)",
    "C_NaOH0": "[NaOH]0|initial [NaOH] (M)",
    "C_P": "CP|[P]|product (mM)|P (mM)",
    "p_A": "pA|P_A (atm)|partial pressure of A (kPa)|A (kPa)",
    "p_B0": "pB0 (bar)|PB,0",
    "p_H2": "pH2 (atm)|P_H2 (kPa)",
    "y_A0": "yA0|y_A,in",
    "F_A0": "FA0|F_A0 (mol/h)|molar feed rate (mol/s)|FA in (mol/s)",
    "F_B0": "FB0 (mol/min)",
    "X": "X|XA|X (%)|conversion|X out|Conversion of A|XAf|X_A,out",
    "X in": "X in|XA,in|inlet conversion|X0",
    "T": "T (K)|T/°C|Temp (C)|Temperature [ºC]|Temperatur (°C)|T|T_K|bath temperature (°F)",
    "P": "P (atm)|total pressure (kPa)|P|Ptot (mmHg)",
    "t": "t|Time (s)|t/min|tiempo (h)|tempo (s)",
    "tau": "tau (min)|residence time (s)",
    "v0": "v0 (L/h)|flow (mL/min)|Q (L/min)|feed flow rate (L/min)|v (L/h)",
    "V": "V (L)",
    "W": "W (g)|catalyst mass (kg)",
    "V/F_A0": "W/FA0 (kg h/mol)",
    "the rate": "-rA|rate (M/s)|initial rate (mol/L/s)|v0 (mM/s)",
    "run": "run|Run no.|Experiment|Exp #|trial",
    "None": "ln CA|1/CA|pH|Abs|sd|CA eq|notes|ln(CA/CA0)|1/T (1/K)|A340|OD600",
}


@pytest.mark.parametrize("expected", LETTERS)
def test_the_spellings_of_each_variable(expected):
    read = {text: str(meaning_of(text, []).variable) for text in LETTERS[expected].split("|")}
    assert read == dict.fromkeys(read, expected)


def test_species_go_by_the_reactions_names():
    expected = {
        "CO (mol/L)": "C_CO",
        "CO2": "C_CO2",
        "C_O2 (M)": "C_O2",
        "pCO (kPa)": "p_CO",
        "pO2,0 (kPa)": "p_O20",
        "[CO]0": "C_CO0",
        "O2 in (mol/m3)": "C_O2 in",
        "CA0": "C_CO0",
        "X_CO": "X",
        "CO conversion (%)": "X",
        "X_O2": "other",
    }
    assert {text: str(meaning_of(text, ["CO", "O2", "CO2"]).variable) for text in expected} == expected


@pytest.mark.parametrize(
    ("text", "rest", "conditions"),
    [
        ("CA at 300 K (mol/L)", "CA (mol/L)", {"T": "300 K"}),
        ("CA (mol/L, 25 °C)", "CA (mol/L)", {"T": "25 degC"}),
        ("CA_25C", "CA", {"T": "25 degC"}),
        ("T25C", "", {"T": "25 degC"}),
        ("-5 °C", "", {"T": "-5 degC"}),
        ("run 1-300K", "run 1-", {"T": "300 K"}),
        ("40 uM", "", {"C_A0": "40 umol/L"}),
        ("Abs (0,5 M B)", "Abs", {"C_B0": "0.5 mol/L"}),
        ("X (CA0=2 M; T=40 C)", "X", {"C_A0": "2 mol/L", "T": "40 degC"}),
        ("Temperature (K): 310", "", {"T": "310 K"}),
        ("CA (10^-3 mol/L)", "CA (10^-3 mol/L)", {}),
        ("CA (1e-3 mol/L)", "CA (1e-3 mol/L)", {}),
        ("Abs 340 nm", "Abs 340 nm", {}),
    ],
)
def test_conditions_in_a_label(text, rest, conditions):
    found_rest, found = split_off_conditions(text, [], is_label=True)
    assert (found_rest, {str(name): str(value) for name, value in found.items()}) == (rest, conditions)


@pytest.mark.parametrize(
    "text", ["titrated with 0.1 M HCl", "titrant concentration: 0.1 M", "Room 2C", "V0 = 2 mL"]
)
def test_a_remark_states_no_condition(text):
    assert split_off_conditions(text, [], is_label=False)[1] == {}
