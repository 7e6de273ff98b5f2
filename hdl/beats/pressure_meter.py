"""Systolic, diastolic and mean pressure for each beat."""

from myhdl import always_comb, always_seq, block, concat, intbv

from ...golden.spec.beats import INTERVAL_BITS, TIMEOUT_FRAMES
from ...golden.spec.formats import SAMPLE
from ...golden.spec.monitor import PRESSURE
from ..arith.compare import at_least
from ..arith.divider import divider
from ..part import part
from ..ports import Pressure, Sample
from ..signals import Bit, Clock, Instances, fixed, flags, unsigned


@part()
@block
def pressure_meter(
    clock: Clock, start: Bit, sample: Sample, beat: Bit, done: Bit, pressure: Pressure
) -> Instances:
    """Over the frames since the last `beat`, which hold this beat's foot and its peak.

    There is no result if any of those samples is missing or out of range. Takes two cycles, and 20
    on a beat.
    """
    BITS, SIGN, WIDE, LONGEST = PRESSURE.bits, PRESSURE.bits - 1, SAMPLE.bits, TIMEOUT_FRAMES
    LOW, HIGH, ONES = PRESSURE.lowest, PRESSURE.highest, (1 << WIDE - SIGN) - 1
    highest, lowest = fixed(PRESSURE), fixed(PRESSURE)
    # The sum is of the pressures less the lowest that the format holds, so that it has no sign.
    total, count, mean = unsigned(BITS + INTERVAL_BITS), unsigned(INTERVAL_BITS), unsigned(BITS)
    added, whole, divide, divided = flags(4)

    @always_comb
    def connect() -> None:
        divide.next = added and beat and whole

    @always_seq(clock.clk.posedge, clock.rst)
    def gather() -> None:
        value = intbv(0, min=LOW, max=HIGH + 1)
        raised = intbv(0)[BITS:]
        added.next = start
        done.next = divided or (added and not divide)
        if start:
            value[:] = sample.value[BITS:].signed()
            raised[:] = concat(not value[SIGN], value[SIGN:])
            in_range = sample.value[WIDE:SIGN] == 0 or sample.value[WIDE:SIGN] == ONES
            pressure.found.next = False
            if not (sample.valid and in_range) or count == LONGEST:
                whole.next = False
            else:
                total.next = total + raised
                count.next = count + 1
            if count == 0 or at_least(value, highest):
                highest.next = value
            if count == 0 or at_least(lowest, value):
                lowest.next = value
        elif divided or (added and beat and not whole):
            raised[:] = concat(not mean[SIGN], mean[SIGN:])
            pressure.found.next = divided
            pressure.systolic.next = highest
            pressure.diastolic.next = lowest
            pressure.mean.next = raised.signed()
            total.next = 0
            count.next = 0
            whole.next = True

    return connect, gather, divider(clock, divide, total, count, divided, mean)
