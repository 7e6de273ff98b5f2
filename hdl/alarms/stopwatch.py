"""The frames between beats, and the steps in which a block works through one frame."""

from myhdl import always_seq, block, intbv

from ...golden.spec.alarms import LONGEST
from ..signals import Clock, Instances, Wire, counter, flag, flags


class Watch:
    def __init__(self) -> None:
        self.since = counter(LONGEST, reset=LONGEST)
        self.interval, self.previous = counter(LONGEST), counter(LONGEST)
        self.ticked = flag()  # the last frame that was started ended a tick
        self.judge, self.close = flags(2)


@block
def stopwatch(
    clock: Clock, start: Wire, tick: Wire, found: Wire, late: Wire, watch: Watch, done: Wire
) -> Instances:
    """On a beat, `judge` follows `start`. On a beat or a tick, `close` and `done` follow that.

    Any other frame is done in one cycle.
    """
    busy = flag()

    @always_seq(clock.clk.posedge, clock.rst)
    def count() -> None:
        busy.next = start and (found or tick)
        watch.judge.next = start and found
        watch.close.next = busy
        done.next = watch.close or (start and not (found or tick))
        if start:
            watch.ticked.next = tick
            if found:
                watch.since.next = late
                watch.previous.next = watch.interval
                if watch.since == LONGEST:
                    watch.interval.next = LONGEST - late
                elif watch.since < late:
                    watch.interval.next = 0
                else:
                    watch.interval.next = watch.since + 1 - late
            elif watch.since != LONGEST:
                watch.since.next = watch.since + 1

    return (count,)


def apart(x: Wire, y: Wire) -> int:
    """|x − y|, for two intervals."""
    distance = intbv(0)[len(x) :]
    if x >= y:
        distance[:] = x - y
    else:
        distance[:] = y - x
    return distance
