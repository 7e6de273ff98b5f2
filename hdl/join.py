"""Waiting for several blocks to be done."""

from myhdl import ConcatSignal, always_comb, always_seq, block

from .signals import Clock, Instances, Wire, unsigned


@block
def join(clock: Clock, pulses: list[Wire], last: Wire) -> Instances:
    """`last` pulses in the cycle of the latest of `pulses`."""
    EVERY = (1 << len(pulses)) - 1
    now, seen = ConcatSignal(*pulses), unsigned(len(pulses))

    @always_comb
    def meet() -> None:
        last.next = (now | seen) == EVERY

    @always_seq(clock.clk.posedge, clock.rst)
    def remember() -> None:
        if last:
            seen.next = 0
        else:
            seen.next = seen | now

    return meet, remember
