"""Every option, declared once. Its flag, its problem-file key and its Python documentation follow from that.

To add an option that many functions take, add a field to a class in `shared.py`, and use it. To add one that
a function names in its signature, add a field to a class in `named.py`.

The command line's help reads this package, so it must not import numpy, scipy or pint.
"""

from collections.abc import Mapping
from types import MappingProxyType
from typing import Any

from levtool.errors import error_context
from levtool.options import named, shared
from levtool.options.option import Option, options_in

OPTIONS: Mapping[str, Option] = MappingProxyType(options_in(shared.Options, *named.GROUPS))


def parse_option(name: str, given: object) -> Any:
    """The value of an option, from what was typed. None stays None, and an error names the option.

    >>> parse_option("to", "80%")
    0.8
    """
    parse = OPTIONS[name].parse
    if given is None or parse is None:
        return given
    with error_context(f"`{name}`"):
        return parse(given)
