"""Breaths a minute, from the impedance wave."""

from myhdl import always, always_seq, block, intbv

from ...golden.spec import vitals as spec
from ..arith.divider import divider
from ..ports import Sample
from ..signals import Clock, Instances, Wire, counter, flag, flags, signed, unsigned, wrapping
from .ports import Measure


@block
def respiration(clock: Clock, start: Wire, sample: Sample, done: Wire, rate: Measure) -> Instances:
    """One frame for each `start`, at which `sample` is read.

    Takes one cycle; five on every 25th frame, or 20 if that finds a breath.
    """
    LAST, POLE = spec.BREATH_STRIDE - 1, spec.BREATH_POLE_SHIFT
    BITS = len(sample.value) + spec.BREATH_STRIDE.bit_length()
    SPAN = 2 << BITS
    frame, held, total = counter(LAST), signed(len(sample.value)), signed(BITS)
    rough, smooth = signed(BITS), signed(BITS)  # like `total`, 25 times the wave
    since = counter(spec.APNOEA)
    heard, whole, running, summed, filtered, restart, breath, turned, counted = flags(9)

    @always_seq(clock.clk.posedge, clock.rst)
    def add_up() -> None:
        value = intbv(0, min=-SPAN, max=SPAN)
        summed.next = start and frame == LAST
        done.next = counted or (start and frame != LAST)
        if start:
            value[:] = sample.value if sample.valid else held
            held.next = value
            total.next = value if frame == 0 else total + value
            heard.next = sample.valid or (heard and frame != 0)
            whole.next = sample.valid and (whole or frame == 0)
            frame.next = 0 if frame == LAST else frame + 1

    @always_seq(clock.clk.posedge, clock.rst)
    def low_pass() -> None:
        first = intbv(0, min=-SPAN, max=SPAN)
        second = intbv(0, min=-SPAN, max=SPAN)
        filtered.next = summed
        if summed:
            first[:] = total - rough
            first[:] = first >> POLE
            first[:] = first + rough
            second[:] = first - smooth
            second[:] = second >> POLE
            rough.next = first if running else total
            smooth.next = smooth + second if running else total
            restart.next = not (running and heard)
            running.next = whole or (running and heard)

    return (
        add_up,
        low_pass,
        _turning_points(clock, filtered, restart, smooth, turned, breath, since),
        _rate(clock, turned, restart, breath, since, counted, rate),
    )


@block
def _turning_points(
    clock: Clock, start: Wire, restart: Wire, level: Wire, done: Wire, breath: Wire, since: Wire
) -> Instances:
    """`since` counts the steps from the last breath; with a `breath`, from the one before."""
    FLOOR, EIGHTHS = spec.BREATH_FLOOR * spec.BREATH_STRIDE, spec.BREATH_TURN_EIGHTHS
    WAIT, APNOEA, SPAN = spec.BREATH_WAIT, spec.APNOEA, 8 << len(level)
    SWING, FADE = spec.BREATH_SWING_SHIFT, spec.BREATH_FADE_SHIFT
    extreme, bottom, usual, rising = (
        signed(len(level)),
        signed(len(level)),
        signed(len(level) + 1),
        flag(),
    )

    @always_seq(clock.clk.posedge, clock.rst)
    def follow() -> None:
        back = intbv(0, min=-SPAN, max=SPAN)
        part = intbv(0, min=-SPAN, max=SPAN)
        steps = intbv(1, min=0, max=APNOEA + 1)
        done.next = start
        if start and restart:
            extreme.next = level
            bottom.next = level
            usual.next = 0
            rising.next = False
            breath.next = False
            since.next = 1
        elif start:
            if not breath:
                steps[:] = APNOEA if since == APNOEA else since + 1
            since.next = steps
            back[:] = extreme - level if rising else level - extreme
            part[:] = usual * EIGHTHS
            part[:] = part >> 3
            turn = back > part and back > FLOOR
            breath.next = turn and rising
            if turn or back < 0:
                extreme.next = level
            if turn:
                rising.next = not rising
                bottom.next = extreme
            if turn and rising:
                back[:] = extreme - bottom
                part[:] = back - usual
                part[:] = usual if part > usual else part
                part[:] = part >> SWING
                usual.next = back if usual == 0 else usual + part
            elif steps > WAIT and steps != APNOEA:
                part[:] = usual >> FADE
                usual.next = usual - part

    return (follow,)


@block
def _rate(
    clock: Clock, start: Wire, restart: Wire, breath: Wire, since: Wire, done: Wire, rate: Measure
) -> Instances:
    MOST, APNOEA = spec.BREATHS, spec.APNOEA
    PER_BREATH = 60 * spec.BREATH_HZ << spec.MEASURE.frac
    intervals, slot = [counter(APNOEA) for _ in range(MOST)], wrapping((MOST - 1).bit_length())
    count, span, quotient = counter(MOST), counter(MOST * APNOEA), unsigned(spec.MEASURE.bits)
    dividend, (begun, divide, divided) = unsigned(len(span) + len(quotient)), flags(3)

    @always(clock.clk.posedge)
    def remember() -> None:
        if start and breath:
            intervals[slot].next = since

    @always_seq(clock.clk.posedge, clock.rst)
    def average() -> None:
        divide.next = False
        done.next = start or divided
        if start and (restart or (since == APNOEA and not breath)):
            rate.reading.next = 0
            rate.valid.next = not restart
            begun.next = False
            count.next = 0
            span.next = 0
        elif start and breath:
            begun.next = True
            slot.next = slot + 1
            if begun and count == MOST:
                span.next = span + since - intervals[slot]
            elif begun:
                span.next = span + since
                count.next = count + 1
                dividend.next = (count + 1) * PER_BREATH
            divide.next = begun and count != 0
            done.next = not begun or count == 0
        elif divided:
            rate.reading.next = quotient
            rate.valid.next = True

    return remember, average, divider(clock, divide, dividend, span, divided, quotient)
