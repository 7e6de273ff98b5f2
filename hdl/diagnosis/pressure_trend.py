"""Systolic and diastolic pressure, averaged over a few beats."""

from ...golden.spec import vitals as spec
from ...golden.spec.monitor import PRESSURE
from ..arith.calculator import calculated
from ..arith.compiler import State
from ..ports import Pressure
from ..signals import Wire
from .ports import Measure


@calculated("pressure_trend")
class PressureTrend(State):
    """One frame."""

    def __init__(self) -> None:
        self.left = 0  # frames until the pressures go

    def step(self, pressure: Pressure, systolic: Measure, diastolic: Measure) -> None:
        if pressure.found:
            self.left = spec.PRESSURE_STALE
            _follow(pressure.systolic, systolic)
            _follow(pressure.diastolic, diastolic)
        elif self.left:
            self.left -= 1
            if not self.left:
                systolic.reading.next = systolic.valid.next = 0
                diastolic.reading.next = diastolic.valid.next = 0


def _follow(beat: Wire, mean: Measure) -> None:
    change = (max(beat, 0) >> PRESSURE.frac - spec.MEASURE.frac) - mean.reading
    mean.reading.next += change >> spec.PRESSURE_SHIFT if mean.valid else change
    mean.valid.next = True
