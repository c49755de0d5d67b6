"""Marks, answer keys and worked examples as JSON."""

from dataclasses import asdict

from levtool.homework.example import Example
from levtool.homework.gradebook import Gradebook
from levtool.homework.homework import Assignment
from levtool.homework.marking import Marking
from levtool.units.unit import unit_text
from levtool.writers.records import Record, pick


def marking_record(marking: Marking) -> Record:
    return pick(marking, "id", "score", "max_score", "pending", "adjusted", "comment", "notes") | {
        "answers": [dict(vars(each)) for each in marking.answers]
    }


def gradebook_record(book: Gradebook) -> Record:
    return pick(book, "review", "notes") | {
        "students": list(map(marking_record, book.students)),
        "slips": [{"slip": slip, "name": name, "count": count} for slip, name, count in book.slips()],
        "parts": [{"name": name, "max_score": marks, "mean": mean} for name, marks, mean, _ in book.parts()],
    }


def assignment_record(assignment: Assignment) -> Record:
    units = {each.name: unit_text(each.unit) for each in assignment.students[0].key.questions}
    students = [pick(each, "id", "values", "answers") for each in assignment.students]
    return {"units": units, "students": students, "notes": assignment.notes}


def example_record(example: Example) -> Record:
    return pick(example, "name", "title", "source", "notes") | {"answers": list(map(asdict, example.answers))}


def gradescope_record(marking: Marking) -> Record:
    tests = [
        {
            "name": each.name,
            "score": each.score,
            "max_score": each.max_score,
            "output": each.feedback,
            "visibility": "visible" if marking.hints else "after_published",
        }
        for each in marking.answers
    ]
    unread = "Some answers could not be read. Correct them and hand in again, or tell your instructor."
    lines = [note for note in marking.notes if note.startswith("Warning:")]
    if marking.pending:
        lines.insert(0, unread)
    return {"output": "\n".join(lines), "tests": tests}
