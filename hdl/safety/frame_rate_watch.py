"""The check that frames come at 250 Hz by the clock."""

from myhdl import always_comb, always_seq, block, intbv

from ...golden.spec.safety import FORGIVEN_FRAMES, MOST_DRIFT_FRAMES
from ...golden.spec.timing import TICK_FRAMES, TICK_HZ
from ..signals import Clock, Instances, Wire, counter, flags, signed, unsigned


@block
def frame_rate_watch(
    clock: Clock, taken: Wire, clock_hz: Wire, restart: Wire | bool, wrong: Wire
) -> Instances:
    """`taken` pulses for each frame. They are counted in each half second from the first of them.

    `wrong` rises when they have drifted too far from the clock. It falls when all the drift has
    been forgiven, by when no rate from before is left in a channel. `restart` acts as a reset.
    """
    MOST, FORGIVEN, FULL = MOST_DRIFT_FRAMES, FORGIVEN_FRAMES, 4 * TICK_FRAMES
    SPAN = 2 * FULL
    cycles, count, drift = unsigned(len(clock_hz) + 1), counter(FULL), signed(MOST.bit_length() + 1)
    begun, due, ended = flags(3)

    @always_comb
    def compare() -> None:
        ended.next = cycles >= clock_hz

    @always_seq(clock.clk.posedge, clock.rst)
    def measure() -> None:
        begun.next = (begun or taken) and not restart
        due.next = begun and ended
        if ended or not begun:
            cycles.next = TICK_HZ
        else:
            cycles.next = cycles + TICK_HZ
        if due or not begun:
            count.next = 1 if taken and begun else 0
        elif taken and count != FULL:
            count.next = count + 1

    @always_seq(clock.clk.posedge, clock.rst)
    def judge() -> None:
        total = intbv(0, min=-SPAN, max=SPAN)
        total[:] = count
        total[:] = total + drift - TICK_FRAMES
        if restart or (due and total >= -FORGIVEN and total <= FORGIVEN):
            drift.next = 0
            wrong.next = False
        elif due and total > MOST + FORGIVEN:
            drift.next = MOST
            wrong.next = True
        elif due and total < -MOST - FORGIVEN:
            drift.next = -MOST
            wrong.next = True
        elif due and total > 0:
            drift.next = total - FORGIVEN
        elif due:
            drift.next = total + FORGIVEN

    return compare, measure, judge
