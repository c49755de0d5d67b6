"""What readers and writers must agree on: the layout and the versions of the files that levtool stores."""

from levtool.errors import LevtoolError

# The version of every stored format but the design workbook, which has its own.
# A reader opens this one and all before it.
FORMAT = 1
TABLE_FORMAT = "levtool table format"


def require_known_format(version: object, name: str, newest: int = FORMAT) -> None:
    """Refuse a file whose format is newer than this release knows."""
    text = str(version).strip().removesuffix(".0")
    if not text.isdecimal():
        raise LevtoolError(
            f'{name}: the format version is "{text}", but levtool wrote a whole number there. Put it back.'
        )
    if int(text) > newest:
        raise LevtoolError(
            f"{name} is in format version {text}, from a newer levtool; "
            f"this one reads up to version {newest}. "
            "Upgrade levtool to open it."
        )
