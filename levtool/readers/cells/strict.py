"""Excel's "Strict Open XML" workbooks, in which openpyxl finds no sheets.

Their cells are those of an ordinary .xlsx under other XML namespaces. calamine would read the values, but
not the formulas, percentages and defined names, so the namespaces are changed and openpyxl reads the rest.
"""

import zipfile
from io import BytesIO

_STRICT = b"http://purl.oclc.org/ooxml/"
_ORDINARY = b"http://schemas.openxmlformats.org/"
_NAMESPACES = {
    b"spreadsheetml/main": b"spreadsheetml/2006/main",
    b"officeDocument/relationships": b"officeDocument/2006/relationships",
    b"officeDocument/customProperties": b"officeDocument/2006/custom-properties",
    b"officeDocument/docPropsVTypes": b"officeDocument/2006/docPropsVTypes",
}


def is_strict(archive: zipfile.ZipFile) -> bool:
    return _STRICT + b"spreadsheetml/main" in archive.read("xl/workbook.xml")


def as_ordinary(archive: zipfile.ZipFile) -> bytes:
    """The same workbook as an ordinary .xlsx."""
    copy = BytesIO()
    with zipfile.ZipFile(copy, "w") as ordinary:
        for member in dict.fromkeys(archive.namelist()):
            content = archive.read(member)
            if member.endswith((".xml", ".rels")):
                for strict_name, ordinary_name in _NAMESPACES.items():
                    content = content.replace(_STRICT + strict_name, _ORDINARY + ordinary_name)
            ordinary.writestr(member, content)
    return copy.getvalue()
