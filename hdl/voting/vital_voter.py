"""The voter, for a vital sign that changes slowly.

A source that moves is as likely to be right as one that stays still, so neither is dropped for
moving. Whichever is past a limit is shown, and alarms.

Two sources are related when they are within a tolerance; as published, when they are `correlated`.
Then, as published, the truth table gives no alarm unless both are past a limit.
"""

from ...golden.spec.codes import Mode
from ...golden.spec.vitals import DISPUTE_TICKS, MEASURE
from ..arith.calculator import calculated
from ..arith.compiler import State
from ..diagnosis.ports import Bounds, Measure, Vital
from ..signals import Bit

BOTH_PAST, UNRELATED = 4, 4  # a case of the truth table; what a lack of relation adds to one


@calculated("vital_voter")
class VitalVoter(State):
    """One vote. It waits for a first valid source, so a vital never measured never alarms.

    It serves `vitals` in turn, a step each.
    """

    def __init__(self, vitals: int = 1) -> None:
        self.armed, self.twofold, self.disputed = ([0] * vitals for _ in range(3))
        self.LAST, self.at = vitals - 1, 0

    def step(
        self, a: Measure, b: Measure, bounds: Bounds, correlated: Bit, published: Bit, vital: Vital
    ) -> None:
        self.at = at = self.at - 1 if self.at else self.LAST
        first = a.reading if a.valid else b.reading
        second = b.reading if b.valid else first
        least = min(first, second)
        most = first + second - least
        low = bounds.low << MEASURE.frac
        high = bounds.high << MEASURE.frac
        both = a.valid and b.valid
        related = both and (
            correlated if published else bounds.tolerance << MEASURE.frac >= most - least
        )
        case = 1 if related else 1 + UNRELATED
        if not a.valid or low >= first or first >= high:
            case += 1
        if not b.valid or low >= second or second >= high:
            case += 2
        self.twofold[at] = self.twofold[at] or both
        vital.case.next = self.twofold[at] and case
        self.disputed[at] = both - related and min(self.disputed[at], DISPUTE_TICKS) + 1
        vital.alarm.next = low >= least or most >= high
        vital.valid.next = a.valid or b.valid
        self.armed[at] = self.armed[at] or vital.valid
        withheld = bounds.high_safety and self.disputed[at] > DISPUTE_TICKS and not vital.alarm
        if withheld or not vital.valid:
            vital.reading.next = vital.valid.next = 0
            vital.mode.next = Mode.SAFE
            vital.alarm.next = self.armed[at]
        elif related:
            vital.mode.next = Mode.TWO_OF_TWO
            vital.reading.next = first + second >> 1
            if published:
                vital.alarm.next = case == BOTH_PAST
        else:
            vital.mode.next = Mode.ONE_OF_TWO if bounds.high_safety and both else Mode.ONE_OF_ONE
            vital.reading.next = least if low >= least else most if vital.alarm else first
