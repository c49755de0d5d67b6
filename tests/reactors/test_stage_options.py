import pytest

from levtool import LevtoolError, Stage
from levtool.reactors.stages import parse_stage, parse_stages


@pytest.mark.parametrize(
    ("typed", "written"),
    [
        ("cstr:0.5,t=350 K", "cstr:0.5,T=350K"),
        ("pfr:0.8,max=95°C,T=Best", "pfr:0.8,T=best,max=95degC"),
        ("pfr:0.8,inlet=-5degC", "pfr:0.8,inlet=-5degC"),
        ("pbr:0.8,alpha=0.008/kg", "pbr:0.8,alpha=0.008/kg"),
        ("pbr:0.8,alpha=0.008 1/kg,order=0", "pbr:0.8,alpha=0.008/kg,order=0"),
        ("pbr:0.8,alpha=0.008 kg^-1", "pbr:0.8,alpha=0.008/kg"),
        ("cstr:75%,V=6 L", "cstr:0.75,V=6L"),
        ("cstr:6L,X=0.75,n=2", "cstr:0.75,V=6L,n=2"),
        ("cstr:1x", "cstr:1x"),
        ("pfr:V=2.5X", "pfr:2.5x"),
        ("batch:0.5 M", "batch:0.5mol/L"),
        ("cstr:CA=5g/L,V=2L", "cstr:5g/L,V=2L"),
        ("cstr:1L,share=50%|pfr:1L", "cstr:1L,share=0.5|pfr:1L"),
    ],
)
def test_a_stage_is_written_so_that_it_reads_back(typed, written):
    stage = parse_stage(typed)
    assert str(stage) == written
    assert parse_stage(written) == stage


def test_temperatures_in_kelvin():
    assert Stage("cstr", 0.5, temperature="80 degC").temperature_kelvin == pytest.approx(353.15)
    assert Stage("pfr", 0.5, inlet="32 degF").inlet_kelvin == pytest.approx(273.15)
    best = Stage("pfr", 0.5, temperature="best", max_temperature="400 K")
    assert (best.temperature_kelvin, best.max_kelvin) == (None, 400)


@pytest.mark.parametrize(
    ("typed", "message"),
    [
        ("cstr:0.5,T=350", "has no unit"),
        ("cstr:0.5,T=-300degC", "above zero"),
        ("pfr:0.5,T=350K,inlet=300K", "Give one of them"),
        ("pfr:0.5,max=350K", "T=best"),
        ("pbr:0.5,alpha=0.1kg", "per mass"),
        ("pbr:0.5,alpha=-0.1/kg", "negative"),
        ("cstr:0.5,alpha=0.1/kg", 'no option "alpha"'),
        ("batch:0.5,t=3min", "no feed rate"),
        ("cstr:1L,V=2L", "more than one size"),
        ("cstr:0.5,V=1x", "either a conversion or a size"),
        ("cstr:0x", "not a multiple"),
        ("cstr:-1mol/L", "negative"),
        ("cstr:1L,share=50%", "parallel branch"),
        ("cstr:1L,share=50|pfr:1L", "between 0 and 1"),
        ("cstr:1L,share=50%|pfr:1L,share=40%", "90%"),
        ("cstr:1L,share=50%|pfr:1L,share=50%|pfr:1L", "no feed for the other"),
        ("cstr:1L,share=50%+cstr:1L,share=40%|pfr:1L", "once in each"),
        ("cstr:0.5,V=1L|pfr:1L", "given by its size"),
    ],
)
def test_refused(typed, message):
    with pytest.raises(LevtoolError, match=message):
        parse_stages(typed)
