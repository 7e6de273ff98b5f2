"""Systolic, diastolic and mean pressure for each beat."""

from ...golden.spec.beats import TIMEOUT_FRAMES
from ...golden.spec.monitor import PRESSURE
from ..arith.calculator import calculated
from ..arith.compiler import State
from ..ports import Pressure, Sample
from ..signals import Bit


@calculated("pressure_meter")
class PressureMeter(State):
    """One frame. The frames since the last `beat` hold this beat's foot and its peak.

    There is no result if any of those samples is missing or out of range.
    """

    def __init__(self) -> None:
        self.highest = self.lowest = self.count = 0
        self.total = 0  # of the pressures less the lowest that the format holds, to have no sign
        self.whole = False

    def step(self, sample: Sample, beat: Bit, pressure: Pressure) -> None:
        value = sample.value
        fit = sample.valid and value >= PRESSURE.lowest and value <= PRESSURE.highest
        if fit and self.count != TIMEOUT_FRAMES:
            self.highest = max(value, self.highest) if self.count else value
            self.lowest = min(value, self.lowest) if self.count else value
            self.total += value - PRESSURE.lowest
            self.count += 1
        else:
            self.whole = False
        pressure.found.next = beat and self.whole
        if pressure.found:
            pressure.systolic.next = self.highest
            pressure.diastolic.next = self.lowest
            pressure.mean.next = self.total // self.count + PRESSURE.lowest
        if beat:
            self.total = self.count = 0
            self.whole = True
