"""Which feed wins, when a law, its file and the arguments each give some of it.

The expected sizes are those of a second-order CSTR with k = 1 L/mol/min:
V = v0 X (1 + εX)²/(k C_A0 (1 - X)²).
"""

import math
from pathlib import Path

import pytest
from pytest import approx

import levtool
from levtool import LevtoolError

from support import notes

R = 0.08314462618  # L bar/mol/K
LIQUID = 'reaction = "A -> B"\nk = "1 L/mol/min"\norders = "A=2"\nfeed = "A=1mol/L"\n'
GAS = (
    'reaction = "A -> 2B"\nk = "1 L/mol/min"\norders = "A=2"\ngas = true\nfeed = "A=1,N2=1"\n'
    'temperature = "500K"\npressure = "10bar"\n'
)
GAS_CA0 = 5 / (R * 500)
HEATED = f'{LIQUID}v0 = "1 L/min"\ntemperature = "300K"\nk_at = "300K"\nactivation_energy = "50 kJ/mol"\n'


def law_file(law, above=""):
    Path("law.toml").write_text(f"{above}\n[tabulate]\n{law}")
    return "law.toml"


def tank(v0, ca0, epsilon=0.0, k=1.0):
    """The volume in L for X = 0.5."""
    return approx(v0 * 0.5 * (1 + 0.5 * epsilon) ** 2 / (k * ca0 * 0.25), rel=1e-5)


def sized(source, **options):
    return levtool.size(source, "cstr:0.5", unit="L", **options)


@pytest.mark.parametrize("where", ["in the law", "above it"])
@pytest.mark.parametrize(
    ("stored", "given", "v0"),
    [('fa0 = "1 mol/min"', {"v0": "3 L/min"}, 3), ('v0 = "3 L/min"', {"fa0": "1 mol/min"}, 1 / GAS_CA0)],
)
def test_a_new_flow_replaces_the_old_and_leaves_the_pressure(where, stored, given, v0):
    path = law_file(GAS + stored) if where == "in the law" else law_file(GAS, stored)
    design = sized(path, **given)
    assert design.total == tank(v0, GAS_CA0, 0.5)
    assert "takes the place of" in notes(design)


def test_a_flow_that_stays_at_a_new_feed_is_named():
    design = sized(law_file(LIQUID, 'v0 = "2 L/min"'), feed="A=4mol/L")
    assert design.total == tank(2, 4)
    assert "The flow stays as it was given, as v0," in notes(design)


def test_a_feed_in_molar_flows_replaces_the_flow():
    design = sized(law_file(GAS + 'fa0 = "1 mol/min"'), feed="A=2mol/min,N2=2mol/min")
    assert design.total == tank(2 / GAS_CA0, GAS_CA0, 0.5)


def test_a_new_feed_replaces_the_ca0_and_epsilon_beside_the_law():
    design = sized(law_file(LIQUID, 'ca0 = "2 mol/L"\nepsilon = 1\nv0 = "1 L/min"'), feed="A=4mol/L")
    assert design.total == tank(1, 4)
    assert "The earlier C_A0 = 2 mol/L gives way" in notes(design)
    assert "The earlier epsilon = 1 gives way" in notes(design)


@pytest.mark.parametrize(
    ("beside", "fault"),
    [
        ({"ca0": "2 mol/L", "v0": "1 L/min"}, "`ca0` is 2 mol/L, but with this `feed` C_A0 is 4 mol/L"),
        ({"fa0": "2 mol/min", "v0": "1 L/min"}, "Give only one of those two flows"),
        ({"epsilon": 1, "v0": "1 L/min"}, "`epsilon` is 1, but with this `feed` it is 0"),
    ],
)
def test_values_that_are_given_together_must_agree(beside, fault):
    with pytest.raises(LevtoolError, match=fault):
        sized(law_file(LIQUID), feed="A=4mol/L", **beside)


def test_a_ca0_that_changes_a_gass_pressure_is_warned_of():
    design = sized(law_file(GAS), ca0="0.2 mol/L", v0="1 L/min")
    assert design.total == tank(1, 0.2, 0.5)
    assert "Warning: the law is worked out at C_A0 = 0.2 mol/L" in notes(design)


def test_a_gas_may_be_fed_in_concentrations_in_place_of_its_pressure():
    design = sized(law_file(GAS), feed="A=0.1mol/L,N2=0.3mol/L", v0="1 L/min")
    assert design.total == tank(1, 0.1, 0.25)
    assert "The earlier pressure, 10 bar, gives way" in notes(design)


def test_a_law_in_partial_pressures_keeps_their_unit_at_such_a_feed():
    law = 'reaction = "A -> B"\nlaw = "k*pA^2"\nset = "k=1"\nrate_unit = "mol/L/min"\ngas = true\n'
    path = law_file(f'{law}feed = "A=1"\ntemperature = "500K"\npressure = "10bar"\n')
    assert sized(path, feed="A=0.1mol/L,N2=0.3mol/L", v0="1 L/min").total == tank(1, 0.1, k=(R * 500) ** 2)


def test_a_new_pressure_makes_proportions_of_a_gass_concentrations():
    law = GAS.replace('pressure = "10bar"\n', "").replace("A=1,N2=1", "A=0.3mol/L,N2=0.3mol/L")
    assert sized(law_file(law), pressure="10bar", v0="1 L/min").total == tank(1, GAS_CA0, 0.5)


def test_an_argument_may_fill_a_gap_in_the_law():
    path = law_file(GAS.replace('pressure = "10bar"\n', ""))
    assert sized(path, pressure="10bar", v0="1 L/min").total == tank(1, GAS_CA0, 0.5)
    with pytest.raises(LevtoolError, match="pressure"):
        sized(path, v0="1 L/min")


def test_each_part_has_its_own_feed_over_the_shared_flow():
    parts = '[[part]]\nname = "a"\nstages = ["cstr:0.5"]\n[[part]]\nname = "b"\nstages = ["cstr:0.5"]\n'
    path = law_file(f'{LIQUID}{parts}feed = "A=4mol/L"\n', 'v0 = "2 L/min"')
    a, b = levtool.size(path).parts
    assert (a.design.total, b.design.total) == (tank(2, 1), tank(2, 4))


def k_at(kelvin):
    return math.exp(50e3 / 8.314462618 * (1 / 300 - 1 / kelvin))


def test_an_adiabatic_rise_is_stated_with_the_result():
    design = sized(law_file(f'{HEATED}adiabatic_rise = "40K"'))
    assert design.total == tank(1, 1, k=k_at(320))
    assert "The adiabatic rise of this feed is 40 K" in notes(design)


def test_a_rise_does_not_serve_a_stronger_feed_and_the_remedy_does():
    path = law_file(f'{HEATED}adiabatic_rise = "40K"')
    with pytest.raises(LevtoolError, match=r'40 K for the feed A=1mol/L.*`adiabatic_rise="80K"`'):
        sized(path, feed="A=2mol/L")
    assert sized(path, feed="A=2mol/L", adiabatic_rise="80K").total == tank(1, 2, k=k_at(340))
    assert sized(path, feed="A=1000mol/m3").total == tank(1, 1, k=k_at(320))


@pytest.mark.parametrize("other", [{"ca0": "2 mol/L"}, {"fa0": "2 mol/min", "v0": "1 L/min"}])
def test_nor_does_it_serve_another_ca0(other):
    with pytest.raises(LevtoolError, match="the rate law's feed has C_A0 = 1 mol/L"):
        sized(law_file(f'{HEATED}adiabatic_rise = "40K"'), **other)


def test_heat_capacities_follow_a_new_feed_and_give_way_to_a_rise():
    """The rise is 4000/100 = 40 K with A alone, and half of that with as much solvent."""
    heat = 'adiabatic = true\nheat_of_reaction = "-4 kJ/mol"\n'
    heat += 'cp = "A=100J/mol/K,B=100J/mol/K,S=100J/mol/K"\n'
    path = law_file(HEATED.replace("A=1mol/L", "A=1mol/L,S=1mol/L") + heat)
    assert sized(path).total == tank(1, 1, k=k_at(310))
    assert sized(path, feed="A=1mol/L").total == tank(1, 1, k=k_at(320))
    assert sized(path, adiabatic_rise="60K").total == tank(1, 1, k=k_at(330))


@pytest.mark.parametrize(
    ("given", "advice"),
    [
        ({"pressure": "4 barg"}, "gauge pressure"),
        ({"pressure": "45psig"}, "gauge pressure"),
        ({"v0": "10 Nm3/h"}, "standard conditions"),
        ({"v0": "50 sccm"}, "standard conditions"),
    ],
)
def test_a_unit_that_counts_from_an_unnamed_state_is_explained(given, advice):
    with pytest.raises(LevtoolError, match=advice):
        sized(law_file(GAS + 'fa0 = "1 mol/min"'), **given)


def test_a_solvent_may_come_with_the_plants_feed():
    """The rise is 4000/(100 + 50 × 78) = 1 K with it, and 40 K without."""
    heat = 'adiabatic = true\nheat_of_reaction = "-4 kJ/mol"\ncp = "A=100J/mol/K,B=100J/mol/K,W=78J/mol/K"'
    path = law_file(HEATED + heat)
    dilute, bare = sized(path, feed="A=1mol/L,W=50mol/L"), sized(path)
    assert (dilute.total, bare.total) == (tank(1, 1, k=k_at(300.5)), tank(1, 1, k=k_at(320)))
    assert "heat capacity" not in notes(dilute)
    assert "The heat capacity of W is not used" in notes(bare)
    assert "comes to 0.1 kJ/L/K, which is little for a liquid" in notes(bare)


def test_fractions_that_leave_part_of_a_gas_out_are_warned_of():
    path = law_file(GAS + 'v0 = "1 L/min"')
    assert "add up to 50%" in notes(sized(path, feed="A=50%"))
    whole = sized(path, feed="A=50%,I=0.5")
    assert whole.total == tank(1, GAS_CA0, 0.5)
    assert "Warning" not in notes(whole)


def test_a_liquids_law_refuses_a_pressure():
    with pytest.raises(LevtoolError, match="add gas = true in the law itself"):
        sized(law_file(HEATED), pressure="5bar")
