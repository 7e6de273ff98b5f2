"""The voter, for a vital sign that changes slowly.

A source that moves is as likely to be right as one that stays still, so neither is dropped for
moving. Whichever is past a limit is shown, and alarms.

Two sources are related when they are within a tolerance; as published, when they are `correlated`.
Then, as published, the truth table gives no alarm unless both are past a limit.
"""

from typing import NamedTuple

from ..diagnosis.measure import Measure
from ..spec.codes import Mode
from ..spec.vitals import DISPUTE_TICKS
from .truth_table import truth_table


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
    case: int = 0  # of the truth table; zero until both sources have been valid together


class VitalVoter:
    """It waits for a first valid source, so a vital that is never measured never alarms."""

    def __init__(self) -> None:
        self.armed, self.twofold, self.disputed = False, False, 0

    def step(
        self, a: Measure, b: Measure, bounds: PortBounds, correlated: bool, published: bool
    ) -> Vital:
        readings, both = [x.reading for x in (a, b) if x.valid], a.valid and b.valid
        close = abs(a.reading - b.reading) <= bounds.tolerance
        related = both and (correlated if published else close)
        self.armed, self.twofold = self.armed or bool(readings), self.twofold or both
        self.disputed = (self.disputed + 1) * (both and not related)
        a_within, b_within = (x.valid and bounds.low < x.reading < bounds.high for x in (a, b))
        table = truth_table(a_within, b_within, related)
        case = table.case * self.twofold
        if not readings:
            return Vital(alarm=self.armed, case=case)
        low, high = min(readings) <= bounds.low, max(readings) >= bounds.high
        if related:
            alarm = table.alarm if published else low or high
            return Vital(sum(readings) / 2, True, Mode.TWO_OF_TWO, alarm, case)
        if bounds.high_safety and self.disputed > DISPUTE_TICKS and not (low or high):
            return Vital(alarm=True, case=case)
        shown = min(readings) if low else max(readings) if high else readings[0]
        mode = Mode.ONE_OF_TWO if bounds.high_safety and both else Mode.ONE_OF_ONE
        return Vital(shown, True, mode, low or high, case)
