"""The frames between beats, and the steps in which a block works through one frame."""

from myhdl import always_seq, block, intbv, modbv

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
    SPAN, busy = LONGEST + 1, flag()

    @always_seq(clock.clk.posedge, clock.rst)
    def count() -> None:
        elapsed = intbv(0, min=-SPAN, max=SPAN)
        busy.next = start and (found or tick)
        watch.judge.next = start and found
        watch.close.next = busy
        done.next = watch.close or (start and not (found or tick))
        if start:
            watch.ticked.next = tick
            elapsed[:] = LONGEST if watch.since == LONGEST else watch.since + 1
            watch.since.next = late if found else elapsed
            if found:
                elapsed[:] = elapsed - late
                watch.previous.next = watch.interval
                watch.interval.next = 0 if elapsed < 0 else elapsed

    return (count,)


def twice_apart(x: Wire, y: Wire) -> int:
    """A number that is over 2·n exactly when |x − y| is over n. It needs only one subtraction."""
    distance = modbv(0)[len(x) + 1 :]
    distance[:] = x - y
    if distance[len(x)]:
        distance[:] = ~distance
        distance[:] = (distance << 1) | 1
    else:
        distance[:] = distance << 1
    return distance
