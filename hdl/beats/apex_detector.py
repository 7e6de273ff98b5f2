"""The second QRS detector: morphology and a decaying threshold, with no noise level or rhythm."""

from myhdl import always_comb, always_seq, block, intbv

from ...golden.spec import beats
from ...golden.spec import monitor as spec
from ...golden.spec.formats import LEVEL, WordLengths
from ...golden.spec.pacing import APEX_P_WAVES, RISE_BITS
from ..arith.comb import comb
from ..arith.compare import at_least
from ..arith.moving_sum import moving_sum
from ..ports import Beat, Health, Peak, Sample, Waves
from ..signals import Clock, Instances, Wire, counter, fixed, flag, flags, signed, unsigned
from .intake import intake
from .pacer_filter import pacer_filter
from .peak_picker import peak_picker
from .peak_screen import peak_screen


@block
def apex_detector(
    clock: Clock,
    start: Wire,
    sample: Sample,
    done: Wire,
    beat: Beat,
    health: Health,
    wave: Wire,
    *,
    words: WordLengths,
    waves: Waves | None = None,
) -> Instances:
    """A stand-in for `qrs_detector`. The QRS was APEX_DELAY frames ago: it is never late or faint.

    Takes 14 cycles on a quiet line, and up to 50.
    """
    slope, peak = signed(beats.ECG.slope_bits), Peak(words)
    height = unsigned(spec.apex_format(words).bits - 1)
    rise, waves = signed(len(slope) + RISE_BITS), waves or Waves()
    unpaced, filtered, rising, picked, barred, at_rail = flags(6)
    corrupt = flags(5)
    return (
        intake(clock, start, sample, flag(), slope, health, corrupt, at_rail, sensor=beats.ECG,
               held=False),
        pacer_filter(clock, start, slope, at_rail, unpaced, rise, waves, corrupt[0]),
        _apex_height(clock, unpaced, rise, waves.pulse, filtered, height, rising, wave, corrupt[1:],
                     words=words),
        peak_picker(clock, filtered, height, rising, picked, peak, corrupt[-1], words=words),
        peak_screen(clock, filtered, wave, waves, health, peak, barred, done, beat.found,
                    p_waves=APEX_P_WAVES, words=words),
        _decaying_threshold(clock, picked, peak, barred, done, beat, words=words),
    )  # fmt: skip


@block
def _apex_height(
    clock: Clock,
    start: Wire,
    once: Wire,
    pulse: Wire,
    done: Wire,
    height: Wire,
    rising: Wire,
    wave: Wire,
    corrupt: list[Wire],
    *,
    words: WordLengths,
) -> Instances:
    """How far a point stands above both its neighbours at APEX_REACH, or below both."""
    second, PACED = spec.APEX_SUMS[1], spec.APEX_PACED
    DROP, WAVE_SHIFT = beats.FILTER_SHIFT - words.filter_frac, beats.QRS_WAVE_SHIFT
    BITS, SPAN = len(height), 1 << len(height)
    smooth = signed(len(once) + (second - 1).bit_length())
    rise, after, change = signed(BITS + 1 + DROP), signed(BITS + 1), signed(BITS + 2)
    smoothed, reached, combed = flags(3)
    paced_for = counter(PACED)  # frames in which half of one side will do

    @always_seq(clock.clk.posedge, clock.rst)
    def count() -> None:
        if start and pulse:
            paced_for.next = PACED
        elif start and paced_for != 0:
            paced_for.next = paced_for - 1

    @always_comb
    def round_down() -> None:
        after.next = rise >> DROP
        wave.next = smooth >> WAVE_SHIFT

    @always_seq(clock.clk.posedge, clock.rst)
    def lesser_side() -> None:
        earlier = intbv(0, min=-SPAN, max=SPAN)
        up = intbv(0)[BITS:]
        down = intbv(0)[BITS:]
        done.next = combed
        if combed:
            earlier[:] = after - change
            if earlier < 0 and after >= 0:
                up[:] = after
                down[:] = ~earlier
            elif after < 0 and earlier >= 0:
                up[:] = earlier
                down[:] = ~after
            if at_least(up, down):
                up[:] = down
            if after < 0:
                down[:] = ~after
            else:
                down[:] = after
            down[:] = down >> 1
            if paced_for != 0 and at_least(down, up):
                up[:] = down
            height.next = up
            rising.next = not at_least(height, up)

    return (
        count,
        moving_sum(clock, start, once, smoothed, smooth, corrupt[0], length=second),
        moving_sum(clock, smoothed, smooth, reached, rise, corrupt[1], length=spec.APEX_REACH),
        round_down,
        comb(clock, reached, after, combed, change, corrupt[2], length=spec.APEX_REACH),
        lesser_side,
    )


@block
def _decaying_threshold(
    clock: Clock,
    start: Wire,
    peak: Peak,
    barred: Wire,
    done: Wire,
    beat: Beat,
    *,
    words: WordLengths,
) -> Instances:
    GUARD, SHIFT, SPAN = LEVEL.frac - words.height_frac, spec.APEX_LEVEL_SHIFT, 4 << LEVEL.bits
    FLOOR, START_FLOOR = map(words.height.code, (spec.APEX_FLOOR, spec.APEX_START_FLOOR))
    CLIP, DROP = LEVEL.code(beats.LEVEL_CLIP), LEVEL.code(spec.APEX_DROP)
    FAST, SLOW = LEVEL.code(1 / 64), LEVEL.code(1 / 256)
    FIRST_DROP, LONGEST = LEVEL.code(spec.APEX_FIRST_DROP), spec.APEX_LONGEST
    HOLD = spec.APEX_HOLD
    LAST_DROP, WAIT, LOST = (
        DROP + (LONGEST - spec.APEX_WAIT) * SLOW,
        spec.APEX_WAIT,
        beats.LOST_FRAMES,
    )
    level, over_level = fixed(LEVEL, spec.APEX_FLOOR), signed(LEVEL.bits + 1)
    since, measured = counter(LONGEST, reset=LONGEST), flag()
    ECHO, surplus = spec.APEX_ECHO, signed(LEVEL.bits + 1)  # of the last beat over the level
    drop = signed(LEVEL.bits + 1, reset=LAST_DROP)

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
            if since != LONGEST:
                since.next = since + 1
                if at_least(since, WAIT):
                    drop.next = drop + SLOW
                elif at_least(since, HOLD) and drop != DROP:
                    drop.next = drop + FAST
        elif measured:
            lost = at_least(since, LOST + 1)
            tall = at_least(peak.height, START_FLOOR) or (at_least(peak.height, FLOOR) and not lost)
            total[:] = over_level + drop
            if not at_least(since, ECHO):
                total[:] = total - surplus
            found = peak.found and tall and total >= 0 and not barred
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
                since.next = 0
                drop.next = FIRST_DROP

    return (decide,)
