"""What one source, an ECG lead or a pulse, can say of the heart's beat in each tick."""

from myhdl import always_seq, block, concat, intbv

from ...golden.spec import alarms as spec
from ..arith.compare import at_least
from ..part import part
from ..ports import Frames
from ..signals import Bit, Clock, Instances, counter, flags, unsigned
from .ports import BeatHistory, Intervals
from .stopwatch import Watch, stopwatch, twice_apart


@part()
@block
def witness(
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
    history: BeatHistory,
) -> Instances:
    """One frame for each `start`. `history` is whole after a frame with `tick` high.

    `fit`: the beat has a familiar shape. Takes one cycle, and three on a beat or a tick.
    """
    LONGEST, SHORTEST, TOO_LONG = spec.LONGEST, spec.SOUND_SHORTEST, spec.SOUND_LONGEST + 1
    TIMELY, ABNORMAL, MARGIN = spec.TIMELY_SHIFT, spec.ABNORMAL_SHIFT, spec.MARGIN_SHIFT
    JUMP, STEADY, BITS = 2 * spec.JUMP_FRAMES + 1, spec.STEADY_TICKS, len(late) + 1
    watch, usual, sounds, untroubled = Watch(), counter(LONGEST), unsigned(3), counter(STEADY)
    rise, last_rise = counter(LONGEST), counter(LONGEST)
    familiar, disturbed = flags(2)
    watch.interval = history.interval

    @always_seq(clock.clk.posedge, clock.rst)
    def hear() -> None:
        change = intbv(0)[BITS:]
        bound = intbv(0)[BITS:]
        if start:
            familiar.next = fit
            history.present.next = not dead
            if rising and rise != LONGEST:
                rise.next = rise + 1
        if start and watch.ticked:
            history.beats.next = 0
            history.unfit.next = 0
            history.off_time.next = 0
            history.jumps.next = 0
            history.abnormal.next = False
            history.credible.next = False
            history.above_brady.next = False
            history.below_tachy.next = False
            history.slow.next = False
            disturbed.next = False
        elif watch.judge:
            in_range = at_least(watch.interval, SHORTEST) and not at_least(watch.interval, TOO_LONG)
            sound = familiar and in_range
            credible = sound and sounds != 4 and at_least(sounds, 3)  # two of its three bits
            sounds.next = concat(sounds[2:], sound)
            if sound:
                usual.next = watch.interval
            rise.next = 0
            last_rise.next = rise

            change[:] = twice_apart(watch.interval, usual)
            bound[:] = (usual >> TIMELY) << 1
            off_time = change > bound
            if off_time or not sound:
                disturbed.next = True
            if history.beats != 3:
                history.beats.next = history.beats + 1
            if history.unfit != 3 and not familiar:
                history.unfit.next = history.unfit + 1
            if history.off_time != 3 and off_time:
                history.off_time.next = history.off_time + 1
            change[:] = twice_apart(watch.interval, watch.previous)
            if history.jumps != 3 and at_least(change, JUMP):
                history.jumps.next = history.jumps + 1
            bound[:] = (watch.interval >> ABNORMAL) << 1
            if change > bound or twice_apart(rise, last_rise) > bound:
                history.abnormal.next = True

            if credible:
                history.credible.next = True
            bound[:] = limits.brady - (limits.brady >> MARGIN)
            if credible and sounds[0] and watch.interval < bound and watch.previous < bound:
                history.above_brady.next = True
            bound[:] = limits.tachy + (limits.tachy >> MARGIN)
            if credible and sounds[0] and watch.interval > bound:
                history.below_tachy.next = True
            if familiar and watch.interval > limits.brady and watch.previous > limits.brady:
                history.slow.next = True

    @always_seq(clock.clk.posedge, clock.rst)
    def sum_up() -> None:
        due = intbv(0)[BITS:]
        if watch.close and watch.ticked:
            due[:] = usual + (usual >> 1)
            lapsed = watch.since > due or not history.present
            history.lapsed.next = lapsed
            history.steady.next = at_least(untroubled, STEADY - 1) and not (lapsed or disturbed)
            if lapsed or disturbed:
                untroubled.next = 0
            elif untroubled != STEADY:
                untroubled.next = untroubled + 1

    return stopwatch(clock, start, tick, found, late, watch, done), hear, sum_up
