"""A problem's answer key: what is asked, and what each valid method and each slip gives for it."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from levtool.curves import X_TOLERANCE, Array
from levtool.curves.stream import Stream
from levtool.curves.table import RATE
from levtool.errors import LevtoolError
from levtool.homework.methods import Methods, crossings, methods_for
from levtool.homework.scheme import TOTAL, Scheme
from levtool.homework.slips import SLIPS, Work, unit_factors
from levtool.homework.spans import GRAPH_READING, Span, Tolerance, by_state
from levtool.reactors.basis import basis_of
from levtool.reactors.problem import Problem
from levtool.reactors.series import solve, solve_stage
from levtool.reactors.sized import SizedStage
from levtool.reactors.sources import TableSource
from levtool.units.quantity import Quantity
from levtool.units.unit import Unit


@dataclass(frozen=True)
class Question:
    key: str  # V1, X1 or total
    name: str  # as it is shown: W1 for a bed, t1 for a batch
    stage: int | None  # counted from 0
    marks: float
    expected: float
    unit: Unit | None

    @property
    def conversion(self) -> bool:
        return self.key[0] == "X"


@dataclass(frozen=True)
class Mistake:
    slip: str
    what: str
    span: Span


class Key:
    """`known` lets the variants of one problem share their arithmetic."""

    def __init__(self, problem: Problem, scheme: Scheme, known: dict[object, Methods] | None = None) -> None:
        if not problem.stages:
            raise LevtoolError(
                "there are no stages to mark. Name them after the file, such as cstr:0.4 pfr:0.7."
            )
        self.problem, self.scheme = problem, scheme
        basis, own = basis_of(problem), scheme.demanded or problem.method
        self.methods = methods_for(basis.curve, (problem.method, own), {} if known is None else known)
        self.basis = basis = replace(
            basis, source=TableSource(replace(basis.curve, rows=self.methods.curves[0].rows))
        )
        self.stages = solve(basis, basis.source.with_method(own), problem.stages, problem.x_in)
        self.allowed = [not scheme.demanded or each.meets(scheme.demanded) for each in self.methods.all]
        self.valid = lru_cache(maxsize=None)(self._valid)
        self.mistakes = lru_cache(maxsize=None)(self._mistakes)
        self._chain = lru_cache(maxsize=1)(self._solve_chain)
        unknowns = {f"{'X' if stage.by_size else 'V'}{k}": 1.0 for k, stage in enumerate(self.stages, 1)}
        self.questions = in_order(
            [self.question(key, marks) for key, marks in (scheme.marks or unknowns).items()]
        )

    def question(self, key: str, marks: float = 1.0) -> Question:
        if key == TOTAL:
            return Question(key, key, None, marks, sum(stage.size for stage in self.stages), self.basis.unit)
        k = int(key[1:]) - 1
        if not 0 <= k < len(self.stages):
            raise LevtoolError(
                f"there is no {key}: the problem has {len(self.stages)} stage(s), counted from 1."
            )
        if key[0] == "X":
            return Question(key, key, k, marks, self.stages[k].x_out, None)
        return Question(
            key, f"{self.basis.measure.symbol}{k + 1}", k, marks, self.stages[k].size, self.basis.unit
        )

    def is_given(self, question: Question) -> bool:
        """Whether the problem itself states this."""
        if question.stage is None:
            return False
        stage = self.stages[question.stage]
        if question.conversion:
            return not stage.by_size and stage.place == stage.asked.n - 1
        return stage.by_size

    def tolerance(self, question: Question) -> Tolerance:
        return Tolerance(self.scheme.tolerance, question.conversion)

    def warnings(self) -> Iterator[str]:
        """What an instructor should know about the problem."""
        for question in self.questions:
            for span in self.valid(question, None)[-1:]:
                best, low, high = span.values[0], min(span.values), max(span.values)
                if max(high - best, best - low) > GRAPH_READING * best:
                    yield (
                        f"The valid methods differ from the best estimate of {question.name} by up to "
                        f"{100 * max(high - best, best - low) / best:.0f}%. "
                        "Add rows to the table, or demand a rule."
                    )

    def blind_spots(self) -> Iterator[tuple[str, str]]:
        """Each answer and slip for which the slip's result would be marked right."""
        for question in self.questions:
            tolerance = self.tolerance(question)
            for mistake in self.mistakes(question, None):
                right = self.valid(question, None)
                if any(tolerance.accepts(mistake.span.values[0], span, span.values[0]) for span in right):
                    yield question.name, mistake.slip

    def work(self, k: int, inlet: float | None) -> Work:
        stage, basis = self.stages[k], self.basis
        per_unit = Quantity(1, basis.table_unit).to(basis.unit)
        feed = basis.curve.scale / per_unit if self.problem.table.quantity == RATE else None
        others = [(n, each.x_in, each.x_out) for n, each in enumerate(self.stages, 1) if each is not stage]
        a, b = stage.x_in if inlet is None else inlet, None if stage.by_size else stage.x_out
        return Work(self.methods, basis.curve.scale, feed, stage.model, a, b, others[max(k - 10, 0) : k + 10])

    def _valid(self, question: Question, inlet: float | None) -> list[Span]:
        """The right answers; or those that follow from the student's own `inlet`."""
        if question.stage is None:
            return Span.of(sum((sizes for sizes, _, _ in self._chain()), np.zeros(1)))
        stage = self.stages[question.stage]
        if self.is_given(question):
            spans = Span.of(np.full(len(self.allowed), question.expected))
        else:
            sizes, outlets, _ = (
                self._chain()[question.stage] if inlet is None else self._solve(question.stage, inlet)
            )
            spans = by_state(outlets) if question.conversion else Span.of(sizes)
        if not question.conversion and (count := stage.asked.parallel) > 1:
            remark = f"That is one of the {count} equal units."
            spans = [
                *(Span(tuple(v / count for v in span.values), span.methods, remark) for span in spans),
                *spans,
            ]
        return spans

    def _mistakes(self, question: Question, inlet: float | None) -> list[Mistake]:
        if (
            question.stage is not None
            and not self.is_given(question)
            and _is_single(self.stages[question.stage])
        ):
            return list(self._redone(question.stage, inlet))
        right = [] if question.conversion else self.valid(question, inlet)
        mistakes = [
            Mistake("unit_factor", what, replace(span, values=tuple(factor * value for value in span.values)))
            for what, factor in unit_factors()
            for span in right
        ]
        return mistakes if question.stage is not None else [*self._in_total(), *mistakes]

    def _redone(self, k: int, inlet: float | None) -> Iterator[Mistake]:
        work = self.work(k, inlet)
        for name, slip in SLIPS.items():
            for redone in slip.redo(work):
                if work.b is None:
                    spans = by_state(crossings(redone.outlets, redone.sizes, self.stages[k].size))
                else:
                    spans = Span.of(redone.sizes[:, 0])
                yield from (Mistake(name, redone.what, span) for span in spans)

    def _in_total(self) -> Iterator[Mistake]:
        """The total with a slip in one stage, or with the same slip in every stage that allows it."""
        sizes = [each for each, _, _ in self._chain()]
        total = np.sum(sizes, axis=0)
        for name, slip in list(SLIPS.items())[:-2]:
            changes = []
            for k, stage in enumerate(self.stages[:20]):
                redone = (
                    list(slip.redo(self.work(k, None))) if _is_single(stage) and not stage.by_size else []
                )
                for each in redone:
                    spans = Span.of(total + each.sizes[:, 0] - sizes[k])
                    yield from (Mistake(name, f"{each.what}, in stage {k + 1}", span) for span in spans)
                changes += [each.sizes[:, 0] - sizes[k] for each in redone if len(redone) == 1]
            if len(changes) > 1:
                yield from (
                    Mistake(name, f"{slip.title}, throughout", span) for span in Span.of(total + sum(changes))
                )

    def _solve_chain(self) -> list[tuple[Array, list[Array], Array]]:
        """Each stage by each method, carrying on from that method's own outlet."""
        chain = []
        starts: list[Array] = []
        inlets = np.full(len(self.allowed), self.problem.x_in)
        for k, stage in enumerate(self.stages):
            # Equal tanks that share a target are solved together, from the inlet of the first.
            inlets = starts[-1] if stage.place and not stage.by_size else inlets
            starts.append(inlets)
            solved = {a: self._solve(k, a) for a in set(inlets[~np.isnan(inlets)].tolist())}
            mine = [solved.get(a) for a in inlets.tolist()]
            sizes = np.array([each[0][m] if each else np.nan for m, each in enumerate(mine)])
            outlets = [each[1][m] if each else np.empty(0) for m, each in enumerate(mine)]
            inlets = np.array([each[2][m] if each else np.nan for m, each in enumerate(mine)])
            chain.append((sizes, outlets, inlets))
        return chain

    def _solve(self, k: int, a: float) -> tuple[Array, list[Array], Array]:
        """For each method: the stage's size, all its outlets, and the one to carry on from."""
        stage, count = self.stages[k], len(self.allowed)
        if not _is_single(stage):
            sizes, ends = (
                self.methods.each_curve(values) for values in zip(*self._by_curve(stage, a), strict=True)
            )
            return sizes, [np.array([x])[: int(x == x)] for x in ends], ends
        work = self.work(k, a)
        if work.b is not None:
            return work.sizes()[:, 0], [np.array([work.b])] * count, np.full(count, work.b)
        b, sizes = work.outlets(), work.sizes()
        outlets = crossings(b, sizes, stage.size)
        washout = [a] if (seed := self.basis.curve.x_onset) is not None and a < seed + X_TOLERANCE else []
        finished = sizes[:, -1] < stage.size
        outlets = [
            np.array([*washout, *found, *[b[-1]] * int(done)])
            for found, done in zip(outlets, finished, strict=True)
        ]
        outlets = outlets if stage.model.back_mixed else [found[:1] for found in outlets]
        ends = np.array(
            [found[0 if stage.asked.state == "low" else -1] if len(found) else np.nan for found in outlets]
        )
        return np.full(count, stage.size), outlets, ends

    def _by_curve(self, stage: SizedStage, a: float) -> Iterator[tuple[float, float]]:
        """On each interpolation, the size and outlet of one of several equal tanks, or of branches."""
        for curve in self.methods.curves:
            result = np.nan, np.nan
            with suppress(LevtoolError):
                solved = solve_stage(
                    self.basis,
                    TableSource(replace(curve, scale=self.basis.curve.scale)),
                    stage.asked,
                    Stream(a),
                )
                result = solved[stage.place].size, solved[stage.place].x_out
            yield result


def _is_single(stage: SizedStage) -> bool:
    """Whether the stage is one reactor that can be worked out by itself."""
    return not stage.branches and (stage.by_size or stage.asked.n == 1)


def in_order(questions: Sequence[Question]) -> list[Question]:
    return sorted(questions, key=lambda each: (each.stage is None, each.stage, each.conversion))
