"""What a problem gives, in words, for handouts and answer sheets: all that its answers depend on."""

from collections.abc import Mapping, Sequence

from levtool.homework.answer_key import AnswerKey
from levtool.homework.parts import PartKey
from levtool.reactors.thermal import sets_temperature
from levtool.writers.pages.law_statement import law_given, species_fed
from levtool.writers.pages.stage_words import feed_in_words, kelvin_text, numbered_stages


def given(key: AnswerKey) -> dict[str, str | float]:
    """What the problem states, by its label."""
    problem = key.problem
    lines: dict[str, str | float | None] = {
        **law_given(key),
        "Feed": feed_in_words(key),
        "The feed holds": species_fed(key),
        "Conversion at the inlet": problem.x_in,
        "Temperature at the inlet": _inlet_temperature(key),
        "Bulk density": str(problem.bulk_density or ""),
        "Recycle ratio": _recycle_ratio(key),
        "Pressure drop": _pressure_drop(key),
    }
    if key.scheme.demanded:
        lines["Method to use"] = key.scheme.demanded.rule_name
    lines |= numbered_stages(key)
    return {label: value for label, value in lines.items() if value}


def _inlet_temperature(key: AnswerKey) -> str | None:
    """That of an adiabatic feed which is partly converted already."""
    mixture, first = key.basis.mixture, key.stages[0]
    if mixture is None or not key.problem.x_in or sets_temperature(first.asked):
        return None
    temperature = mixture.adiabatic_line(key.problem.x_in)
    return None if temperature is None else kelvin_text(float(temperature))


def _recycle_ratio(key: AnswerKey) -> str | None:
    if not any(reactor.recycle for stage in key.problem.stages for reactor in stage.reactors()):
        return None
    return "the flow that is returned to the inlet, over the flow that leaves"


def _pressure_drop(key: AnswerKey) -> str | None:
    """dp/dW = -α (1 + εX)(T/T0)/(2p), less the factors that are 1."""
    if all(stage.alpha is None for stage in key.problem.stages):
        return None
    basis = key.basis
    factors = ""
    if basis.epsilon:
        factors += " (1 + epsilon X)"
    if basis.mixture is not None and basis.mixture.temperature is not None:
        factors += " (T/T_0)"
    return (
        f"dp/d{basis.measure.symbol} = - alpha{factors}/(2 p), where p = P/P0. "
        "Each stage starts at the pressure that the one before it leaves"
    )


def given_to_all(parts: Sequence[PartKey]) -> dict[str, str | float]:
    """What every part states alike. A named part keeps its stages to itself."""
    first, *others = [given(part.key) for part in parts if part.key]
    shared = {}
    for label, value in first.items():
        is_a_parts_stage = parts[0].name is not None and label.startswith("Stage ")
        if not is_a_parts_stage and all(other.get(label) == value for other in others):
            shared[label] = value
    return shared


def given_to_one(part: PartKey, shared: Mapping[str, str | float]) -> dict[str, str | float]:
    """What a part states beyond the `shared` lines."""
    if part.key is None:
        return {}
    return {label: value for label, value in given(part.key).items() if label not in shared}


def marks_text(marks: float) -> str:
    return "1 mark" if marks == 1 else f"{marks:g} marks"
