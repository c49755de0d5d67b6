"""`rates` and `fit` agree on which column is the feed's."""

import pytest

from levtool.readers.tables.headers import parse_header
from levtool.readers.tables.species import Place, concentration_named
from levtool.readers.tables.study_headers import meaning_of

HEADERS = {
    "C_A0": "CA feed|CA ini|CA alimentación|CA iniziale|Anfangskonzentration|Ausgangskonzentration|CA 初始",
    "C_B0": "initial_CB|CB voeding",
    "C_A in": "CA in|CA inflow|CA influent|CA input|CA entrée|CA Eingang|Eintrittskonzentration|CA 入口",
    "C_A": "CA out|CA leaving|CA outflow|CA saída|CA Ausgang|Ablaufkonzentration|CA 出口",
}


@pytest.mark.parametrize("variable", HEADERS)
def test_a_word_names_the_same_place_in_a_run_and_in_a_study(variable):
    place = Place.OUTLET if variable == "C_A" else Place.FEED
    for name in HEADERS[variable].split("|"):
        text = f"{name} (mol/L)"
        assert str(meaning_of(text, ["A", "B"]).variable) == variable, name
        assert concentration_named(parse_header(text)).place is place, name
