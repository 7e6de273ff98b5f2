"""The frame handshake of a top, and its count of ticks."""

from myhdl import ConcatSignal, always_comb, always_seq, block

from ...golden.spec.timing import TICK_FRAMES
from ..signals import Clock, Instances, Wire, counter, flag, unsigned


@block
def framer(
    clock: Clock,
    frame_valid: Wire,
    frame_ready: Wire,
    take: Wire,
    tick: Wire,
    measured: Wire,
    vote: Wire,
    voted: Wire,
    done: Wire,
) -> Instances:
    """`take` starts the channels. Once they have `measured`, a tick's frame also waits for a vote.

    `tick` holds from the cycle after `take` until the next `take`.
    """
    LAST = TICK_FRAMES - 1
    frame, busy, asked = counter(LAST), flag(), flag()

    @always_comb
    def accept() -> None:
        frame_ready.next = not (busy or clock.rst)
        take.next = frame_valid and not (busy or clock.rst)
        vote.next = measured and tick

    @always_seq(clock.clk.posedge, clock.rst)
    def count() -> None:
        finished = (voted and asked) or (measured and not tick)  # a stray vote ends no frame
        asked.next = vote or (asked and not voted)
        done.next = finished
        busy.next = take or (busy and not finished)
        if take:
            tick.next = frame == LAST
            if frame == LAST:
                frame.next = 0
            else:
                frame.next = frame + 1

    return accept, count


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
