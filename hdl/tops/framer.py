"""The frame handshake of a top, and its count of ticks."""

from myhdl import always_comb, always_seq, block

from ...golden.spec.timing import TICK_FRAMES
from ..signals import Clock, Instances, Wire, counter, flag, inline
from .links import Frame
from .monitor_ports import MonitorPorts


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


@inline
@block
def monitor_framer(io: MonitorPorts, frame: Frame, voted: Wire) -> Instances:
    clock, handshake = io.clock, (io.frame_valid, io.frame_ready, frame.take, io.tick)

    @always_seq(clock.clk.posedge, clock.rst)
    def follow() -> None:
        frame.taken.next = frame.take

    return follow, framer(clock, *handshake, frame.measured, frame.vote, voted, io.done)
