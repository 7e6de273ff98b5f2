"""The voter, for a vital sign that changes slowly.

A source that moves is as likely to be right as one that stays still, so neither is dropped for
moving. Whichever is past a limit is shown, and alarms.
"""

from ...golden.spec.codes import Mode
from ...golden.spec.vitals import DISPUTE_TICKS, MEASURE
from ..arith.calculator import calculated
from ..arith.compiler import State
from ..diagnosis.ports import Bounds, Measure, Vital


@calculated("vital_voter")
class VitalVoter(State):
    """One vote. It waits for a first valid source, so a vital never measured never alarms."""

    def __init__(self) -> None:
        self.armed, self.disputed = False, 0

    def step(self, a: Measure, b: Measure, bounds: Bounds, vital: Vital) -> None:
        first = a.reading if a.valid else b.reading
        second = b.reading if b.valid else first
        least = min(first, second)
        most = first + second - least
        differ = bounds.tolerance << MEASURE.frac < most - least
        self.disputed = differ and min(self.disputed, DISPUTE_TICKS) + 1
        low = bounds.low << MEASURE.frac >= least
        vital.alarm.next = low or most >= bounds.high << MEASURE.frac
        vital.valid.next = a.valid or b.valid
        self.armed = self.armed or vital.valid
        withheld = bounds.high_safety and self.disputed > DISPUTE_TICKS and not vital.alarm
        if withheld or not vital.valid:
            vital.reading.next = vital.valid.next = 0
            vital.mode.next = Mode.SAFE
            vital.alarm.next = self.armed
        elif differ:
            vital.mode.next = Mode.ONE_OF_TWO if bounds.high_safety else Mode.ONE_OF_ONE
            vital.reading.next = least if low else most if vital.alarm else first
        else:
            vital.mode.next = Mode.TWO_OF_TWO if a.valid and b.valid else Mode.ONE_OF_ONE
            vital.reading.next = first + second >> 1
