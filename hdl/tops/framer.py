"""The frame handshake of a top, and its count of ticks."""

from myhdl import always_comb, always_seq, block

from ...golden.spec.timing import TICK_FRAMES
from ..signals import Clock, Instances, Wire, counter, flag, flags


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
    frame, busy = counter(LAST), flag()

    @always_comb
    def accept() -> None:
        frame_ready.next = not (busy or clock.rst)
        take.next = frame_valid and not (busy or clock.rst)
        vote.next = measured and tick

    @always_seq(clock.clk.posedge, clock.rst)
    def count() -> None:
        finished = voted or (measured and not tick)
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
def join(clock: Clock, first: Wire, second: Wire, both: Wire) -> Instances:
    """`both` pulses in the cycle of the later of two pulses."""
    had_first, had_second = flags(2)

    @always_comb
    def meet() -> None:
        both.next = (first or had_first) and (second or had_second)

    @always_seq(clock.clk.posedge, clock.rst)
    def remember() -> None:
        had_first.next = (first or had_first) and not both
        had_second.next = (second or had_second) and not both

    return meet, remember
