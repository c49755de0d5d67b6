"""A student's printable handout, and the instructor's worked solution to it.

Neither has a plot: drawing one takes far longer than all the rest of a page, and a class has hundreds.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from levtool.homework.answer_key import AnswerKey
from levtool.homework.homework import Homework, Variant
from levtool.homework.parts import PartKey, compression
from levtool.reactors.design import Design
from levtool.reactors.details import detailed
from levtool.reactors.series import with_other_states
from levtool.units.numbers import conversion_text, figures
from levtool.units.quantity import with_unit
from levtool.units.unit import unit_text
from levtool.writers.html import html_page
from levtool.writers.pages import Facts, Heading, Notes, Part, Table, Verbatim
from levtool.writers.pages.given_rates import rate_tables, without_a_table
from levtool.writers.pages.law_statement import constants_at_outlets
from levtool.writers.pages.statement import given_to_all, given_to_one, marks_text
from levtool.writers.pages.steps import steps
from levtool.writers.pages.tables import numbers

_MOST_ROWS = 60  # of a rate table on paper
_UNTITLED = "Reactor sizing"


def handout_page(variant: Variant, homework: Homework) -> bytes:
    """The text, the student's own numbers, the rates and what to hand in. It holds no answer."""
    return html_page(homework.title or _UNTITLED, _handout(variant, homework))


def solution_page(variant: Variant, homework: Homework) -> bytes:
    """The answers to one student's numbers, and the working of each part."""
    return html_page(f"{homework.title or _UNTITLED}: solution", _solution(variant))


def _handout(variant: Variant, homework: Homework) -> Iterator[Part]:
    parts = variant.key.parts
    shared = given_to_all(parts)
    yield from paragraphs(homework.text)
    yield stated_facts({"Student": variant.id, **shared})
    for part in parts:
        if part.name is not None:
            yield from _statement(part, shared)
    yield Heading("Rates")
    yield from rates_given(parts)
    yield Heading("What to hand in")
    yield (
        "Fill in your answer sheet, or write a text file with a line for each answer: "
        "its name, an equals sign, the value and its unit. Give at least three figures. "
        "Name a text file for your id, as it stands above."
    )
    rows = []
    for part in parts:
        for question in part.questions:
            unit = unit_text(question.unit) or ""
            rows.append([Verbatim(question.name), question.wording, unit, f"{question.marks:g}"])
    yield Table(
        ["Name", "What is asked", "Unit", "Marks"], rows, "lllr", ["All", "", "", _all_marks(variant)]
    )


def rates_given(parts: Sequence[PartKey]) -> Iterator[Part]:
    if sentence := without_a_table(parts):
        yield sentence
    for rates in rate_tables(parts):
        if rates.users:
            yield Heading(Verbatim(rates.users), minor=True)
        if rates.remark:
            yield rates.remark
        yield from (each for each in numbers(rates.columns, _MOST_ROWS) if isinstance(each, Table))
        if len(next(iter(rates.columns.values()))) > _MOST_ROWS:
            yield "These are some of the rows. Your answer sheet has them all."


def _solution(variant: Variant) -> Iterator[Part]:
    parts = variant.key.parts
    shared = given_to_all(parts)
    yield stated_facts({"Student": variant.id, **shared})
    rows = []
    for part in parts:
        for question in part.questions:
            answer = _answer(question.expected, unit_text(question.unit))
            rows.append([Verbatim(question.name), question.wording, answer, f"{question.marks:g}"])
    yield Table(
        ["Name", "What is asked", "Answer", "Marks"], rows, "llrr", ["All", "", "", _all_marks(variant)]
    )
    for part in parts:
        if part.name is None:
            yield Heading("Working")
        else:
            yield from _statement(part, shared)
        if part.key is None:
            yield from _comparison(part)
        else:
            design = design_of_key(part.key)
            yield Facts({"Method": design.basis.method_text(design.problem.method)})
            yield from constants_at_outlets(part.key)
            yield from steps(design)
            yield from _details(part, design)
    yield Notes([*variant.key.notes, *variant.key.warnings().values()])


def _statement(part: PartKey, shared: Mapping[str, str | float]) -> Iterator[Part]:
    marks = sum(question.marks for question in part.questions)
    yield Heading(Verbatim(f"Part ({part.name}), {marks_text(marks)}"))
    yield from paragraphs(part.text)
    if part.key:
        yield stated_facts(given_to_one(part, shared))
    elif not part.text:
        yield Verbatim(f"{part.questions[0].wording}.")


def design_of_key(key: AnswerKey) -> Design:
    """The key's own stages as a design. It has no intervals, which are slow and no part of the working."""
    problem = replace(key.problem, method=key.scheme.demanded or key.problem.method)
    stages = [detailed(key.basis, with_other_states(stage), problem.table.exact) for stage in key.stages]
    return Design(
        stages=tuple(stages),
        total=sum(stage.size for stage in stages),
        total_low=math.nan,
        total_high=math.nan,
        notes=(),
        problem=problem,
        basis=key.basis,
        uncertainty=key.basis.source.uncertainty(),
        next_x=None,
        by_hand={},
    )


def _details(part: PartKey, design: Design) -> Iterator[Part]:
    """How each space time and concentration that is asked for follows from its stage."""
    for question in part.questions:
        answer = _answer(question.expected, unit_text(question.unit))
        if question.symbol == "tau":
            yield f"{question.wording}: its volume over the feed's flow, V/v0 = {answer}."
        elif question.symbol == "CA":
            assert part.key is not None
            assert question.source is not None
            factors = "/(1 + eps X)" if design.basis.epsilon else ""
            if compression(part.key, question.stage_index or 0, question.source.expected) != 1:
                factors += " (P/P0)(T_0/T)"
            yield f"{question.wording}: C_A0 (1 - X){factors} = {answer}."


def _comparison(choice: PartKey) -> Iterator[Part]:
    rows = []
    for name, total in choice.totals.items():
        rows.append([Verbatim(name), with_unit(total.value, unit_text(total.unit))])
    yield Table(["Part", "Total"], rows, "lr")
    yield Verbatim(f"The smallest is ({choice.questions[0].expected}).")


def _answer(expected: float | str, unit: str | None) -> str:
    if isinstance(expected, str):
        return Verbatim(expected)
    return with_unit(expected, unit)


def _all_marks(variant: Variant) -> str:
    return figures(sum(question.marks for question in variant.key.questions))


def stated_facts(lines: Mapping[str, str | float]) -> Facts:
    """The only number among what is given is a conversion."""
    return Facts(
        {label: value if isinstance(value, str) else conversion_text(value) for label, value in lines.items()}
    )


def paragraphs(text: str | None) -> list[Part]:
    return [Verbatim(each.strip()) for each in (text or "").split("\n\n") if each.strip()]
