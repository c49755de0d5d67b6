from concurrent.futures import ThreadPoolExecutor
from threading import Barrier

import pint
from pytest import approx

from levtool.units import registry


def test_threads_that_start_together_share_one_registry(monkeypatch):
    built = []
    build = pint.UnitRegistry

    def counted(definitions):
        built.append(definitions)
        return build(definitions)

    monkeypatch.setattr(pint, "UnitRegistry", counted)
    registry._registry.cache_clear()
    registry.look_up.cache_clear()
    start = Barrier(8)

    def convert(celsius):
        start.wait()
        return registry.look_up("hr").si, registry.kelvin(celsius, "degC")

    with ThreadPoolExecutor(8) as pool:
        results = list(pool.map(convert, range(8)))
    assert results == [(3600, approx(273.15 + celsius)) for celsius in range(8)]
    assert len(built) == 1
