"""Open an .xlsx in openpyxl, without its fonts, fills and borders.

Of the styles, only the number formats say what a cell holds. The rest is a third of the time that openpyxl
takes to open a small workbook, and it refuses some files for a style alone.
"""

import zipfile
from io import BytesIO
from typing import Any
from xml.etree.ElementTree import Element, SubElement, tostring

from openpyxl.reader.excel import ExcelReader
from openpyxl.xml.constants import ARC_STYLE
from openpyxl.xml.functions import fromstring


def opened(data: bytes, values: bool) -> Any:
    """A read-only workbook. A cell with a formula gives its stored value if `values`, or else the formula."""
    reader = ExcelReader(BytesIO(data), read_only=True, data_only=values, keep_links=False)
    reader.archive = _WithPlainStyles(BytesIO(data))
    reader.read()
    return reader.wb


class _WithPlainStyles(zipfile.ZipFile):
    def read(self, name: str | zipfile.ZipInfo, pwd: bytes | None = None) -> bytes:
        content = super().read(name, pwd)
        if name == ARC_STYLE:
            return _number_formats_in(content)
        return content


def _number_formats_in(stylesheet: bytes) -> bytes:
    """A stylesheet with the same number formats, and the same one for each style of cell."""
    styles = fromstring(stylesheet)
    plain = Element("styleSheet")
    formats, cell_styles = SubElement(plain, "numFmts"), SubElement(plain, "cellXfs")
    for each in styles.iterfind("{*}numFmts/{*}numFmt"):
        number, code = each.get("numFmtId", "0"), each.get("formatCode", "")
        SubElement(formats, "numFmt", numFmtId=number, formatCode=code)
    for each in styles.iterfind("{*}cellXfs/{*}xf"):
        SubElement(cell_styles, "xf", numFmtId=each.get("numFmtId", "0"))
    return tostring(plain)
