"""The second pulse detector: turning points with hysteresis."""

from myhdl import always_comb, always_seq, block, intbv

from ...golden.spec import beats, pulses
from ...golden.spec import monitor as spec
from ...golden.spec.formats import WordLengths
from ..arith.compare import at_least
from ..arith.moving_sum import moving_sum
from ..arith.saturate import saturate
from ..part import part
from ..ports import Beat, Health, Sample, Wave
from ..signals import Bit, Clock, Instances, Wire, counter, flags, signed, unsigned
from .dicrotic_screen import Screened, Shortfall, cycle
from .intake import intake
from .polarity import polarity, upstroke_watch
from .pulse_detector import for_counting


@part(optional=["counted"])
@block
def swing_detector(
    clock: Clock,
    start: Bit,
    sample: Sample,
    done: Bit,
    beat: Beat,
    health: Health,
    wave: Wave,
    counted: Health | None = None,
    *,
    words: WordLengths,
) -> Instances:
    """A stand-in for `pulse_detector`. The upstroke was SWING_DELAY + `beat.late` frames ago.

    Takes seven cycles.
    """
    DROP, LEAK = beats.FILTER_SHIFT - words.filter_frac, spec.SWING_LEAK_SHIFT
    band_bits = beats.pulse_formats(words)[0].bits
    slope, rise = signed(beats.PULSE.slope_bits), signed(band_bits + DROP)
    level, SPAN = signed(band_bits + LEAK), 1 << band_bits
    sloped, smoothed, filtered, corrupt, inverted, turned, armed, ended = flags(8)
    (mistaken, faded, rose, topped), STEEP = flags(4), pulses.FADED_SLOPE << words.filter_frac

    @always_seq(clock.clk.posedge, clock.rst)
    def integrate() -> None:
        band = intbv(0, min=-SPAN, max=SPAN)
        leak = intbv(0, min=-SPAN, max=SPAN)
        filtered.next = smoothed
        if smoothed:
            band[:] = rise >> DROP
            if inverted:
                band[:] = -band
            ended.next = armed and band < 0
            armed.next = at_least(band, STEEP) or (armed and band >= 0)
            leak[:] = level >> LEAK
            level.next = level + band - leak

    return (
        intake(clock, start, sample, sloped, slope, health, [corrupt], sensor=beats.PULSE),
        moving_sum(clock, sloped, slope, smoothed, rise, corrupt, length=beats.PULSE_RISE),
        saturate(rise, wave, shift=beats.PULSE_WAVE_SHIFT),
        integrate,
        polarity(clock, smoothed, rise, inverted, turned),
        upstroke_watch(clock, smoothed, rise, inverted, topped, rose),
        _turning_points(
            clock, filtered, level, rose, ended, done, topped, beat, mistaken, faded, words=words
        ),
        for_counting(health, turned, beat.found, mistaken, faded, counted) if counted else (),
    )


@block
def _turning_points(
    clock: Clock,
    start: Wire,
    level: Wire,
    rose: Wire,
    ended: Wire,
    done: Wire,
    topped: Wire,
    beat: Beat,
    mistaken: Wire,
    faded: Wire,
    *,
    words: WordLengths,
) -> Instances:
    """A pulse is a top that the wave has since fallen from by a share of its usual swing.

    `mistaken`: it casts doubt on those before it. `faded`: an upstroke has `ended` far too low.
    `topped` pulses with each top, which is no pulse unless the wave `rose` to it.
    """
    BITS, SPAN, FLOOR = len(level), 1 << len(level), spec.SWING_FLOOR << words.filter_frac
    TURNS, FADE, WAIT = spec.SWING_TURN_SHIFTS, spec.SWING_FADE_SHIFT, spec.SWING_WAIT
    UP, DOWN, HOLD, LOST = (
        spec.SWING_UP_SHIFT,
        spec.SWING_DOWN_SHIFT,
        beats.PEAK_HOLD,
        beats.LOST_FRAMES,
    )
    LONGEST, TROUGH, FADED = (1 << beats.INTERVAL_BITS) - 1, pulses.TROUGH_SHIFT, pulses.FADED_SHIFT
    CYCLE, FIRST_TURN = pulses.LONGEST_CYCLE, TURNS[0]
    extreme, bottom, retreat = signed(BITS), signed(BITS), signed(BITS + 1)
    usual, surplus = unsigned(BITS), signed(BITS + 1)
    since, age = (
        counter(LONGEST, reset=LONGEST),
        counter(LONGEST),
    )  # from the last pulse; the extreme
    measured, weighed, rising, spaced, lost, shrunk, turned, taken = flags(8)
    height, lesser = signed(BITS + 1), signed(BITS + 1)  # and three quarters of the main wave's
    elapsed, apart = counter(CYCLE, reset=CYCLE), counter(CYCLE)  # since that; to the extreme
    under, verdict = Shortfall(), Screened()

    @always_seq(clock.clk.posedge, clock.rst)
    def measure() -> None:
        swing = intbv(0, min=-SPAN, max=SPAN)
        share = intbv(0, min=-SPAN, max=SPAN)
        measured.next = start
        if start:
            share[:] = usual >> FADED
            swing[:] = level
            if level < 0:
                swing[:] = ~swing
            faded.next = ended and not at_least(swing, share)
            if rising:
                retreat.next = extreme - level
                swing[:] = extreme - bottom
                surplus.next = swing - usual
                share[:] = usual >> FIRST_TURN
                shrunk.next = not at_least(swing, share)
                share[:] = bottom >> TROUGH
                height.next = extreme - share
            else:
                retreat.next = level - extreme

    @always_seq(clock.clk.posedge, clock.rst)
    def weigh() -> None:
        bound = intbv(0, min=-SPAN, max=SPAN)
        shift = intbv(0)[3:]
        weighed.next = measured
        if measured:
            shift[:] = TURNS[int(since[10:8])]
            bound[:] = usual >> shift
            turned.next = at_least(retreat, FLOOR + 1) and not at_least(bound, retreat)
            under.lesser.next = not at_least(height, lesser)
            bound[:] = lesser >> 1
            under.faint.next = not at_least(height, bound)
            bound[:] = lesser >> 2
            under.tiny.next = not at_least(height, bound)
            bound[:] = height >> 1
            under.taller.next = at_least(bound, lesser)

    @always_comb
    def decide() -> None:
        topped.next = weighed and turned and rising
        pulse = turned and rising and rose and spaced and not verdict.dicrotic
        taken.next = weighed and pulse and not at_least(age, LOST + 1)

    @always_seq(clock.clk.posedge, clock.rst)
    def follow_cycle() -> None:
        quarter = intbv(0, min=-SPAN, max=SPAN)
        if start and elapsed != CYCLE:
            elapsed.next = elapsed + 1
        if weighed and (turned or retreat < 0):
            apart.next = elapsed
        if taken:
            mistaken.next = verdict.mistaken or shrunk
        if taken and not verdict.minor:
            quarter[:] = height >> 2
            lesser.next = height - quarter
            elapsed.next = age

    @always_seq(clock.clk.posedge, clock.rst)
    def follow() -> None:
        step = intbv(0, min=-SPAN, max=SPAN)
        done.next = weighed
        beat.faint.next = False
        if start:
            if since != LONGEST:
                since.next = since + 1
            if age != LONGEST:
                age.next = age + 1
        elif weighed:
            beat.found.next = taken
            beat.late.next = age
            if turned or retreat < 0:
                extreme.next = level
                age.next = 0
                spaced.next = at_least(since, HOLD + 1)
                lost.next = at_least(since, LOST + 1)
            if turned:
                rising.next = not rising
                bottom.next = extreme
            if not taken:
                step[:] = usual >> FADE
                step[:] = -step
            elif lost:
                step[:] = surplus
            elif surplus < 0:
                step[:] = surplus >> DOWN
            else:
                step[:] = surplus >> UP
            if taken or (not turned and at_least(since, WAIT + 1)):
                usual.next = usual + step
            if taken:
                since.next = age

    return measure, weigh, decide, follow_cycle, follow, cycle(clock, apart, under, taken, verdict)
