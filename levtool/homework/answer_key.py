"""A problem's answer key: what is asked, and what each valid method and each slip gives for it."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from levtool.errors import LevtoolError
from levtool.homework.rounding import Rounded
from levtool.homework.scheme import TOTAL, Scheme
from levtool.homework.shared import SharedCurves
from levtool.homework.slips import SLIPS, unit_factors
from levtool.homework.solutions import Solutions, is_one_reactor
from levtool.homework.spans import GRAPH_READING, Span, Tolerance, by_state
from levtool.reactors.problem import Problem
from levtool.reactors.sized import SizedStage
from levtool.units.numbers import counted
from levtool.units.unit import Unit

_MOST_STAGES = 20  # in which a slip is looked for, to explain a total


@dataclass(frozen=True)
class Question:
    standard_name: str  # V1, X1 or total
    name: str  # as it is shown: W1 for a bed, t1 for a batch
    stage_index: int | None  # counted from 0; None for the total
    marks: float
    expected: float
    unit: Unit | None

    @property
    def is_conversion(self) -> bool:
        return self.standard_name.startswith("X")


@dataclass(frozen=True)
class Mistake:
    """One way to make a slip: `what` was done, and the answer that it gives by each method.

    For a total, `stages` are those in which it is made, counted from 0.
    """

    slip: str
    what: str
    span: Span
    stages: frozenset[int] = frozenset()


class AnswerKey:
    """Answers are worked out when first asked for, so a class that is right costs no slips.

    Where a method takes `x_in`, it is the student's own inlet to that stage; None is the right one.
    """

    def __init__(self, problem: Problem, scheme: Scheme, shared: SharedCurves | None = None) -> None:
        if not problem.stages:
            raise LevtoolError(
                "there are no stages to mark. Name them after the file, such as cstr:0.4 pfr:0.7."
            )
        self.problem = problem
        self.scheme = scheme
        self.solutions = Solutions(problem, scheme.demanded or problem.method, shared or SharedCurves())
        self.basis = self.solutions.basis
        self.stages = self.solutions.stages
        self.methods = self.solutions.methods
        marks = scheme.marks or dict.fromkeys(self._unknowns(), 1.0)
        self.questions = in_order(self.question(name, each) for name, each in marks.items())
        self._right_answers: dict[tuple[str, float | None], list[Span]] = {}
        self._mistakes: dict[tuple[str, float | None], list[Mistake]] = {}

    def question(self, standard_name: str, marks: float = 1.0) -> Question:
        if standard_name == TOTAL:
            total = sum(stage.size for stage in self.stages)
            return Question(TOTAL, TOTAL, None, marks, total, self.basis.unit)
        number = int(standard_name[1:])
        if not 1 <= number <= len(self.stages):
            raise LevtoolError(
                f"there is no {standard_name}: the problem has {counted(len(self.stages), 'stage')}, "
                "counted from 1."
            )
        stage = self.stages[number - 1]
        if standard_name.startswith("X"):
            return Question(standard_name, standard_name, number - 1, marks, stage.x_out, None)
        name = f"{self.basis.measure.symbol}{number}"
        return Question(standard_name, name, number - 1, marks, stage.size, self.basis.unit)

    def is_given(self, question: Question) -> bool:
        """Whether the problem itself states this."""
        if question.stage_index is None:
            return False
        stage = self.stages[question.stage_index]
        if question.is_conversion:
            return not stage.by_size and stage.place == stage.asked.n - 1
        return stage.by_size

    def tolerance(self, question: Question) -> Tolerance:
        return Tolerance(self.scheme.tolerance, question.is_conversion)

    def right_answers(self, question: Question, x_in: float | None = None) -> list[Span]:
        """A span for each answer that is right, such as each of several steady states."""
        asked = question.standard_name, x_in
        if asked not in self._right_answers:
            self._right_answers[asked] = self._find_right_answers(question, x_in)
        return self._right_answers[asked]

    def fits(self, question: Question, number: Rounded, span: Span, best: float) -> bool:
        """Whether the number is one that the span's methods could give.

        A reading off the graph may lie anywhere between the curves, so each rule spans all of them. So do
        the methods that are close to the `best` estimate, whatever their rule.
        """
        by_rule = defaultdict(list)
        for value, place in zip(span.values, span.methods, strict=True):
            method = self.methods[place]
            by_rule[method.rule, method.points].append(value)
        close = [value for value in span.values if abs(value - best) <= GRAPH_READING * best]
        tolerance = self.tolerance(question)
        return any(tolerance.accepts(number, values) for values in (close, *by_rule.values()))

    def is_right(self, question: Question, number: Rounded) -> bool:
        """Whether the number is right by any valid method."""
        return any(self.fits(question, number, span, span.best) for span in self.right_answers(question))

    def mistakes(self, question: Question, x_in: float | None = None) -> list[Mistake]:
        asked = question.standard_name, x_in
        if asked not in self._mistakes:
            self._mistakes[asked] = self._find_mistakes(question, x_in)
        return self._mistakes[asked]

    def warnings(self) -> dict[str, str]:
        """For each answer on which the valid methods disagree, a line for the instructor."""
        warnings = {}
        for question in self.questions:
            spans = self.right_answers(question)
            if not spans:
                continue
            best = spans[-1].best
            widest = max(abs(value - best) for value in spans[-1].values)
            if widest > GRAPH_READING * best:
                remedy = "Add rows to the table, or demand a rule."
                if self.methods[0].on_law:
                    remedy = 'To demand the exact area, put rule = "auto" in [marking].'
                warnings[question.name] = (
                    f"The valid methods differ from the best estimate of {question.name} by up to "
                    f"{100 * widest / best:.0f}%. {remedy}"
                )
        return warnings

    def blind_spots(self) -> Iterator[tuple[str, str]]:
        """Each answer and slip for which the slip's result would be marked right."""
        for question in self.questions:
            for mistake in self.mistakes(question):
                if SLIPS[mistake.slip].is_approximation:
                    continue
                value = mistake.span.best
                if self.is_right(question, Rounded(value, value, value)):
                    yield question.name, mistake.slip

    def _unknowns(self) -> Iterator[str]:
        for number, stage in enumerate(self.stages, 1):
            yield f"X{number}" if stage.by_size else f"V{number}"

    def _find_right_answers(self, question: Question, x_in: float | None) -> list[Span]:
        index = question.stage_index
        if index is None:
            return Span.of(self.solutions.totals())
        if self.is_given(question):
            spans = Span.of(np.full(len(self.methods), question.expected))
        elif question.is_conversion:
            spans = by_state([np.array(each.outlets) for each in self.solutions.of_stage(index, x_in)])
        else:
            spans = Span.of(self.solutions.sizes(index, x_in))
        count = self.stages[index].asked.parallel
        if question.is_conversion or count == 1:
            return spans
        remark = f"That is one of the {count} equal units."
        return [*(span.times(1 / count, remark) for span in spans), *spans]

    def _find_mistakes(self, question: Question, x_in: float | None) -> list[Mistake]:
        index = question.stage_index
        if index is None:
            return [*self._slips_in_total(), *self._slips_of_units(question, x_in)]
        if is_one_reactor(self.stages[index]) and not self.is_given(question):
            return list(self._slips_in_stage(index, x_in))
        if question.is_conversion:
            return []
        return list(self._slips_of_units(question, x_in))

    def _slips_of_units(self, question: Question, x_in: float | None) -> Iterator[Mistake]:
        for what, factor in unit_factors():
            for span in self.right_answers(question, x_in):
                yield Mistake("unit_factor", what, span.times(factor))

    def _slips_in_stage(self, index: int, x_in: float | None) -> Iterator[Mistake]:
        stage = self.stages[index]
        right = self.solutions.calculation(index, x_in)
        for name, slip in SLIPS.items():
            for what, wrong in slip.redo(right):
                spans = by_state(wrong.rough_outlets(stage.size)) if stage.by_size else Span.of(wrong.sizes())
                for span in spans:
                    yield Mistake(name, what, span)

    def _slips_in_total(self) -> Iterator[Mistake]:
        """The total with a slip in one stage, or with the same slip in every stage that allows it."""
        totals = self.solutions.totals()
        calculations = {
            index: self.solutions.calculation(index)
            for index, stage in enumerate(self.stages[:_MOST_STAGES])
            if is_one_reactor(stage) and not stage.by_size
        }
        for name, slip in SLIPS.items():
            if name == "unit_factor":
                continue  # it is tried on the total as a whole
            changes_throughout = {}
            for index, right in calculations.items():
                ways = list(slip.redo(right))
                for what, wrong in ways:
                    change = wrong.sizes() - self.solutions.sizes(index)
                    for span in Span.of(totals + change):
                        yield Mistake(name, f"{what}, in stage {index + 1}", span, frozenset([index]))
                    if len(ways) == 1:
                        changes_throughout[index] = change
            if len(changes_throughout) > 1:
                for span in Span.of(totals + sum(changes_throughout.values())):
                    yield Mistake(name, f"{slip.title}, throughout", span, frozenset(changes_throughout))


def size_and_outlet(stage: SizedStage, question: Question, given: float) -> tuple[float, float]:
    """The stage as an answer has it: one of the two is the student's, and the other the problem's."""
    if question.is_conversion:
        return stage.size, given
    return given, stage.x_out


def in_order(questions: Iterable[Question]) -> list[Question]:
    """Stage by stage, a size before a conversion, and the total last."""
    return sorted(
        questions, key=lambda each: (each.stage_index is None, each.stage_index, each.is_conversion)
    )
