"""What one source's beats, a lead's or a pulse's, were like in each tick."""

from myhdl import always_seq, block, intbv

from ...golden.spec import alarms as spec
from ...golden.spec.sources import SOUND_LONGEST, SOUND_SHORTEST
from ..alarms.ports import Intervals
from ..alarms.stopwatch import Watch, stopwatch, twice_apart
from ..arith.compare import at_least
from ..part import part
from ..ports import Frames, Tally
from ..signals import Bit, Clock, Instances, counter, flags


@part()
@block
def beat_tally(
    clock: Clock,
    start: Bit,
    tick: Bit,
    found: Bit,
    late: Frames,
    fit: Bit,
    rising: Bit,
    dead: Bit,
    limits: Intervals,
    done: Bit,
    tally: Tally,
) -> Instances:
    """One frame for each `start`. `tally` is whole after a frame with `tick` high.

    `fit`: the beat has a familiar shape. Takes one cycle, and three on a beat or a tick.
    """
    LONGEST, SHORTEST, TOO_LONG = spec.LONGEST, SOUND_SHORTEST, SOUND_LONGEST + 1
    TIMELY, ABNORMAL, MARGIN = spec.TIMELY_SHIFT, spec.ABNORMAL_SHIFT, spec.MARGIN_SHIFT
    JUMP, REGULAR, BITS = 2 * spec.JUMP_FRAMES + 1, spec.REGULAR_TICKS, len(late) + 1
    watch, usual, untroubled = Watch(), counter(LONGEST), counter(REGULAR)
    rise, last_rise = counter(LONGEST), counter(LONGEST)
    familiar, disturbed = flags(2)
    watch.interval = tally.interval

    @always_seq(clock.clk.posedge, clock.rst)
    def hear() -> None:
        change = intbv(0)[BITS:]
        bound = intbv(0)[BITS:]
        if start:
            familiar.next = fit
            tally.present.next = not dead
            if rising and rise != LONGEST:
                rise.next = rise + 1
        if start and watch.ticked:
            tally.beats.next = 0
            tally.unfit.next = 0
            tally.off_time.next = 0
            tally.jumps.next = 0
            tally.abnormal.next = False
            disturbed.next = False
        elif watch.judge:
            in_range = at_least(watch.interval, SHORTEST) and not at_least(watch.interval, TOO_LONG)
            sound = familiar and in_range
            if sound:
                usual.next = watch.interval
            rise.next = 0
            last_rise.next = rise

            change[:] = twice_apart(watch.interval, usual)
            bound[:] = (usual >> TIMELY) << 1
            off_time = change > bound
            if off_time or not sound:
                disturbed.next = True
            if tally.beats != 3:
                tally.beats.next = tally.beats + 1
            if tally.unfit != 3 and not familiar:
                tally.unfit.next = tally.unfit + 1
            if tally.off_time != 3 and off_time:
                tally.off_time.next = tally.off_time + 1
            change[:] = twice_apart(watch.interval, watch.previous)
            if tally.jumps != 3 and at_least(change, JUMP):
                tally.jumps.next = tally.jumps + 1
            bound[:] = (watch.interval >> ABNORMAL) << 1
            if change > bound or twice_apart(rise, last_rise) > bound:
                tally.abnormal.next = True

            change[:] = watch.interval + watch.previous
            change[:] = change >> 1
            bound[:] = limits.brady - (limits.brady >> MARGIN)
            tally.slow.next = change >= bound
            bound[:] = limits.tachy + (limits.tachy >> MARGIN)
            tally.fast.next = watch.interval <= bound

    @always_seq(clock.clk.posedge, clock.rst)
    def sum_up() -> None:
        due = intbv(0)[BITS:]
        if watch.close and watch.ticked:
            due[:] = usual + (usual >> 1)
            lapsed = watch.since > due or not tally.present
            tally.lapsed.next = lapsed
            tally.regular.next = at_least(untroubled, REGULAR - 1) and not (lapsed or disturbed)
            if lapsed or disturbed:
                untroubled.next = 0
            elif untroubled != REGULAR:
                untroubled.next = untroubled + 1

    return stopwatch(clock, start, tick, found, late, watch, done), hear, sum_up
