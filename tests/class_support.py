"""What the tests of a whole class share."""

import csv

from engines import Workbook

PROBLEM, VARIED = "class/homework.toml", "class/varied.toml"
RIGHT = "V1 = 0.82\nV2 = 1.61\n"


def scores(book):
    return {student.id: student.score for student in book.students}


def finals(book):
    return {each.id: None if each.pending else each.score for each in book.students}


def rows_of(path):
    with open(path, encoding="utf-8", newline="") as file:
        return list(csv.reader(file))


def fill_in(sheet, answers, **edits):
    book = Workbook(sheet)
    for label, value in (answers | edits).items():
        book.labelled(label, "Answers").offset(0, 1).value = value
    book.book.save(sheet)
