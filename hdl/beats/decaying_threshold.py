"""Which peaks of the second QRS detector are beats: a threshold that sinks after each."""

from myhdl import always_comb, always_seq, block, intbv

from ...golden.spec import beats
from ...golden.spec import monitor as spec
from ...golden.spec.double_count import ALIKE_OCTAVES
from ...golden.spec.formats import LEVEL, WordLengths
from ...golden.spec.pacing import LOW_VOLTAGE_DROP
from ..arith.compare import at_least
from ..ports import Beat, Peak, Screening
from ..signals import Clock, Instances, Wire, counter, fixed, flags, signed
from .double_count import double_count

SUNK = (spec.APEX_LONGEST - spec.APEX_WAIT) * LEVEL.code(spec.APEX_SLOW_FALL)


@block
def decaying_threshold(
    clock: Clock,
    start: Wire,
    peak: Peak,
    screening: Screening,
    done: Wire,
    beat: Beat,
    *,
    words: WordLengths,
) -> Instances:
    """Takes two cycles. `screening` is read in the cycle after `start`, and at `done`."""
    GUARD, SHIFT, SPAN = LEVEL.frac - words.height_frac, spec.APEX_LEVEL_SHIFT, 4 << LEVEL.bits
    FLOOR, START_FLOOR = map(words.height.code, (spec.APEX_FLOOR, spec.APEX_START_FLOOR))
    LOW_START_FLOOR = words.height.code(spec.APEX_START_FLOOR - LOW_VOLTAGE_DROP)
    CLIP, STEEP_DROP = LEVEL.code(beats.LEVEL_CLIP), LEVEL.code(spec.APEX_STEEP_DROP)
    LOST, ECHO, STEEP_FROM = beats.LOST_FRAMES, spec.APEX_ECHO, spec.APEX_STEEP_FROM
    level, over_level = fixed(LEVEL, spec.APEX_FLOOR), signed(LEVEL.bits + 1)
    surplus = signed(LEVEL.bits + 1)  # of the last beat over the level
    since = counter(spec.APEX_LONGEST, reset=spec.APEX_LONGEST)
    drop = signed(LEVEL.bits + 1, reset=LEVEL.code(spec.APEX_DROP) + SUNK)
    ALIKE = LEVEL.code(ALIKE_OCTAVES)
    measured, second, accepted, sure, doubtful = flags(5)

    @always_comb
    def conclude() -> None:
        tall = at_least(since, LOST + 1) or at_least(over_level, -ALIKE)
        accepted.next = done and beat.found
        sure.next = done and beat.found and tall
        doubtful.next = done and beat.found and not tall

    @always_seq(clock.clk.posedge, clock.rst)
    def decide() -> None:
        total = intbv(0, min=-SPAN, max=SPAN)
        step = intbv(0, min=-SPAN, max=SPAN)
        measured.next = start
        done.next = measured
        beat.late.next = 0
        beat.faint.next = False
        if start:
            total[:] = peak.height << GUARD
            over_level.next = total - level
        elif measured:
            lost = at_least(since, LOST + 1)
            high = at_least(peak.height, FLOOR) and not lost
            high = high or at_least(peak.height, START_FLOOR)
            high = high or (screening.favoured and at_least(peak.height, LOW_START_FLOOR))
            total[:] = over_level + drop
            if not at_least(since, ECHO):
                total[:] = total - surplus
            allowed = screening.steep and at_least(since, STEEP_FROM)
            clear = total >= 0 or (allowed and at_least(total, -STEEP_DROP))
            found = peak.found and high and clear and not (screening.barred or second)
            beat.found.next = found
            if lost:
                step[:] = over_level
            elif at_least(over_level, CLIP):
                step[:] = CLIP >> SHIFT
            else:
                step[:] = over_level >> SHIFT
            if found:
                level.next = level + step
                step[:] = over_level - step
                if step < 0:
                    surplus.next = 0
                else:
                    surplus.next = step

    return (
        _decay(clock, start, accepted, since, drop),
        double_count(clock, start, measured, peak.found, since, over_level, screening.steep, second,
                     sure, doubtful, drop=spec.APEX_DROP),
        conclude,
        decide,
    )  # fmt: skip


@block
def _decay(clock: Clock, start: Wire, accepted: Wire, since: Wire, drop: Wire) -> Instances:
    """How far the threshold is under the beat level, `since` frames after a beat."""
    FIRST_DROP, DROP = LEVEL.code(spec.APEX_FIRST_DROP), LEVEL.code(spec.APEX_DROP)
    FAST, SLOW = LEVEL.code(spec.APEX_FAST_FALL), LEVEL.code(spec.APEX_SLOW_FALL)
    HOLD, WAIT, LONGEST = spec.APEX_HOLD, spec.APEX_WAIT, spec.APEX_LONGEST

    @always_seq(clock.clk.posedge, clock.rst)
    def sink() -> None:
        if accepted:
            since.next = 0
            drop.next = FIRST_DROP
        elif start and since != LONGEST:
            since.next = since + 1
            if at_least(since, WAIT):
                drop.next = drop + SLOW
            elif at_least(since, HOLD) and drop != DROP:
                drop.next = drop + FAST

    return (sink,)
