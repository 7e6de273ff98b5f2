"""The latch that makes the core fail safe, its watchdog and its heartbeat."""

from myhdl import always_comb, always_seq, block, concat, intbv

from ...golden.spec.safety import CAUSE_BITS, WATCHDOG_CYCLES
from ...golden.spec.timing import TICK_FRAMES
from ..ports import Safety
from ..signals import Clock, Instances, Wire, counter, flag, flags


class Checks:
    """What the other blocks hold against themselves, between frames."""

    def __init__(self) -> None:
        self.voter, self.annunciator, self.judge, self.memory, self.stale = flags(5)
        self.stuck = flag()  # a block says that it is done, though it has not been started
        self.frame_rate = flag()  # this one counts at any time, since frames may have stopped


@block
def guard(
    clock: Clock,
    ready: Wire,
    take: Wire,
    done: Wire,
    tick: Wire,
    checks: Checks,
    safety: Safety,
    heartbeat: Wire,
) -> Instances:
    """`checks` are read as each frame is taken. A failure lasts until reset.

    It is latched twice, as a one and as a zero, so a fault in either register cannot hide it, and
    a flip of either shows as a failure. `heartbeat` changes with each tick until there is one.
    """
    LAST, LONGEST = TICK_FRAMES - 1, WATCHDOG_CYCLES - 1
    left, cycles = counter(LAST, reset=LAST), counter(LONGEST)
    working, miscounted, overrun, sound = *flags(3), flag(reset=True)

    @always_seq(clock.clk.posedge, clock.rst)
    def watch() -> None:
        working.next = take or (working and not done)
        overrun.next = (done and not working) or cycles == LONGEST
        if done or (ready and not working):
            cycles.next = 0
        elif cycles != LONGEST:
            cycles.next = cycles + 1

    @always_seq(clock.clk.posedge, clock.rst)
    def count() -> None:
        if done:
            miscounted.next = tick != (left == 0)
            left.next = LAST if left == 0 else left - 1
            if tick and not safety.failed:
                heartbeat.next = not heartbeat

    @always_seq(clock.clk.posedge, clock.rst)
    def latch() -> None:
        found = intbv(0)[CAUSE_BITS:]
        if take or overrun or checks.frame_rate:
            found[:] = concat(
                checks.frame_rate,
                checks.stale and take,
                checks.memory and take,
                overrun or (checks.stuck and take),
                miscounted,
                checks.judge and take,
                checks.annunciator and take,
                checks.voter and take,
            )
            safety.causes.next = safety.causes | found
            sound.next = sound and found == 0

    @always_comb
    def publish() -> None:
        safety.failed.next = not sound or safety.causes != 0

    return watch, count, latch, publish
