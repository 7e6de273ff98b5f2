"""Turns between the frames and the bus, and the time-out on frames."""

from myhdl import always_comb, always_seq, block

from ..signals import Clock, Instances, Wire, flag, unsigned


class Turn:
    """`steady` is high while the design's outputs may be read and its settings changed."""

    def __init__(self) -> None:
        self.offered, self.taken, self.steady, self.ticked, self.late = (flag() for _ in range(5))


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

    `turn.late` is high from `limit` cycles after reset or the last frame, until the next.
    """
    working, waited = flag(), unsigned(len(limit) + 1)

    @always_comb
    def share() -> None:
        free = turn.offered and not (asked or working)
        frame_valid.next = free
        turn.steady.next = failed or turn.late or not working
        turn.ticked.next = done and tick

    @always_comb
    def hand_over() -> None:
        turn.taken.next = frame_valid and frame_ready

    @always_seq(clock.clk.posedge, clock.rst)
    def count() -> None:
        working.next = turn.taken or (working and not done)
        turn.late.next = not turn.taken and (turn.late or waited >= limit)
        if turn.taken:
            waited.next = 0
        elif not turn.late:
            waited.next = waited + 1
        if done:
            frames.next = frames + 1
        if done and tick:
            ticks.next = ticks + 1

    return share, hand_over, count
