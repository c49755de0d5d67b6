"""What was edited on the page, stated again: as a command, as Python and as a problem file.

Each is sized before it is handed over, and refused unless it gives the page's own result.
"""

import json
import math
import posixpath
import re
import shlex
import zipfile
from collections.abc import Mapping
from dataclasses import dataclass, replace
from io import BytesIO
from typing import Any

from levtool.api.editing import Edited, is_law, settings_in
from levtool.api.loading import load_problem
from levtool.api.opening import open_beside, open_file
from levtool.api.sizing import size
from levtool.api.stored_laws import CONDITIONS
from levtool.curves.feed import FEED_SYMBOLS
from levtool.curves.method import default_interp
from levtool.errors import LevtoolError
from levtool.messages import Message
from levtool.options import OPTIONS
from levtool.options.shared import RateFileOptions
from levtool.reactors.design import Design
from levtool.reactors.problem import Problem
from levtool.writers.problem_file import design_file

_READING = tuple(RateFileOptions.__annotations__)
_SAME = 1e-9
PROBLEM_FILE = "problem.toml"


@dataclass(frozen=True)
class Call:
    """`levtool.size` on the one file that holds the rates, with all else spelled out."""

    name: str
    content: bytes
    stages: tuple[str, ...]
    options: Mapping[str, Any]

    def design(self) -> Design:
        return size(self.name, self.stages, files={self.name: self.content}, **self.options)

    def command(self) -> str:
        name = f"./{self.name}" if self.name.startswith("-") else self.name
        words = ["levtool", "size", name, *self.stages]
        for option, value in self.options.items():
            flag = "--" + OPTIONS[option].key.replace("_", "-")
            if value is True:
                words.append(flag)
            else:
                for text in _texts(value, OPTIONS[option].repeatable):
                    words += [flag, text]
        return " ".join(map(_quoted, words))

    def python(self) -> str:
        arguments = [_literal(self.name), _literal(list(self.stages))]
        arguments += [f"{option}={_literal(value)}" for option, value in self.options.items()]
        lines = "".join(f"    {argument},\n" for argument in arguments)
        return f"import levtool\n\ndesign = levtool.size(\n{lines})\nprint(design)\n"


def call_for(edited: Edited) -> Call:
    call = _call(edited)
    _require_same(edited.design(), call.design(), "one command")
    return call


def problem_files(edited: Edited) -> dict[str, bytes]:
    """A problem file, first, and the table that it names. A rate law is written into the file itself."""
    problem, design = edited.problem, edited.design()
    settings: dict[str, Any] = {"title": problem.title} if problem.title else {}
    stages = list(map(str, problem.stages))
    if is_law(problem):
        settings |= {"stages": stages, **_changes(Problem(problem.table), problem)}
        files = {PROBLEM_FILE: _law_file(edited, settings)}
    else:
        call = _call(edited)
        name = call.name if call.name != PROBLEM_FILE else "rates.txt"
        settings |= {"table": name, "stages": stages, **call.options}
        files = {PROBLEM_FILE: design_file(settings), name: call.content}
    _require_same(design, size(PROBLEM_FILE, files=files), "a problem file")
    return files


def _law_file(edited: Edited, settings: Mapping[str, Any]) -> bytes:
    """The law at the page's conditions. If changing them earns a warning, the file keeps the change."""
    stored = load_problem(edited.source, {}, edited.files).problem.table
    law = edited.problem.table
    if not any(Message(note).is_warning and note not in stored.notes for note in law.notes):
        return design_file(settings, law)
    own = {**(edited.part.settings if edited.part else {}), **edited.options}
    return design_file({**settings, **{name: own[name] for name in CONDITIONS if name in own}}, stored)


def zipped(files: Mapping[str, bytes]) -> bytes:
    content = BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return content.getvalue()


def _call(edited: Edited) -> Call:
    file = open_file(edited.source, edited.files)
    stated = dict(edited.loaded.file.settings) if edited.loaded.file else {}
    own = {**(edited.part.settings if edited.part else {}), **edited.options}
    if "table" in stated | own:
        own = stated | own
        file = open_beside(file, str(own["table"]), edited.files)
    name = posixpath.basename(file.name.replace("\\", "/"))
    of_rates = {option: own[option] for option in (*CONDITIONS, *_READING) if option in own}
    as_it_opens = load_problem(name, of_rates, {name: file.data}).problem
    options = _changes(as_it_opens, edited.problem) | of_rates
    if "title" in edited.options:
        options["title"] = edited.options["title"]
    return Call(name, file.data, tuple(map(str, edited.problem.stages)), options)


def _changes(before: Problem, after: Problem) -> dict[str, Any]:
    """The options that make the one problem into the other. The feed's values only make sense together."""
    old, new = settings_in(before), settings_in(replace(after, title=None))
    changes = {}
    if any(old.get(name) != new.get(name) for name in FEED_SYMBOLS):
        changes = {name: new[name] for name in FEED_SYMBOLS if name in new}
    if before.method.interp == default_interp(before.method.rule):
        old["interp"] = default_interp(after.method.rule)  # a default follows its rule
    if not after.extrapolate:
        del new["extrapolate"]  # no flag turns it off, and a design within the table is the same with it
    return changes | {name: value for name, value in new.items() if value != old.get(name)}


def _require_same(shown: Design, again: Design, what: str) -> None:
    def numbers(design: Design) -> list[float]:
        return [design.total, *(number for stage in design.stages for number in (stage.size, stage.x_out))]

    pairs = zip(numbers(shown), numbers(again), strict=False)
    if shown.unit != again.unit or not all(math.isclose(*pair, rel_tol=_SAME) for pair in pairs):
        raise LevtoolError(
            f"this design cannot be stated as {what}, since the file has settings that cannot be taken "
            "back. Download the workbook, which holds the design as it is."
        )


def _texts(value: Any, repeatable: bool) -> list[str]:
    """What follows a flag, for each time that it is given."""
    if isinstance(value, Mapping):
        items = [f"{name}={each}" for name, values in value.items() for each in _listed(values)]
    else:
        items = list(map(str, _listed(value)))
    return items if repeatable else [",".join(items)]


def _listed(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [value]


def _quoted(word: str) -> str:
    """Double quotes where they will do, since Windows has no others."""
    if re.fullmatch(r"[\w=.,:/+-]+", word):
        return word
    if re.search(r'["$`!\\]', word):
        return shlex.quote(word)
    return f'"{word}"'


def _literal(value: Any) -> str:
    if isinstance(value, bool):
        return repr(value)
    return json.dumps(value, ensure_ascii=False, default=str)
