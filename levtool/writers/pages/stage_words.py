"""A problem's stages and feed in words, with nothing that the student has to find."""

from dataclasses import replace

from levtool.homework.answer_key import AnswerKey
from levtool.reactors.basis import TIME, DesignBasis
from levtool.reactors.models import MODELS
from levtool.reactors.sized import SizedStage
from levtool.reactors.stages import Stage, fixed_shares
from levtool.units.numbers import conversion_text, figures, listing
from levtool.units.quantity import Quantity, parse_quantity, with_unit
from levtool.writers.pages.steps import tube_in_words


def numbered_stages(key: AnswerKey) -> dict[str, str]:
    """Each stage under the number that its answers have. Equal tanks in series have a number each."""
    return {f"Stage {number}": _stage(stage, key.basis) for number, stage in enumerate(key.stages, 1)}


def stages_in_a_line(key: AnswerKey) -> str:
    """All the stages, with equal tanks in series as one."""
    stages = [_stage(stage, key.basis, tanks_as_one=True) for stage in key.stages if stage.place == 0]
    if key.problem.x_in:
        stages[0] = f"From X = {conversion_text(key.problem.x_in)}: {stages[0]}"
    return "; ".join(stages)


def feed_in_words(key: AnswerKey) -> str:
    """The flows and C_A0; for a rate law, the temperature and the pressure too."""
    feed, mixture = key.basis.feed, key.basis.mixture
    if mixture is None:
        return str(replace(feed, epsilon=feed.epsilon or None))
    # A gas's epsilon is stated even if it is zero, since the reaction may suggest another.
    if not feed.epsilon:
        feed = replace(feed, epsilon=0.0 if mixture.gas and not mixture.rigid else None)
    words = [str(feed)]
    if mixture.temperature is not None:
        words.append(f"T_0 = {kelvin_text(mixture.temperature)}")
    if pressure := feed_pressure(key):
        words.append(f"P0 = {pressure}")
    return ", ".join(words)


def feed_pressure(key: AnswerKey) -> Quantity | None:
    """The pressure that was given with a rate law, unless another C_A0 has taken its place."""
    settings = getattr(key.problem.table.at_feed(key.basis.feed), "settings", {})
    if not settings.get("pressure"):
        return None
    return parse_quantity(settings["pressure"])


def kelvin_text(temperature: float) -> str:
    return with_unit(temperature, "K", 6)


def _stage(stage: SizedStage, basis: DesignBasis, tanks_as_one: bool = False) -> str:
    asked = stage.asked.as_typed
    if asked.branches:
        words = [_branches(asked, basis)]
    elif asked.n > 1 and not tanks_as_one:
        words = _one_of_equal_tanks(asked, stage.place, basis)
    else:
        words = _reactor(asked, basis)
    # A later stage starts from one steady state, so it matters which.
    if stage.by_size and len(stage.steady_states or ()) > 1 and asked.state == "high":
        words.append("at its highest steady state")
    return ", ".join([*words, *_temperature(asked, basis)])


def _reactor(stage: Stage, basis: DesignBasis) -> list[str]:
    words = [f"{_label(stage, basis)} {_goal(stage, basis)}"]
    if stage.n > 1:
        words.append(f"{stage.n} in series")
    return [*words, *_options(stage, basis)]


def _one_of_equal_tanks(stage: Stage, place: int, basis: DesignBasis) -> list[str]:
    which = f"tank {place + 1} of {stage.n} equal ones"
    if stage.has_target:
        words = [_label(stage, basis), which, f"together {_goal(stage, basis)}"]
    else:
        words = [f"{_label(stage, basis)} {_goal(stage, basis)}", which]
    return [*words, *_options(stage, basis)]


def _label(stage: Stage, basis: DesignBasis) -> str:
    return MODELS[basis.kind_of(stage)].label


def _goal(stage: Stage, basis: DesignBasis) -> str:
    if stage.conversion is not None:
        return f"to X = {conversion_text(stage.conversion)}"
    if stage.concentration is not None:
        return f"to C_A = {parse_quantity(stage.concentration)}"
    each = " each" if stage.parallel > 1 else ""
    if stage.multiple == 1:
        return f"as large{each} as one reactor of the stage before"
    if stage.multiple is not None:
        return f"{stage.multiple:g} times as large{each} as one reactor of the stage before"
    size = parse_quantity(stage.size or 0)
    return f"of {Quantity(size.value, size.unit or basis.table_unit)}{each}"


def _options(stage: Stage, basis: DesignBasis) -> list[str]:
    """All but those of its temperature."""
    words = []
    if stage.parallel > 1:
        together = " (give their total size)" if stage.has_target else ""
        words.append(f"{stage.parallel} in parallel{together}")
    if stage.recycle == "best":
        words.append("best recycle ratio")
    elif stage.recycle:
        words.append(f"recycle ratio {stage.recycle:g}")
    if stage.diameter and stage.length:
        words.append(f"in tubes {tube_in_words(stage)}")
    if stage.alpha is not None:
        in_each = " in each" if stage.parallel > 1 else ""
        words.append(f"pressure drop with alpha = {_alpha(stage.alpha, basis)}{in_each}")
    if stage.order is not None:
        words.append(f"at the table's rate times (P/P0)^{stage.order:g}")
    if basis.measure is TIME and basis.epsilon:
        words.append("at constant pressure")
    if stage.state == "low":
        words.append("at its lowest steady state")
    return words


def _alpha(given: str | float, basis: DesignBasis) -> Quantity:
    alpha = parse_quantity(given)
    if alpha.unit is None and basis.table_unit is not None:
        return Quantity(alpha.value, basis.table_unit**-1)
    return alpha


def _branches(stage: Stage, basis: DesignBasis) -> str:
    shares = fixed_shares(stage)
    branches = []
    for branch, share in zip(stage.branches, shares, strict=True):
        reactors = " then ".join(", ".join(_reactor(reactor, basis)) for reactor in branch)
        if share is not None:
            reactors += f", with {figures(100 * share, 6)}% of the feed"
        branches.append(f"[{reactors}]")
    words = f"Parallel branches {listing(branches, len(branches))}"
    if shares.count(None) == len(shares):
        return f"{words}, with the feed split so that their outlets match"
    if shares.count(None) > 1:
        words += ", with the rest of the feed split so that those outlets match"
    return f"{words}, whose outlets are mixed"


def _temperature(stage: Stage, basis: DesignBasis) -> list[str]:
    """How the stage's temperature is set. A table has none."""
    mixture = basis.mixture
    if mixture is None:
        return []
    if stage.temperature == "best":
        where = "at its outlet" if MODELS[stage.kind].well_mixed else "at each conversion"
        limit = parse_quantity(stage.max_temperature or 0)
        return [f"at the temperature that gives the highest rate {where}, up to {limit}"]
    if stage.temperature is not None:
        return [f"isothermal at {parse_quantity(stage.temperature)}"]
    if stage.inlet is not None:
        what = "fresh feed" if stage.recycle else "feed"
        return [f"with its {what} brought to {parse_quantity(stage.inlet)} and then adiabatic"]
    if mixture.adiabatic:
        return ["adiabatic"]
    if mixture.temperature is not None:
        return [f"isothermal at {kelvin_text(mixture.temperature)}"]
    return []
