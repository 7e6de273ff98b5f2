"""Whether a patient is being paced."""

from myhdl import always_seq, block

from ...golden.spec import pacing as spec
from ..part import part
from ..signals import Bit, Clock, Instances, counter


@part()
@block
def pacer_watch(clock: Clock, start: Bit, pulse: Bit, done: Bit, paced: Bit) -> Instances:
    """A leaky count of pulses: `paced` rises when it is full and falls when it is empty.

    Takes one cycle.
    """
    FULL, LAST = spec.PACED_PULSES, spec.PACED_LEAK_FRAMES - 1
    pulses, frame = counter(FULL), counter(LAST)

    @always_seq(clock.clk.posedge, clock.rst)
    def count() -> None:
        done.next = start
        if start:
            leak = frame == LAST
            if leak:
                frame.next = 0
            else:
                frame.next = frame + 1
            if pulse and not leak and pulses != FULL:
                pulses.next = pulses + 1
                paced.next = paced or pulses == FULL - 1
            elif leak and not pulse and pulses != 0:
                pulses.next = pulses - 1
                paced.next = paced and pulses != 1

    return (count,)
