"""The interval before each beat."""

from myhdl import always_seq, block, intbv

from ...golden.spec.beats import TIMEOUT_FRAMES
from ..ports import Beat, Health
from ..signals import Clock, Instances, Wire, counter, flag


@block
def beat_timer(
    clock: Clock,
    start: Wire,
    beat: Beat,
    health: Health,
    interval: Wire,
    dead: Wire,
    after_outage: Wire,
    stopped: Wire,
) -> Instances:
    """All four outputs follow `start` by a cycle; `interval` only on a beat.

    `dead`: the sensor is out. `after_outage`: it has been, since the last beat's report.
    `stopped`: there has been no beat for the time-out, which is also the longest interval.
    """
    LONGEST = TIMEOUT_FRAMES
    since, outage = counter(LONGEST, reset=LONGEST), flag()

    @always_seq(clock.clk.posedge, clock.rst)
    def count() -> None:
        elapsed = intbv(0, min=-2 * LONGEST, max=2 * LONGEST)
        if start:
            elapsed[:] = since
            if since != LONGEST:
                elapsed[:] = elapsed + 1
            silent = elapsed == LONGEST and not beat.found
            out = health.missing or health.railed or (health.flat and silent)
            stopped.next = silent
            dead.next = out
            after_outage.next = out or outage
            outage.next = out or (outage and not beat.found)
            since.next = elapsed
            if beat.found:
                since.next = beat.late
                elapsed[:] = elapsed - beat.late
                if elapsed <= 0:
                    interval.next = 1
                else:
                    interval.next = elapsed

    return (count,)
