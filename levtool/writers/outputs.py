"""One result in any format. A new format is one function and one line in FORMATS."""

import json
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from levtool.errors import LevtoolError
from levtool.writers.delimited import columns_csv
from levtool.writers.html import html_page
from levtool.writers.pages import Notes, Part, Picture
from levtool.writers.pages.advice import without_advice
from levtool.writers.records import json_text
from levtool.writers.result_types import Columns, subject_of, type_of

if TYPE_CHECKING:
    from levtool.writers.plots.drawing import Drawing


class Output:
    """`spell` rewrites a note for the front end that asked, by naming the options in its way."""

    def __init__(self, result: Any, plot_kind: str | None = None, spell: Callable[[str], str] = str) -> None:
        self._result = result
        self._type = type_of(result)
        self._subject = subject_of(result)
        self._subject_type = type_of(self._subject)
        self._plot_kind = plot_kind
        self._spell = spell

    def page(self, with_steps: bool = False) -> Iterator[Part]:
        parts = list(self._type.page(self._result))
        if with_steps and self._subject_type.steps:
            parts += self._subject_type.steps(self._subject)
        for part in parts:
            if isinstance(part, Notes):
                yield replace(part, items=[self._spell(item) for item in part.items])
            elif isinstance(part, str):
                yield self._spell(part)
            else:
                yield part

    def files(self, paths: Sequence[Path]) -> dict[Path, bytes]:
        """The content of each file. A path without an extension is a folder, for a class's many files."""
        files: dict[Path, bytes] = {}
        for path in paths:
            extension = path.suffix.lower().lstrip(".")
            if self._type.folder and (not extension or path.is_dir()):
                for name, content in self._type.folder(self._result, self._in_format):
                    files[path / name] = content
            elif extension in FORMATS:
                files[path] = self._in_format(extension)
            else:
                raise LevtoolError(
                    f"{path}: the extension picks the format. End the name with one of: {', '.join(FORMATS)}."
                )
        return files

    @cached_property
    def drawing(self) -> "Drawing":
        from levtool.writers.plots.drawing import Drawing

        return Drawing(self._result, self._plot_kind)

    def json(self, backups: Mapping[Path, Path] | None = None) -> str:
        record = self._type.record(self._result)
        if backups:
            record = record | {"backups": {str(path): str(backup) for path, backup in backups.items()}}
        return json_text(record, self._spell)

    def gradescope(self) -> bytes:
        if self._type.gradescope is None:
            raise LevtoolError("Gradescope's results are one student's marks, as check gives them.")
        return json.dumps(self._type.gradescope(self._result), indent=2).encode()

    def csv(self) -> bytes:
        return columns_csv(self._for_cells(self._type.columns(self._result)), self._remarks())

    def xlsx(self) -> bytes:
        if self._subject_type.live_workbook:
            return self._subject_type.live_workbook(self._subject, self.drawing.bytes("png"))
        from levtool.writers.workbook.plain import table_workbook

        subject = self._subject
        tables = self._subject_type.sheets(subject)
        notes = list(subject.notes)
        # Where there are remarks, they say what the caption would.
        if subject.caption() and not self._subject_type.remarks:
            notes.insert(0, subject.caption())
        sheets = {name: self._for_cells(columns) for name, columns in tables.items()}
        return table_workbook(sheets, notes, self._remarks())

    def toml(self) -> bytes:
        if self._type.problem_file is None:
            raise LevtoolError(
                "a .toml file holds a rate law, as tabulate gives it. "
                "Save this result as .xlsx, .csv or .json."
            )
        return self._type.problem_file(self._result)

    def html(self) -> bytes:
        pictures = []
        if self._subject_type.plots and self._subject_type.plot_on_page:
            pictures.append(Picture(self.drawing.bytes("svg").decode()))
        if self._type.report:
            return self._type.report(self._result, pictures)
        file_names = [Path(each).name for each in self._result.inputs]
        return html_page(self._type.title, [*self._type.page(self._result), *pictures], file_names)

    def _in_format(self, extension: str) -> bytes:
        return FORMATS[extension](self)

    def _remarks(self) -> list[str]:
        if self._type.remarks is None:
            return []
        return self._type.remarks(self._result)

    def _for_cells(self, columns: Columns) -> Columns:
        """The columns, with their notes worded for someone who has only the spreadsheet."""
        cells = dict(columns)
        for title in self._type.note_columns:
            if title in cells:
                cells[title] = [without_advice(note) for note in cells[title]]
        return cells


FORMATS: dict[str, Callable[[Output], bytes]] = {
    "png": lambda output: output.drawing.bytes("png"),
    "svg": lambda output: output.drawing.bytes("svg"),
    "pdf": lambda output: output.drawing.bytes("pdf"),
    "xlsx": Output.xlsx,
    "csv": Output.csv,
    "json": lambda output: output.json().encode(),
    "html": Output.html,
    "toml": Output.toml,
}
