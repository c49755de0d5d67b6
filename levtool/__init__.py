"""Size chemical reactors from a table of conversion and rate.

The names in `__all__` are the public API. Submodules are internal, and may change in any release.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from levtool.version import __version__ as __version__

if TYPE_CHECKING:
    from levtool.api.curves import curve
    from levtool.api.examples import example
    from levtool.api.fitting import fit
    from levtool.api.homework import assign, check, grade
    from levtool.api.kinetics import tabulate
    from levtool.api.lab import rates
    from levtool.api.output import plot, save
    from levtool.api.sizing import compare, optimize, read, size
    from levtool.api.vessels import rtd, simulate
    from levtool.curves.table import RateTable
    from levtool.errors import LevtoolError
    from levtool.reactors.design import Design
    from levtool.reactors.stages import Stage

__all__ = [
    "Design",
    "LevtoolError",
    "RateTable",
    "Stage",
    "assign",
    "check",
    "compare",
    "curve",
    "example",
    "fit",
    "grade",
    "optimize",
    "plot",
    "rates",
    "read",
    "rtd",
    "save",
    "simulate",
    "size",
    "tabulate",
]

# Each name is loaded when it is first used, so that `levtool --help` need not wait for scipy.
_NAMES_BY_MODULE = {
    "api.curves": ["curve"],
    "api.examples": ["example"],
    "api.fitting": ["fit"],
    "api.homework": ["assign", "check", "grade"],
    "api.kinetics": ["tabulate"],
    "api.lab": ["rates"],
    "api.output": ["plot", "save"],
    "api.sizing": ["compare", "optimize", "read", "size"],
    "api.vessels": ["rtd", "simulate"],
    "curves.table": ["RateTable"],
    "errors": ["LevtoolError"],
    "reactors.design": ["Design"],
    "reactors.stages": ["Stage"],
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        for module, names in _NAMES_BY_MODULE.items():
            if name in names:
                return getattr(import_module(f"levtool.{module}"), name)
        raise AttributeError(f"module 'levtool' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
