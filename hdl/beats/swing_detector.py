"""The second pulse detector: turning points with hysteresis. It needs no polarity."""

from myhdl import always_seq, block, intbv

from ...golden.spec import beats
from ...golden.spec import monitor as spec
from ...golden.spec.formats import WordLengths
from ..arith.compare import at_least
from ..arith.moving_sum import moving_sum
from ..arith.saturate import saturate
from ..ports import Beat, Health, Sample
from ..signals import Clock, Instances, Wire, counter, flags, signed, unsigned
from .intake import intake


@block
def swing_detector(
    clock: Clock,
    start: Wire,
    sample: Sample,
    done: Wire,
    beat: Beat,
    health: Health,
    wave: Wire,
    *,
    words: WordLengths,
) -> Instances:
    """A stand-in for `pulse_detector`. The upstroke was SWING_DELAY + `beat.late` frames ago.

    Takes six cycles.
    """
    DROP, LEAK = beats.FILTER_SHIFT - words.filter_frac, spec.SWING_LEAK_SHIFT
    band_bits = beats.pulse_formats(words)[0].bits
    slope, rise = signed(beats.PULSE.slope_bits), signed(band_bits + DROP)
    level, SPAN = signed(band_bits + LEAK), 1 << band_bits
    sloped, smoothed, filtered, corrupt = flags(4)

    @always_seq(clock.clk.posedge, clock.rst)
    def integrate() -> None:
        band = intbv(0, min=-SPAN, max=SPAN)
        leak = intbv(0, min=-SPAN, max=SPAN)
        filtered.next = smoothed
        if smoothed:
            band[:] = rise >> DROP
            leak[:] = level >> LEAK
            level.next = level + band - leak

    return (
        intake(clock, start, sample, sloped, slope, health, [corrupt], sensor=beats.PULSE),
        moving_sum(clock, sloped, slope, smoothed, rise, corrupt, length=beats.PULSE_RISE),
        saturate(rise, wave, shift=beats.PULSE_WAVE_SHIFT),
        integrate,
        _turning_points(clock, filtered, level, done, beat, words=words),
    )


@block
def _turning_points(
    clock: Clock, start: Wire, level: Wire, done: Wire, beat: Beat, *, words: WordLengths
) -> Instances:
    """A pulse is a top that the wave has since fallen from by a share of its usual swing."""
    BITS, SPAN, FLOOR = len(level), 1 << len(level), spec.SWING_FLOOR << words.filter_frac
    TURNS, FADE, WAIT = spec.SWING_TURN_SHIFTS, spec.SWING_FADE_SHIFT, spec.SWING_WAIT
    UP, DOWN, HOLD, LOST = (
        spec.SWING_UP_SHIFT,
        spec.SWING_DOWN_SHIFT,
        beats.PEAK_HOLD,
        beats.LOST_FRAMES,
    )
    LONGEST, ECHO = (1 << beats.INTERVAL_BITS) - 1, spec.SWING_ECHO
    extreme, bottom, retreat = signed(BITS), signed(BITS), signed(BITS + 1)
    usual, surplus = unsigned(BITS), signed(BITS + 1)
    since, age = (
        counter(LONGEST, reset=LONGEST),
        counter(LONGEST),
    )  # from the last pulse; the extreme
    measured, rising, spaced, soon, minor, lost = flags(6)

    @always_seq(clock.clk.posedge, clock.rst)
    def measure() -> None:
        swing = intbv(0, min=-SPAN, max=SPAN)
        half = intbv(0, min=-2 * SPAN, max=2 * SPAN)
        measured.next = start
        if start:
            if rising:
                retreat.next = extreme - level
                swing[:] = extreme - bottom
                surplus.next = swing - usual
                half[:] = usual + 1
                half[:] = half >> 1
                minor.next = not at_least(swing, half)
            else:
                retreat.next = level - extreme

    @always_seq(clock.clk.posedge, clock.rst)
    def follow() -> None:
        needed = intbv(0, min=-SPAN, max=SPAN)
        step = intbv(0, min=-SPAN, max=SPAN)
        shift = intbv(0)[3:]
        done.next = measured
        beat.faint.next = False
        if start:
            if since != LONGEST:
                since.next = since + 1
            if age != LONGEST:
                age.next = age + 1
        elif measured:
            shift[:] = TURNS[int(since[10:8])]
            needed[:] = usual >> shift
            turned = at_least(retreat, FLOOR + 1) and not at_least(needed, retreat)
            echo = not spaced or (soon and minor)
            found = turned and rising and not echo and not at_least(age, LOST + 1)
            beat.found.next = found
            beat.late.next = age
            if turned or retreat < 0:
                extreme.next = level
                age.next = 0
                spaced.next = at_least(since, HOLD + 1)
                soon.next = not at_least(since, ECHO)
                lost.next = at_least(since, LOST + 1)
            if turned:
                rising.next = not rising
                bottom.next = extreme
            if not found:
                step[:] = usual >> FADE
                step[:] = -step
            elif lost:
                step[:] = surplus
            elif surplus < 0:
                step[:] = surplus >> DOWN
            else:
                step[:] = surplus >> UP
            if found or (not turned and at_least(since, WAIT + 1)):
                usual.next = usual + step
            if found:
                since.next = age

    return measure, follow
