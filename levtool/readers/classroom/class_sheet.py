"""A class sheet: a row for each student, as form tools export it."""

import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from levtool.errors import LevtoolError
from levtool.homework.marking import Entry
from levtool.homework.students import Submission
from levtool.readers.cells.grid import NUMERIC, Grid
from levtool.readers.classroom.answer_cells import AnswerLabel, add_entry, answer_asked, entry_at
from levtool.readers.classroom.arithmetic import calculated
from levtool.readers.classroom.forms import email_column, is_email, numbers_responses, rows_in_order
from levtool.units.numbers import NUMBER, decimal_mark, listing, plain

# Headers of the students' ids, in lower case and in order of preference.
_ID_HEADERS = (
    # "student id", "roll no", "matrikelnummer"
    r"(?:student|sis user|matric\w*|roll|candidate)[ _.-]*(?:id|no|nr|num\w*)\b|matrikel|^id ?number",
    r"^(?:student|user ?name|user ?id|login|net ?id|sid)$",
    r"^id(?:entifier)?$",
    r"e-?mail",
    r"\bid\b|student",
    r"name",
)
_SURE_ID_HEADERS = _ID_HEADERS[:3]  # those that are preferred to an email address
_PART_OF_A_NAME = re.compile(r"(?i)(?:first|last|given|family|sur|fore) ?name")
# Columns that mention an answer, but hold something else: "Points - V1", "Explain how you found V1".
_ABOUT_AN_ANSWER = re.compile(
    r"(?i)(?:points|feedback|score) -|total (?:points|score)|.*\[(?:score|feedback)\]"
    r"|(?:how (?:did|sure|confident)|why|explain|upload|attach|comments?|working|show your)\b"
)
# A question that may ask for an answer without naming it: "Volume of the CSTR".
_ABOUT_A_REACTOR = re.compile(r"(?i)volume|conversion|catalyst|\bsize\b|\b(?:cstr|pfr|pbr)\b")
_UNIT_HEADER = re.compile(r"(?i)(?:\w+ )?units?(?: (?:of|for) \w+| ?\d*)$")  # "V1 unit", "Units of V1"
_MOST_TITLE_ROWS = 30


@dataclass(frozen=True)
class _Layout:
    """A sheet, and what its columns hold."""

    grid: Grid
    header_row: int
    headers: list[str]
    answers: dict[int, AnswerLabel]  # by column

    @property
    def rows(self) -> range:
        return range(self.header_row + 1, len(self.grid.rows))

    @cached_property
    def email_column(self) -> int | None:
        others = [column for column in range(len(self.headers)) if column not in self.answers]
        return email_column(self.grid, self.rows, others)

    @cached_property
    def unit_columns(self) -> dict[str, int]:
        """The column in which students type each answer's unit: one that names it, or the next."""
        columns = {}
        for column, header in enumerate(self.headers):
            if not _UNIT_HEADER.match(header):
                continue
            answer = answer_asked(header) or self.answers.get(column - 1)
            if answer:
                columns[answer.key] = column
        return columns

    @cached_property
    def unnamed_columns(self) -> list[int]:
        """The columns that seem to hold an answer, but do not say which."""
        columns = []
        for column, header in enumerate(self.headers):
            if column in self.answers or _ABOUT_AN_ANSWER.match(header):
                continue
            if _ABOUT_A_REACTOR.search(header):
                columns.append(column)
        return columns


def class_sheet(grids: Sequence[Grid], id_column: str | None) -> tuple[list[Submission], list[str]]:
    """A submission for each row, and notes on how the columns were read.

    A workbook may have a sheet for each section. One that repeats students, as a sheet of scores would, is
    left out. An `id_column` that no sheet has is passed over here, since it may be the roster's.
    """
    layouts = _layouts(grids)
    if not any(is_among(id_column, layout.headers) for layout in layouts):
        id_column = None
    several_sheets = len(layouts) > 1
    visible = [layout for layout in layouts if not layout.grid.hidden]
    submissions: list[Submission] = []
    notes = []
    for layout in visible or layouts:
        try:
            student_columns = _student_columns(layout, id_column)
        except LevtoolError as error:
            if not several_sheets:
                raise
            notes.append(f"{error} That sheet is left out.")
            continue
        of_this_sheet = list(_submissions(layout, student_columns, several_sheets))
        if _ids_of(of_this_sheet) & _ids_of(submissions):
            notes.append(
                f"Warning: {layout.grid.title} is left out, since it repeats students of an earlier sheet."
            )
            continue
        submissions += of_this_sheet
        notes.append(_note_on_columns(layout, student_columns))
    return submissions, list(dict.fromkeys(notes))


def is_class_sheet(grids: Sequence[Grid]) -> bool:
    """Whether there are columns of answers, beside one that plainly names students."""
    try:
        layouts = _layouts(grids)
    except LevtoolError:
        return False
    return any(id_columns(each.headers, each.answers) or each.email_column is not None for each in layouts)


def other_headers(grids: Sequence[Grid]) -> list[str]:
    """The headers of the columns that hold no answer."""
    headers = []
    for layout in _layouts(grids):
        headers += [header for column, header in enumerate(layout.headers) if column not in layout.answers]
    return [header for header in headers if header]


def is_among(id_column: str | None, headers: Sequence[str]) -> bool:
    return id_column is not None and id_column.strip().lower() in [header.lower() for header in headers]


def id_columns(headers: Sequence[str], taken: Collection[int] = ()) -> list[int]:
    """The columns that may hold the students' ids, the likeliest first. Those `taken` do not."""
    free = {column: plain(header).lower() for column, header in enumerate(headers) if column not in taken}
    columns = []
    for pattern in _ID_HEADERS:
        for column, header in free.items():
            if column not in columns and re.search(pattern, header):
                columns.append(column)
    if {"start time", "completion time"} <= set(free.values()):
        # In an export of Microsoft Forms, "ID" is only the number of the response, so it goes last.
        columns.sort(key=lambda column: free[column] == "id")
    return columns


def _ids_of(submissions: Sequence[Submission]) -> set[str]:
    return {submission.id for submission in submissions}


def _layouts(grids: Sequence[Grid]) -> list[_Layout]:
    layouts = []
    for grid in grids:
        layout = _layout(calculated(grid, grids))
        if layout:
            layouts.append(layout)
    if not layouts:
        raise LevtoolError(
            f'{grids[0].name} has no columns of answers. Head them like "Student", "V1 (L)" and "X2".'
        )
    return layouts


def _layout(grid: Grid) -> _Layout | None:
    """The layout under the first row that heads columns of answers."""
    for row in range(min(len(grid.rows), _MOST_TITLE_ROWS)):
        headers = [grid.text(row, column) for column in range(len(grid.rows[row]))]
        answers = _answer_columns(headers)
        filled = [header for header in headers if header]
        if not answers or len(filled) < 2:
            continue
        # A number in the row makes it one student's "V1, 120", unless there are ids too: a quiz's export
        # heads a column with each question's points.
        if NUMERIC not in grid.shapes[row] or id_columns(headers, answers):
            return _Layout(grid, row, headers, answers)
    return None


def _answer_columns(headers: Sequence[str]) -> dict[int, AnswerLabel]:
    answers = {}
    for column, header in enumerate(headers):
        if _ABOUT_AN_ANSWER.match(header) or _UNIT_HEADER.match(header):
            continue
        answer = answer_asked(header)
        if answer:
            answers[column] = answer
    return answers


def _student_columns(layout: _Layout, id_column: str | None) -> list[int]:
    """The column of ids, or those of the first and last names."""
    headers = layout.headers
    if id_column is None:
        columns = _likely_student_columns(layout)
    else:
        wanted = id_column.strip().lower()
        columns = [column for column, header in enumerate(headers) if header.lower() == wanted]
    if not columns:
        choices = ", ".join(header for header in headers if header)
        raise LevtoolError(
            f"{layout.grid.title}: no column holds the students' ids. Name it with `id_column`: {choices}."
        )
    name_parts = [column for column in columns if _PART_OF_A_NAME.search(headers[column])]
    if columns[0] in name_parts:
        return name_parts
    return columns[:1]


def _likely_student_columns(layout: _Layout) -> list[int]:
    """The likeliest first, and those that name nobody last."""
    columns = id_columns(layout.headers, layout.answers)
    if layout.email_column is not None:
        sure = [column for column in columns if _surely_heads_ids(layout.headers[column])]
        columns = list(dict.fromkeys([*sure, layout.email_column, *columns]))
    if numbers_responses(layout.grid, layout.header_row, layout.rows):
        columns = [column for column in columns if column != 0 and not _names_nobody(layout, column)]
    others = [column for column in range(len(layout.headers)) if column not in layout.answers]
    if others == [0]:
        columns.append(0)  # whatever its header, since nothing else can name the students
    return sorted(columns, key=lambda column: _names_nobody(layout, column))


def _surely_heads_ids(header: str) -> bool:
    return any(re.search(pattern, plain(header).lower()) for pattern in _SURE_ID_HEADERS)


def _names_nobody(layout: _Layout, column: int) -> bool:
    return all(layout.grid.text(row, column).lower() in ("", "anonymous") for row in layout.rows)


def _note_on_columns(layout: _Layout, student_columns: Sequence[int]) -> str:
    """Where the ids are from, and each answer whose header is more than its name and its unit."""
    phrases = [f'Ids are from "{layout.headers[student_columns[0]]}"']
    for column, answer in layout.answers.items():
        name, header = answer.key.removesuffix("."), layout.headers[column]
        if header in (name, f"{name} ({answer.unit})"):
            continue
        phrase = f'{name} from "{header}"'
        if answer.unit:
            phrase += f" in {answer.unit}"
        phrases.append(phrase)
    return f"{listing(phrases, len(phrases))}."


def _submissions(
    layout: _Layout, student_columns: Sequence[int], several_sheets: bool
) -> Iterator[Submission]:
    grid = layout.grid
    for turn, row in enumerate(rows_in_order(grid, layout.rows)):
        student = " ".join(grid.text(row, column).removeprefix("'") for column in student_columns).strip()
        # Qualtrics puts a row of {"ImportId": ...} under the headers.
        is_header = grid.rows[row] == grid.rows[layout.header_row] or student.startswith('{"ImportId"')
        if is_header:
            continue
        email = _email(layout, row)
        student = student or email or ""
        entries = _entries(layout, row)
        if not student and not any(entry.text for entry in entries.values()):
            continue
        source = f"row {row + 1}"
        if several_sheets:
            source = f'sheet "{grid.sheet}", {source}'
        yield Submission(
            student or f"(no id, {source})",
            source,
            _with_decimal_mark(grid, entries),
            _fault_of_row(layout, row),
            anonymous=not student,
            stray=_stray_answer(layout, row),
            email=email,
            turn=turn,
        )


def _email(layout: _Layout, row: int) -> str | None:
    if layout.email_column is None:
        return None
    text = layout.grid.text(row, layout.email_column)
    return text if is_email(text) else None


def _entries(layout: _Layout, row: int) -> dict[str, Entry]:
    """A row's answers, each in the unit that the student typed, or else in that of its header."""
    entries: dict[str, Entry] = {}
    for column, (key, unit) in layout.answers.items():
        typed_unit = ""
        if key in layout.unit_columns:
            typed_unit = layout.grid.text(row, layout.unit_columns[key])
        add_entry(entries, key, entry_at(layout.grid, row, column, typed_unit or unit))
    return entries


def _fault_of_row(layout: _Layout, row: int) -> str | None:
    """In a text file, a decimal comma without quotes pushes the cells after it along."""
    if layout.grid.delimiter and len(layout.grid.shapes[row]) > len(layout.headers):
        return "The row has more cells than the header, so its answers may be in the wrong columns."
    return None


def _stray_answer(layout: _Layout, row: int) -> str | None:
    for column in layout.unnamed_columns:
        if layout.grid.text(row, column):
            return f'the column "{layout.headers[column]}"'
    return None


def _with_decimal_mark(grid: Grid, entries: dict[str, Entry]) -> dict[str, Entry]:
    """The entries, with the decimal mark that settles one such as 1,234."""
    decimal = _students_decimal_mark(grid, entries)
    return {
        key: replace(entry, decimal=decimal if "," in entry.text else None) for key, entry in entries.items()
    }


def _students_decimal_mark(grid: Grid, entries: dict[str, Entry]) -> str | None:
    """The mark that a student's own numbers prove.

    Other students' numbers count only in a file that was saved with semicolons and decimal commas throughout.
    """
    marks = set()
    for entry in entries.values():
        number = re.match(NUMBER, plain(entry.text))
        if number:
            marks.add(decimal_mark(number[0]))
    marks.discard(None)
    if len(marks) == 1:
        return marks.pop()
    if grid.delimiter == ";" and grid.decimal_marks == {","}:
        return ","
    return None
