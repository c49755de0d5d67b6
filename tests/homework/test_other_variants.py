"""Answers that fit another student's numbers. The classes are synthetic."""

import numpy as np

import levtool

VARIED = "class/varied.toml"


def right_answers(count):
    students = levtool.assign(VARIED, [f"student-{k:03}" for k in range(count)]).students
    return [each.id for each in students], np.array([list(each.answers.values()) for each in students])


def listed(ids, answers, figures):
    columns = {f"V{k + 1}": [f"{each:.{figures}g}" for each in answers[:, k]] for k in range(2)}
    book = levtool.grade(VARIED, {"Student": ids, **columns})
    return [line for line in book.review if "fits the variant" in line]


def test_both_students_are_named(run):
    ids, answers = right_answers(12)
    answers[0] = answers[5]
    (line,) = listed(ids, answers, 3)
    assert line.startswith("student-000")
    assert "the variant of student-005, and not their own" in line


def test_it_is_rare_by_chance(run):
    ids, answers = right_answers(150)
    answers *= np.random.default_rng(0).uniform(0.6, 1.4, answers.shape)
    assert len(listed(ids, answers, 4)) <= 1  # of a class in which nearly everyone is wrong
