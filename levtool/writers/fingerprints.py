"""How levtool knows a file as its own, and unchanged since it was written.

A workbook, page or picture carries a hash of itself. A CSV or JSON file has no place for one that other
programs would pass over, so its hash is kept in the user's cache folder. A file whose hash is not found is
taken for someone else's, which costs a backup and nothing more.
"""

import hashlib
import re
import zipfile
import zlib
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from io import BytesIO
from pathlib import Path
from typing import IO

from platformdirs import user_cache_path

FINGERPRINT = "levtool fingerprint"
BLANK_FINGERPRINT = "0" * 64
_PROPERTIES = "docProps/custom.xml"
# The hash in a comment follows a space, or in a PNG a zero byte.
_STATED = re.compile(FINGERPRINT.encode() + rb"[ \0]([0-9a-f]{64})")
_MOST_REMEMBERED = 5000


def fingerprinted(workbook: bytes, finishing: Mapping[str, Callable[[bytes], bytes]]) -> bytes:
    """The workbook with a hash of all its inputs and sheets in place of the blank in its properties.

    `finishing` has a last change for some of its parts, by their names. Making it here saves zipping them
    twice.
    """
    source, result = zipfile.ZipFile(BytesIO(workbook)), BytesIO()
    parts = {name: source.read(name) for name in source.namelist()}
    for name, finish in finishing.items():
        parts[name] = finish(parts[name])
    digest = _workbook_digest(parts, lambda name: BytesIO(parts[name]))
    parts[_PROPERTIES] = parts[_PROPERTIES].replace(BLANK_FINGERPRINT.encode(), digest)
    with zipfile.ZipFile(result, "w") as target:
        for member in source.infolist():
            target.writestr(member, parts[member.filename], zipfile.ZIP_DEFLATED, 2)
    return result.getvalue()


def claim(path: Path, data: bytes) -> bytes:
    """What to write to `path`, so that `is_untouched` will know it."""
    suffix, digest = path.suffix.lower(), hashlib.sha256(data).hexdigest()
    if suffix == ".xlsx":
        return data
    if suffix in _COMMENTS:
        comment, ending = _COMMENTS[suffix]
        place = data.rfind(ending)
        if place >= 0:
            return data[:place] + comment(digest) + data[place:]
    _remember(digest)
    return data


def is_untouched(path: Path) -> bool:
    """Whether the file is exactly as levtool wrote it."""
    suffix = path.suffix.lower()
    if suffix == ".xlsx":
        return _is_untouched_workbook(path)
    data = path.read_bytes()
    stated = _STATED.findall(data)
    if suffix in _COMMENTS and stated:
        comment, _ = _COMMENTS[suffix]
        digest: str = stated[-1].decode()
        return hashlib.sha256(data.replace(comment(digest), b"", 1)).hexdigest() == digest
    try:
        return (_remembered() / hashlib.sha256(data).hexdigest()).exists()
    except OSError:
        return False


def _markup_comment(digest: str) -> bytes:
    return f"<!-- {FINGERPRINT} {digest} -->\n".encode()


def _pdf_comment(digest: str) -> bytes:
    return f"% {FINGERPRINT} {digest}\n".encode()


def _png_comment(digest: str) -> bytes:
    """A tEXt chunk: its length, its type, a keyword and its text, and a checksum."""
    text = f"{FINGERPRINT}\0{digest}".encode()
    return len(text).to_bytes(4, "big") + b"tEXt" + text + zlib.crc32(b"tEXt" + text).to_bytes(4, "big")


# Each format's comment, and the ending that it goes in front of. There it moves none of a PDF's offsets.
_COMMENTS: dict[str, tuple[Callable[[str], bytes], bytes]] = {
    ".html": (_markup_comment, b"</html>"),
    ".svg": (_markup_comment, b"</svg>"),
    ".pdf": (_pdf_comment, b"startxref"),
    ".png": (_png_comment, b"\0\0\0\0IEND"),
}


def _remembered() -> Path:
    """A folder of empty files, each named for a hash, so that runs at the same time need no lock."""
    return user_cache_path("levtool", appauthor=False) / "written"


def _remember(digest: str) -> None:
    with suppress(OSError):
        folder = _remembered()
        folder.mkdir(parents=True, exist_ok=True)
        (folder / digest).touch()
        if digest.startswith("00"):  # one file in 256, so that the folder is seldom listed
            oldest_first = sorted(folder.iterdir(), key=lambda entry: entry.stat().st_mtime)
            for entry in oldest_first[:-_MOST_REMEMBERED]:
                entry.unlink()


def _is_untouched_workbook(path: Path) -> bool:
    try:
        with zipfile.ZipFile(path) as archive:
            return _workbook_digest(archive.namelist(), archive.open) in archive.read(_PROPERTIES)
    except Exception:  # whatever cannot be read as one of ours is someone else's
        return False


def _workbook_digest(names: Iterable[str], open_part: Callable[[str], IO[bytes]]) -> bytes:
    digest = hashlib.sha256()
    for name in sorted(set(names) - {_PROPERTIES}):
        own = hashlib.sha256()
        with open_part(name) as member:
            while chunk := member.read(1 << 20):
                own.update(chunk)
        digest.update(name.encode() + own.digest())
    return digest.hexdigest().encode()
