"""An assignment as a Gradescope autograder: a zip with setup.sh and run_autograder at its root."""

import json
import pickle
import sys
from collections.abc import Iterator
from dataclasses import replace
from importlib.metadata import PackageNotFoundError, version
from io import BytesIO
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

from levtool.formats import autograder
from levtool.homework.homework import Assignment

LIBRARIES = (
    "click",
    "matplotlib",
    "numpy",
    "openpyxl",
    "pandas",
    "pint",
    "platformdirs",
    "python-calamine",
    "scipy",
    "tomlkit",
    "xlrd",
    "XlsxWriter",
)

_SETUP = """\
#!/usr/bin/env bash
# The image's own Python is too old for levtool, so uv fetches the version that the assignment was made with.
set -euo pipefail
cd "$(dirname "$0")"
if ! python3 -m pip --version; then
    apt-get update
    apt-get install -y python3-pip
fi
python3 -m pip install --target tools uv
tools/bin/uv venv --python {python} venv
tools/bin/uv pip install --python venv/bin/python --compile-bytecode -r requirements.txt
# The build fails here unless this machine works out the same answers as the instructor's key.
venv/bin/python -c 'from levtool.api.autograder import verify; verify(".")'
"""

# Gradescope copies this to /autograder, beside the folders source, submission and results.
_RUN = """\
#!/usr/bin/env bash
set -euo pipefail
cd "$(dirname "$0")/source"
venv/bin/python -c 'from levtool.api.autograder import run; run("..")'
"""

_UNIX = 3  # the system whose permissions a zip's member has


def autograder_zip(assignment: Assignment) -> bytes:
    """All that Gradescope needs to mark this class: the scripts, this levtool, the problem and the ids."""
    python = f"{sys.version_info.major}.{sys.version_info.minor}"
    students = {
        each.id: {"aliases": sorted(assignment.aliases.get(each.id, ())), "answers": each.answers}
        for each in assignment.students
    }
    without_solved_keys = replace(assignment.homework)
    stream = BytesIO()
    with ZipFile(stream, "w") as archive:
        _add(archive, "setup.sh", _SETUP.format(python=python), mode=0o755)
        _add(archive, "run_autograder", _RUN, mode=0o755)
        _add(archive, "requirements.txt", "".join(f"{line}\n" for line in _requirements()))
        _add(archive, autograder.HOMEWORK, pickle.dumps(without_solved_keys))
        _add(archive, autograder.CLASS, json.dumps(students, indent=1))
        package = Path(__file__).parents[1]
        for path in sorted(package.rglob("*.py")):
            _add(archive, f"levtool/{path.relative_to(package).as_posix()}", path.read_bytes())
    return stream.getvalue()


def _add(archive: ZipFile, name: str, content: str | bytes, mode: int = 0o644) -> None:
    member = ZipInfo(name)  # with no date, so that the same input gives the same file
    member.create_system = _UNIX
    member.external_attr = (0o100000 | mode) << 16
    archive.writestr(member, content, ZIP_DEFLATED, compresslevel=1)


def _requirements() -> Iterator[str]:
    """Each library at the version in use here, less a local suffix such as +mkl, which no index has."""
    for name in LIBRARIES:
        try:
            yield f"{name}=={version(name).partition('+')[0]}"
        except PackageNotFoundError:
            yield name
