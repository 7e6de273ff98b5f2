"""Whether a cuff's reading still says anything of the pressure."""

from myhdl import always_seq, block, intbv

from ...golden.spec.vitals import CUFF_TICKS, MEASURE
from ..part import part
from ..signals import Bit, Clock, Instances, counter, flags
from .ports import Bounds, Measure


@part()
@block
def cuff(
    clock: Clock,
    start: Bit,
    line: Measure,
    given: Measure,
    bounds: Bounds,
    arrest: Bit,
    done: Bit,
    counts: Bit,
) -> Instances:
    """One tick for each `start`, in two cycles. The inputs hold until `done`.

    A reading is new when it changes: a host may repeat an old one for as long as it likes.
    """
    BITS, FRAC, OLD = MEASURE.bits, MEASURE.frac, CUFF_TICKS
    last, age = Measure(), counter(OLD)
    compared, differs, line_normal, cuff_normal, overtaken = flags(5)

    @always_seq(clock.clk.posedge, clock.rst)
    def compare() -> None:
        gap = intbv(0)[BITS:]
        low = intbv(0)[BITS:]
        high = intbv(0)[BITS:]
        tolerance = intbv(0)[BITS:]
        compared.next = start
        if start:
            changed = given.valid and not (last.valid and given.reading == last.reading)
            last.reading.next = given.reading
            last.valid.next = given.valid
            if changed:
                age.next = 0
            elif age != OLD:
                age.next = age + 1
            low[:] = bounds.low << FRAC
            high[:] = bounds.high << FRAC
            tolerance[:] = bounds.tolerance << FRAC
            if line.reading > given.reading:
                gap[:] = line.reading - given.reading
            else:
                gap[:] = given.reading - line.reading
            apart = line.valid and gap > tolerance
            differs.next = apart
            overtaken.next = apart or (not changed and (overtaken or arrest))
            line_normal.next = line.reading > low and line.reading < high
            cuff_normal.next = given.reading > low and given.reading < high

    @always_seq(clock.clk.posedge, clock.rst)
    def decide() -> None:
        done.next = compared
        if compared and line.valid:
            counts.next = (
                given.valid and age != OLD and line_normal and not (differs and cuff_normal)
            )
        elif compared:
            counts.next = given.valid and not (overtaken and cuff_normal)

    return compare, decide
