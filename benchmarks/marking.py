"""How fairly answers are marked, on synthetic problems: python benchmarks/marking.py.

Each problem is a tank and a tube in series, in either order, on a table printed to three figures.
The students' answers are worked out here, with numpy and scipy alone.
"""

import sys
from collections import defaultdict
from dataclasses import dataclass, replace

import numpy as np
from scipy.integrate import simpson, trapezoid

import levtool
from levtool.homework.answers import Entry
from levtool.homework.marking import mark

from laws import random_tables

PROBLEMS, SEED = 210, 15
GUESSES = 10  # for each answer
MOST_BLAMED, LEAST_NAMED = 0.10, 0.95
# Slips whose results are closer together than this cannot be told apart from a rounded number.
DISTINCT = 0.10


@dataclass(frozen=True)
class Student:
    """Someone who interpolates along straight lines, in the rate or in its reciprocal, and has one rule."""

    x: np.ndarray
    rates: np.ndarray
    feed: float
    interpolates_rate: bool
    simpson_points: int | None  # None for trapezoids on the rows
    inverts: bool = True

    def height(self, x):
        if self.interpolates_rate:
            rate = np.interp(x, self.x, self.rates)
        else:
            rate = 1 / np.interp(x, self.x, 1 / self.rates)
        if self.inverts:
            return self.feed / rate
        return self.feed * rate

    def cstr(self, x_in, x_out):
        return self.height(x_out) * (x_out - x_in)

    def pfr(self, x_in, x_out):
        if self.simpson_points:
            x = np.linspace(x_in, x_out, self.simpson_points)
            return simpson(self.height(x), x=x)
        x = np.array([x_in, *self.x[(self.x > x_in) & (self.x < x_out)], x_out])
        return trapezoid(self.height(x), x=x)

    def size(self, kind, x_in, x_out):
        return getattr(self, kind)(x_in, x_out)

    def slips(self, kind, x_in, x_out, other_interval):
        """What each slip that is possible in this stage gives."""
        right = self.size(kind, x_in, x_out)
        sizes = {
            "wrong_interval": self.size(kind, *other_interval),
            "no_width": self.height(x_out),
            "no_feed": right / self.feed,
            "not_inverted": replace(self, inverts=False).size(kind, x_in, x_out),
            "unit_factor": right * 60,
        }
        if x_in > 0:
            sizes["from_zero"] = self.size(kind, 0, x_out)
            sizes["stage_feed"] = right * (1 - x_in)
        if kind == "cstr":
            sizes["inlet_rate"] = self.height(x_in) * (x_out - x_in)
            sizes["cstr_as_pfr"] = self.pfr(x_in, x_out)
            return sizes
        sizes["pfr_as_cstr"] = self.cstr(x_in, x_out)
        sizes["one_trapezoid"] = (self.height(x_in) + self.height(x_out)) / 2 * (x_out - x_in)
        if self.simpson_points:
            sizes["simpson_step"] = right * (self.simpson_points - 1)
        last_row = self.x[self.x <= x_out][-1]
        if x_in < last_row < x_out:
            sizes["whole_rows"] = self.pfr(x_in, last_row)
        return sizes


def rounded(value, figures):
    return f"{value:.{figures}g}"


def problems(count, seed):
    """Each problem's key, a student who works it, and its stages as (kind, inlet, outlet)."""
    for rate, x, _, rng in random_tables(count, (6, 9), seed):
        x = np.round(x, 2)
        rates = np.array([float(rounded(each, 3)) for each in rate(x)])
        feed = round(rng.uniform(2, 9), 2)
        middle, end = round(rng.uniform(0.15, 0.4), 2), round(rng.uniform(0.5, 0.7), 2)
        first, second = rng.permutation(["cstr", "pfr"])
        table = {"X": x, "-rA (mol/L/s)": rates}
        key = levtool.check(table, f"{first}:{middle} {second}:{end}", answers={}, fa0=f"{feed} mol/s").key
        student = Student(x, rates, feed, rng.random() < 0.5, rng.choice([None, 3, 5]))
        yield key, student, [(first, 0, middle), (second, middle, end)], rng


def marked(key, name, value, figures):
    answers = mark(key, {name: Entry(rounded(value, figures))}, extras=True).answers
    return next(answer for answer in answers if answer.name == name)


def questions(student, stages):
    """Each answer's name, its right value, and (slip, value) for each slip that it may hold."""
    sizes = [student.size(*stage) for stage in stages]
    slips_in_total = []
    for index, stage in enumerate(stages):
        slips = student.slips(*stage, other_interval=stages[1 - index][1:])
        yield f"V{index + 1}", sizes[index], list(slips.items())
        # In a total, a slip of units is looked for in the whole, and every other slip in one stage.
        slips_in_total += [
            (slip, size + sizes[1 - index]) for slip, size in slips.items() if slip != "unit_factor"
        ]
    yield "total", sum(sizes), [*slips_in_total, ("unit_factor", 60 * sum(sizes))]


def outcomes(count=PROBLEMS, seed=SEED):
    """For sizes and for totals, and each thing that is measured, whether it held for each answer."""
    found = {"Sizes": defaultdict(list), "Totals": defaultdict(list)}
    for key, student, stages, rng in problems(count, seed):
        for name, right, slips in questions(student, stages):
            held = found["Totals" if name == "total" else "Sizes"]
            for figures in (2, 3):
                answer = marked(key, name, right, figures)
                held[f"right answers accepted, {figures} figures"].append(answer.verdict == "correct")
            for _ in range(GUESSES):
                guess = right * (1 + rng.choice([-1, 1]) * rng.uniform(0.15, 1))
                answer = marked(key, name, guess, 4)
                held["random wrong numbers blamed"].append(answer.slip not in (None, "misread"))
                held["random wrong numbers accepted"].append(answer.verdict == "correct")
            for slip, value in slips:
                others = [right, *(size for other, size in slips if other != slip)]
                is_distinct = min(abs(np.log(value / other)) for other in others) > DISTINCT
                for figures in (2, 3):
                    answer = marked(key, name, value, figures)
                    if answer.verdict == "wrong":
                        held[f"all slips marked wrong, named, {figures} figures"].append(answer.slip == slip)
                    if is_distinct:
                        held[f"distinct slips named, {figures} figures"].append(answer.slip == slip)
    return found


def meets_targets(held):
    return all(
        (
            all(held["right answers accepted, 2 figures"]),
            all(held["right answers accepted, 3 figures"]),
            np.mean(held["random wrong numbers blamed"]) < MOST_BLAMED,
            np.mean(held["distinct slips named, 2 figures"]) >= LEAST_NAMED,
            np.mean(held["distinct slips named, 3 figures"]) >= LEAST_NAMED,
        )
    )


def main():
    found = outcomes()
    for kind, held in found.items():
        for name, each in sorted(held.items()):
            print(f"{kind:7} {name:42} {np.mean(each):6.1%} of {len(each)}")
    if not all(map(meets_targets, found.values())):
        sys.exit("A target is missed.")


if __name__ == "__main__":
    main()
