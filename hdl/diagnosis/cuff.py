"""Whether a cuff's reading still says anything of the pressure."""

from ...golden.spec.vitals import CUFF_TICKS, MEASURE
from ..arith.calculator import calculated
from ..arith.compiler import State
from ..signals import Bit
from .ports import Bounds, Measure


@calculated("cuff")
class Cuff(State):
    """One tick. A reading is new when it changes: a host may repeat an old one as it likes."""

    def __init__(self) -> None:
        self.last, self.age, self.overtaken = -1, 0, False

    def step(self, line: Measure, given: Measure, bounds: Bounds, arrest: Bit, counts: Bit) -> None:
        reading = given.reading
        self.age = min(self.age + 1, CUFF_TICKS)
        self.overtaken = self.overtaken or arrest
        if given.valid and reading != self.last:
            self.age = self.overtaken = False
        self.last = reading if given.valid else -1
        low = bounds.low << MEASURE.frac
        high = bounds.high << MEASURE.frac
        normal = reading > low and reading < high
        if line.valid:
            differs = abs(line.reading - reading) > bounds.tolerance << MEASURE.frac
            self.overtaken = self.overtaken or differs
            heard = self.age != CUFF_TICKS and line.reading > low and line.reading < high
            counts.next = given.valid and heard and not (differs and normal)
        else:
            counts.next = given.valid and not (self.overtaken and normal)
