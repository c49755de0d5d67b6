"""A problem, with its parts, its marks and its [vary], as homework."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from levtool.api.arguments import Files, Source, Stages
from levtool.api.loading import load_problem
from levtool.errors import error_context
from levtool.homework.homework import Homework
from levtool.homework.parts import CHOICE, Part
from levtool.homework.scheme import Scheme, marks_from
from levtool.homework.variants import Vary
from levtool.options.option import Value, require_known
from levtool.options.shared import Options
from levtool.reactors.problem import Problem


def load_homework(
    source: Source, stages: Stages, tolerance: Value, options: Mapping[str, Any], files: Files | None
) -> Homework:
    """Stages that are given here take the place of a file's parts."""
    require_known(options, Options)
    loaded = load_problem(source, {**options, "stages": stages}, files)
    place = f"{loaded.file.name}, " if loaded.file else ""
    shared = loaded.section("marking")
    with error_context(f"{place}[marking]"):
        scheme = _scheme(shared, loaded.problem, tolerance, options)
    parts = []
    for stated, problem in loaded.parts:
        with error_context(f"{place}part {stated.name}"):
            marking = {**shared, **stated.marking}
            if "rule" in stated.marking and "points" not in stated.marking:
                marking.pop("points", None)  # they went with the shared rule
            if stated.smallest:
                marks = {CHOICE: marks_from(stated.marking.get("marks", 1))}
                own = replace(_scheme(marking | {"marks": {}}, problem, tolerance, options), marks=marks)
            else:
                own = _scheme(marking, problem, tolerance, options)
        parts.append(
            Part(stated.name, problem, own, stated.text, stated.smallest, frozenset(stated.settings))
        )
    vary = None
    if loaded.section("vary"):
        with error_context(f"{place}[vary]"):
            vary = Vary.parse(loaded.section("vary"))
    return Homework(
        loaded.problem,
        scheme,
        vary,
        loaded.setting("text", None),
        tuple(parts),
        notes=_unused_noise_notes(options, loaded.problem),
        overruled=_overruled(options, vary),
    )


def _unused_noise_notes(options: Mapping[str, Any], problem: Problem) -> tuple[str, ...]:
    """The noise moves a right answer only through a smooth fit, which follows noisy rows less closely."""
    if options.get("noise") is None or problem.method.interp == "smooth":
        return ()
    return ("`noise` was not used: answers are marked within the `tolerance`, not within an interval.",)


def _overruled(options: Mapping[str, Any], vary: Vary | None) -> tuple[str, ...]:
    """A note for each feed value that was given, but that each student has their own of."""
    if vary is None:
        return ()
    varied = {name.rpartition(".")[2] for name in (*vary.choices, *vary.links)}
    return tuple(
        f"`{name}` was not used where [vary] gives each student their own {name}. Change its range there."
        for name in sorted(varied)
        if options.get(name) is not None
    )


def _scheme(
    stated: Mapping[str, Any], problem: Problem, tolerance: Value, options: Mapping[str, Any]
) -> Scheme:
    marking = dict(stated)
    if options.get("rule"):
        marking.pop("points", None)  # they went with the file's own rule
    overrides = {"rule": options.get("rule"), "points": options.get("points"), "tolerance": tolerance}
    for name, value in overrides.items():
        if value is not None:
            marking[name] = value
    if "points" in marking:
        marking.setdefault("rule", problem.method.rule)
    return Scheme.parse(marking)
