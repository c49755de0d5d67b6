"""One result in any format. A new format is one function and one line in FORMATS."""

import json
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from levtool.curves.table import RateTable
from levtool.errors import LevtoolError
from levtool.reactors.comparison import Comparison
from levtool.reactors.design import Design
from levtool.writers.delimited import columns_csv, table_remarks
from levtool.writers.html import html_page
from levtool.writers.pages import Heading, Notes, Part, Picture
from levtool.writers.pages.report import report
from levtool.writers.pages.steps import steps
from levtool.writers.records import json_text
from levtool.writers.views import subject_of, view_of

if TYPE_CHECKING:
    from levtool.writers.plots.drawing import Drawing


class Output:
    """`spell` rewrites a note for the front end that asked, by naming the options in its way."""

    def __init__(self, result: Any, plot_kind: str | None = None, spell: Callable[[str], str] = str) -> None:
        self._spell = spell
        self._result, self._view, self._plot_kind = result, view_of(result), plot_kind
        self._subject = subject_of(result)
        self._remarks = table_remarks(result) if isinstance(result, RateTable) else []

    def page(self, with_steps: bool = False) -> Iterator[Part]:
        for part in self._parts(with_steps):
            if isinstance(part, Notes):
                yield replace(part, items=[self._spell(item) for item in part.items])
            elif isinstance(part, str):
                yield self._spell(part)
            else:
                yield part

    def _parts(self, with_steps: bool) -> Iterator[Part]:
        if isinstance(self._result, Design) and self._result.problem.title:
            yield Heading(self._result.problem.title)
        yield from self._view.page(self._result)
        if with_steps and isinstance(self._subject, Design):
            yield from steps(self._subject)

    def files(self, paths: Sequence[Path]) -> dict[Path, bytes]:
        """The content of each file. A path without an extension is a folder, for a class's many files."""
        files: dict[Path, bytes] = {}
        for path in paths:
            kind = path.suffix.lower().lstrip(".")
            if self._view.folder and (not kind or path.is_dir()):
                inside = self._view.folder(self._result, lambda each: FORMATS[each](self))
                files |= {path / name: data for name, data in inside}
            elif kind in FORMATS:
                files[path] = FORMATS[kind](self)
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
        record = self._view.record(self._result)
        if backups:
            record = record | {"backups": {str(path): str(backup) for path, backup in backups.items()}}
        return json_text(record, self._spell)

    def gradescope(self) -> bytes:
        if self._view.gradescope is None:
            raise LevtoolError("Gradescope's results are one student's marks, as check gives them.")
        return json.dumps(self._view.gradescope(self._result), indent=2).encode()

    def csv(self) -> bytes:
        columns = self._result.columns()
        if isinstance(self._result, Design | Comparison):
            columns["method"] = [str(self._result.problem.method)] * len(next(iter(columns.values())))
        return columns_csv(columns, self._remarks)

    def xlsx(self) -> bytes:
        if isinstance(result := self._subject, Design):
            from levtool.writers.workbook.design import design_workbook

            return design_workbook(result, self.drawing.bytes("png"))
        from levtool.writers.workbook.plain import table_workbook

        caption = "" if isinstance(result, RateTable) else result.caption()
        return table_workbook(
            self._view.sheets(result), [*filter(None, [caption]), *result.notes], self._remarks
        )

    def html(self) -> bytes:
        result, view = self._result, self._view
        pictures = [Picture(self.drawing.bytes("svg").decode())] if view.plotted else []
        names = [Path(each).name for each in result.inputs]
        if isinstance(result, Design):
            names.append(result.problem.table.origin.name)
            return html_page(result.problem.title or view.title, report(result, pictures), names)
        return html_page(view.title, [*view.page(result), *pictures], names)


FORMATS: dict[str, Callable[[Output], bytes]] = {
    "png": lambda output: output.drawing.bytes("png"),
    "svg": lambda output: output.drawing.bytes("svg"),
    "pdf": lambda output: output.drawing.bytes("pdf"),
    "xlsx": Output.xlsx,
    "csv": Output.csv,
    "json": lambda output: output.json().encode(),
    "html": Output.html,
}
