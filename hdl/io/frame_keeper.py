"""Turns between the frames and the bus, and the time-out on frames."""

from myhdl import always_comb, always_seq, block

from ...golden.spec.registers import START_UP_TIMEOUTS
from ..signals import Clock, Instances, Wire, counter, flag, flags, unsigned


class Turn:
    """`steady` is high while the design's outputs may be read and its settings changed."""

    def __init__(self) -> None:
        self.offered, self.taken, self.steady, self.ticked = flags(4)
        self.late, self.interrupted = flags(2)


@block
def frame_keeper(
    clock: Clock,
    asked: Wire,
    frame_valid: Wire,
    frame_ready: Wire,
    done: Wire,
    tick: Wire,
    failed: Wire,
    limit: Wire,
    turn: Turn,
    frames: Wire,
    ticks: Wire,
) -> Instances:
    """No frame starts while the bus has `asked`. A design that hangs cannot hang the bus too.

    `turn.late` is high from `limit` cycles after the last frame until the next. The first frame
    may take START_UP_TIMEOUTS times as long. `turn.interrupted` is `late`, once there has been one.
    """
    working, begun, waited = flag(), flag(), unsigned(len(limit) + 1)
    spare = counter(START_UP_TIMEOUTS - 1, reset=START_UP_TIMEOUTS - 1)

    @always_comb
    def share() -> None:
        free = turn.offered and not (asked or working)
        frame_valid.next = free
        turn.steady.next = failed or turn.late or not working
        turn.ticked.next = done and tick
        turn.interrupted.next = turn.late and begun

    @always_comb
    def hand_over() -> None:
        turn.taken.next = frame_valid and frame_ready

    @always_seq(clock.clk.posedge, clock.rst)
    def count() -> None:
        working.next = turn.taken or (working and not done)
        expired = waited >= limit
        turn.late.next = not turn.taken and (turn.late or (expired and spare == 0))
        if turn.taken:
            begun.next = True
            spare.next = 0
            waited.next = 0
        elif expired and spare != 0:
            spare.next = spare - 1
            waited.next = 0
        elif not turn.late:
            waited.next = waited + 1
        if done:
            frames.next = frames + 1
        if done and tick:
            ticks.next = ticks + 1

    return share, hand_over, count
