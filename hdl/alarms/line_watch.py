"""What the level of the arterial pressure says, whether or not it has pulses."""

from myhdl import always_seq, block, intbv

from ...golden.spec import pressures as spec
from ...golden.spec.monitor import PRESSURE
from ...golden.spec.sources import STALE_TICKS
from ..arith.compare import at_least
from ..part import part
from ..ports import Limit, Sample
from ..signals import Bit, Clock, Instances, counter, flags
from .ports import Line


@part()
@block
def line_watch(
    clock: Clock, start: Bit, tick: Bit, sample: Sample, low_mmhg: Limit, done: Bit, line: Line
) -> Instances:
    """One frame for each `start`, in two cycles. `line` changes on a frame with `tick` high.

    `low_mmhg` is the systolic limit.
    """
    (LEAST, MOST), EIGHTHS, FRAC = spec.LIFE_MMHG, spec.LIFE_EIGHTHS, PRESSURE.frac
    OPEN, FLUSH, SPAN = spec.OPEN_MMHG, spec.FLUSH_MMHG, sample.value.max
    STALE, FLUSHED = STALE_TICKS, spec.FLUSH_TICKS
    LIFELESS, COLLAPSE = spec.LIFELESS_TICKS, spec.COLLAPSE_TICKS
    low, unflushed = counter(STALE, reset=STALE), counter(FLUSHED, reset=FLUSHED)  # ticks
    read, connected, living, dipped, flushing = flags(5)  # at some frame of this tick
    noted, used = flags(2)

    @always_seq(clock.clk.posedge, clock.rst)
    def note() -> None:
        mmhg = intbv(0, min=-SPAN, max=SPAN)
        life = intbv(0)[len(low_mmhg) + 3 :]
        noted.next = start
        done.next = noted
        if start and sample.valid:
            mmhg[:] = sample.value >> FRAC
            life[:] = EIGHTHS * low_mmhg
            life[:] = life >> 3
            enough = at_least(mmhg, MOST) or (at_least(mmhg, LEAST) and mmhg[6:] >= life)
            read.next = True
            connected.next = connected or at_least(mmhg, OPEN)
            living.next = living or enough
            dipped.next = dipped or not enough
            flushing.next = flushing or at_least(mmhg, FLUSH)
        elif noted and tick:
            read.next = False
            connected.next = False
            living.next = False
            dipped.next = False
            flushing.next = False

    @always_seq(clock.clk.posedge, clock.rst)
    def judge() -> None:
        under = intbv(0, min=0, max=STALE + 1)
        since = intbv(0, min=0, max=FLUSHED + 1)
        if noted and tick:
            if not flushing:
                since[:] = FLUSHED if unflushed == FLUSHED else unflushed + 1
            if not living:
                under[:] = STALE if low == STALE or not connected else low + 1
            unflushed.next = since
            low.next = under
            used.next = living or (used and read)
            line.open.next = used and read and not connected
            line.filled.next = read and not dipped
            line.pressed.next = not at_least(under, LIFELESS)
            line.lifeless.next = at_least(under, LIFELESS) and connected
            line.collapsed.next = at_least(under, COLLAPSE) and under != STALE and since == FLUSHED

    return note, judge
