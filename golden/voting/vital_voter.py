"""The voter, for a vital sign that changes slowly.

A source that moves is as likely to be right as one that stays still, so neither is dropped for
moving. Whichever is past a limit is shown, and alarms.
"""

from typing import NamedTuple

from ..diagnosis.measure import Measure
from ..spec.codes import Mode
from ..spec.vitals import DISPUTE_TICKS


class PortBounds(NamedTuple):
    """In the unit of the vital's ports."""

    low: int
    high: int
    tolerance: int
    high_safety: bool


class Vital(NamedTuple):
    reading: float = 0.0
    valid: bool = False
    mode: int = 0
    alarm: bool = False


class VitalVoter:
    """It waits for a first valid source, so a vital that is never measured never alarms."""

    def __init__(self) -> None:
        self.armed, self.disputed = False, 0

    def step(self, a: Measure, b: Measure, bounds: PortBounds) -> Vital:
        readings = [source.reading for source in (a, b) if source.valid]
        differ = len(readings) == 2 and abs(a.reading - b.reading) > bounds.tolerance
        self.armed, self.disputed = self.armed or bool(readings), (self.disputed + 1) * differ
        if not readings:
            return Vital(alarm=self.armed)
        low, high = min(readings) <= bounds.low, max(readings) >= bounds.high
        if not differ:
            mode = Mode.TWO_OF_TWO if len(readings) == 2 else Mode.ONE_OF_ONE
            return Vital(sum(readings) / len(readings), True, mode, low or high)
        if bounds.high_safety and self.disputed > DISPUTE_TICKS and not (low or high):
            return Vital(alarm=True)
        shown = min(readings) if low else max(readings) if high else a.reading
        mode = Mode.ONE_OF_TWO if bounds.high_safety else Mode.ONE_OF_ONE
        return Vital(shown, True, mode, low or high)
