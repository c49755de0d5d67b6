"""Where a stage gets its curve from."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, field, replace
from typing import Self

from levtool.curves.curve import Curve
from levtool.curves.method import Method
from levtool.curves.screening import screen
from levtool.curves.stream import Stream
from levtool.curves.table_curve import TableCurve
from levtool.curves.uncertainty import CurveUncertainty
from levtool.errors import LevtoolError
from levtool.reactors.pressure import with_pressure_drop
from levtool.reactors.stages import Stage
from levtool.units.unit import Unit

# Where a setting goes that only `tabulate` takes. Messages spell it as a key: `size` has no such flag.
IN_THE_LAW = "in the law itself (under [tabulate] in its file, or on a workbook's sheet Law)"


@dataclass(frozen=True)
class Flow:
    """What a pressure drop needs to know of a problem: the arguments of `with_pressure_drop`."""

    epsilon: float = 0.0
    size_unit: Unit | None = None
    table_unit: Unit | None = None
    gas: bool | None = None
    feed_temperature: float | None = None
    adiabatic_rows: bool = False


@dataclass(frozen=True, eq=False)
class RateSource(ABC):
    """The rates of one problem, at its feed and by one method.

    Attributes:
        curve: the curve at the feed's own conditions, for a stage that changes none of them.
    """

    curve: Curve
    flow: Flow = field(default=Flow(), kw_only=True)

    def curve_for(self, stage: Stage, inlet: Stream) -> Curve:
        """The curve on which this stage is an area, when this stream enters it."""
        curve = self.curve_at_full_pressure(stage, inlet)
        flow = self.flow
        return with_pressure_drop(
            curve,
            stage,
            inlet,
            flow.epsilon,
            flow.size_unit,
            flow.table_unit,
            gas=flow.gas,
            feed_temperature=flow.feed_temperature,
            adiabatic_rows=flow.adiabatic_rows,
        )

    @abstractmethod
    def curve_at_full_pressure(self, stage: Stage, inlet: Stream) -> Curve:
        """That curve, were the pressure the feed's throughout."""

    @abstractmethod
    def best_estimate(self) -> Self:
        """The same rates by the most accurate method. Intervals are found around this one."""

    @abstractmethod
    def uncertainty(self) -> CurveUncertainty:
        """The errors of the best estimate, which all the stages share."""

    @abstractmethod
    def notes(self) -> list[str]:
        """What a reader should know about the rates themselves."""

    def with_method(self, method: Method) -> Self:
        return replace(self, curve=self.curve.with_method(method))

    def exact(self) -> Self:
        """With the exact area in place of a hand rule."""
        return replace(self, curve=self.curve.exact())

    def extended(self) -> Self:
        """Allowed beyond the range that was measured, as a trial on the way to a result may be."""
        return replace(self, curve=self.curve.extended())


@dataclass(frozen=True, eq=False)
class TableSource(RateSource):
    """A table of rates, which gives every stage the same curve."""

    curve: TableCurve

    def curve_at_full_pressure(self, stage: Stage, inlet: Stream) -> Curve:
        for name in ("T", "inlet"):
            if name in stage.options():
                raise LevtoolError(
                    f"{name}= needs a rate law: a table cannot tell how its rate changes with temperature. "
                    "Tabulate the law, save it as law.toml, and size that file."
                )
        return self.curve

    def best_estimate(self) -> Self:
        best = Method(interp="smooth" if self.curve.method.interp == "smooth" else "auto")
        if self.curve.method == best:
            return self
        return self.with_method(best).extended()

    def uncertainty(self) -> CurveUncertainty:
        return CurveUncertainty(self.best_estimate().curve)

    def notes(self) -> list[str]:
        return screen(self.curve)
