"""Whether a blood-pressure cuff explains a finger with no pulse."""

from myhdl import always_seq, block, intbv

from ...golden.spec import pressures as spec
from ...golden.spec.sources import STALE_TICKS
from ...golden.spec.vitals import MEASURE
from ..diagnosis.ports import Measure
from ..part import part
from ..signals import Bit, Clock, Instances, counter
from .ports import Cuff


@part()
@block
def cuff_watch(
    clock: Clock, start: Bit, pressure: Measure, felt: Bit, done: Bit, cuff: Cuff
) -> Instances:
    """One tick for each `start`, in one cycle. `felt`: a finger has a pulse."""
    INFLATED, LONGEST = MEASURE.code(spec.CUFF_MMHG), spec.CUFF_TICKS
    DUE, STALE = spec.REFILL_TICKS, STALE_TICKS
    lasted, since = counter(LONGEST), counter(STALE, reset=STALE)

    @always_seq(clock.clk.posedge, clock.rst)
    def count() -> None:
        up = intbv(0, min=0, max=LONGEST + 1)
        down = intbv(0, min=0, max=STALE + 1)
        done.next = start
        if start:
            if pressure.valid and pressure.reading >= INFLATED and (felt or lasted != 0):
                up[:] = LONGEST if lasted == LONGEST else lasted + 1
            if up == 0 or up == LONGEST:
                down[:] = STALE if since == STALE else since + 1
            lasted.next = up
            since.next = down
            cuff.occluding.next = down < DUE
            cuff.released.next = down >= DUE and down != STALE

    return (count,)
