"""Whether a blood-pressure cuff explains a finger with no pulse."""

from typing import NamedTuple

from ..diagnosis.measure import Measure
from ..spec import pressures as spec
from ..spec.sources import STALE_TICKS


class Cuff(NamedTuple):
    occluding: bool = False  # a finger's pulse is not expected
    released: bool = False  # it is due back, since a few seconds ago


class CuffWatch:
    def __init__(self) -> None:
        self.lasted, self.since = 0, STALE_TICKS

    def step(self, pressure: Measure, felt: bool) -> Cuff:
        """`felt`: a finger has a pulse. A cuff cannot have stopped one that had gone before."""
        inflated = pressure.valid and pressure.reading >= spec.CUFF_MMHG
        counts = inflated and (felt or self.lasted > 0)
        self.lasted = min(self.lasted + 1, spec.CUFF_TICKS) if counts else 0
        self.since = 0 if 0 < self.lasted < spec.CUFF_TICKS else self.since + 1
        return Cuff(self.since < spec.REFILL_TICKS, spec.REFILL_TICKS <= self.since < STALE_TICKS)
