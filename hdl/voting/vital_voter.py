"""The voter, for a vital sign that changes slowly.

A source that moves is as likely to be right as one that stays still, so neither is dropped for
moving. Whichever is past a limit is shown, and alarms.
"""

from myhdl import always_seq, block, intbv

from ...golden.spec.codes import Mode
from ...golden.spec.vitals import DISPUTE_TICKS, MEASURE
from ..diagnosis.ports import Bounds, Measure, Vital
from ..part import part
from ..signals import Bit, Clock, Instances, counter, fixed, flags


@part()
@block
def vital_voter(
    clock: Clock, start: Bit, a: Measure, b: Measure, bounds: Bounds, done: Bit, vital: Vital
) -> Instances:
    """One vote for each `start`, in three cycles. The inputs hold until `done`.

    It waits for a first valid source, so a vital that is never measured never alarms.
    """
    BITS, FRAC, PATIENCE = MEASURE.bits, MEASURE.frac, DISPUTE_TICKS
    SAFE, ALONE, EITHER, BOTH = map(
        int, (Mode.SAFE, Mode.ONE_OF_ONE, Mode.ONE_OF_TWO, Mode.TWO_OF_TWO)
    )
    least, most, disputed = fixed(MEASURE), fixed(MEASURE), counter(PATIENCE)
    armed, ordered, compared, low, high, differ = flags(6)

    @always_seq(clock.clk.posedge, clock.rst)
    def order() -> None:
        ordered.next = start
        if start:
            armed.next = armed or a.valid or b.valid
            below = a.reading < b.reading
            least.next = a.reading if not b.valid or (a.valid and below) else b.reading
            most.next = a.reading if not b.valid or (a.valid and not below) else b.reading

    @always_seq(clock.clk.posedge, clock.rst)
    def compare() -> None:
        gap = intbv(0)[BITS:]
        limit = intbv(0)[BITS:]
        compared.next = ordered
        if ordered:
            limit[:] = bounds.low << FRAC
            low.next = least <= limit
            limit[:] = bounds.high << FRAC
            high.next = most >= limit
            limit[:] = bounds.tolerance << FRAC
            gap[:] = most - least
            differ.next = gap > limit

    @always_seq(clock.clk.posedge, clock.rst)
    def decide() -> None:
        total = intbv(0)[BITS + 1 :]
        done.next = compared
        if compared:
            if not differ:
                disputed.next = 0
            elif disputed != PATIENCE:
                disputed.next = disputed + 1
            withheld = bounds.high_safety and differ and disputed == PATIENCE and not (low or high)
            vital.valid.next = True
            vital.alarm.next = low or high
            if withheld or not (a.valid or b.valid):
                vital.reading.next = 0
                vital.valid.next = False
                vital.mode.next = SAFE
                vital.alarm.next = armed
            elif differ:
                vital.mode.next = EITHER if bounds.high_safety else ALONE
                if low:
                    vital.reading.next = least
                else:
                    vital.reading.next = most if high else a.reading
            else:
                total[:] = least + most
                vital.reading.next = total >> 1
                vital.mode.next = BOTH if a.valid and b.valid else ALONE

    return order, compare, decide
