"""What an ECG's waveform is like, whether or not beats can be counted in it."""

from myhdl import always_comb, always_seq, block, intbv

from ...golden.spec import alarms as spec
from ..arith.compare import at_least
from ..signals import Clock, Instances, Wire, counter, flag, signed, unsigned
from .ports import Waveform

FRAC = 4  # bits that the two leaky registers keep under the point

# The steps of the work on one 50 Hz sample. Each of the first three frames takes five.
SLOPE, VOLTAGE, CURVATURE, PEAK, AVERAGED, LOAD = range(6)
PUBLISH, LAST = 14, 16
FRAME_ENDS = (AVERAGED, 9, PUBLISH, 15, LAST)


class Means:
    """Leaky sums of magnitudes: their means, with METER_MEAN_SHIFT more bits."""

    def __init__(self, bits: int) -> None:
        self.slope, self.voltage, self.curvature, self.peak = (unsigned(bits) for _ in range(4))


@block
def wave_meter(clock: Clock, start: Wire, wave: Wire, done: Wire, waveform: Waveform) -> Instances:
    """One frame of a detector's `wave` for each `start`, in up to five cycles.

    The work on one 50 Hz sample is spread over the three frames that follow it.
    """
    if len(FRAME_ENDS) != spec.METER_STRIDE or LOAD + 1 + spec.SLOWNESS_HALVES[-1] != PUBLISH:
        raise ValueError("The steps must fill the meter's stride, and reach the last slowness.")
    LEAK, DECAY = spec.METER_LEAK_SHIFT, spec.METER_PEAK_SHIFT
    ROUNDING = (spec.METER_STRIDE - 1) // 2  # each `wave` was rounded down, by a half on average
    BITS, ENDS = len(wave) + 3, tuple(int(step in FRAME_ENDS) for step in range(LAST + 1))
    SPAN = 1 << BITS + LEAK + FRAC
    step, partial, slope, previous = counter(LAST), signed(BITS), signed(BITS), signed(BITS)
    voltage, curvature, peak = signed(BITS + LEAK + FRAC), signed(BITS + 1), unsigned(BITS + FRAC)
    size, means = unsigned(BITS + LEAK), Means(BITS + LEAK + spec.METER_MEAN_SHIFT)
    busy, go = flag(), flag()

    @always_comb
    def schedule() -> None:
        go.next = start or busy

    @always_seq(clock.clk.posedge, clock.rst)
    def advance() -> None:
        ends = intbv(0)[1:]
        done.next = False
        if go:
            ends[:] = ENDS[int(step)]
            step.next = 0 if step == LAST else step + 1
            busy.next = ends == 0
            done.next = ends == 1

    @always_seq(clock.clk.posedge, clock.rst)
    def measure() -> None:
        scaled = intbv(0, min=-SPAN, max=SPAN)
        kept = intbv(0, min=-SPAN, max=SPAN)
        if start and step == SLOPE:
            partial.next = ROUNDING
            previous.next = slope
            curvature.next = slope - previous
            scaled[:] = slope << FRAC
            kept[:] = voltage >> LEAK
            voltage.next = voltage + scaled - kept
        elif start and step == LAST:
            slope.next = partial + wave
        elif start:
            partial.next = partial + wave

    @always_seq(clock.clk.posedge, clock.rst)
    def rectify() -> None:
        x = intbv(0, min=-SPAN, max=SPAN)
        sign = intbv(0, min=-2, max=2)
        scaled = intbv(0)[len(peak) :]
        kept = intbv(0)[len(peak) :]
        if go and not at_least(step, AVERAGED):
            if step[2:] == SLOPE:
                x[:] = slope
            elif step[2:] == VOLTAGE:
                x[:] = voltage >> FRAC
            elif step[2:] == CURVATURE:
                x[:] = curvature
            else:
                x[:] = peak >> FRAC
            if x < 0:
                x[:] = ~x
                sign[:] = 1
            size.next = x + sign
        if step == VOLTAGE:  # `size` is the slope's
            scaled[:] = size << FRAC
            kept[:] = peak - (peak >> DECAY)
            peak.next = scaled if scaled > kept else kept

    return (
        schedule,
        advance,
        measure,
        rectify,
        _average(clock, step, size, means),
        _classify(clock, go, step, means, waveform),
    )


@block
def _average(clock: Clock, step: Wire, size: Wire, means: Means) -> Instances:
    """The four means go round through one adder, and end where they began."""
    SHIFT = spec.METER_MEAN_SHIFT

    @always_seq(clock.clk.posedge, clock.rst)
    def leak() -> None:
        kept = intbv(0)[len(means.slope) :]
        if step != SLOPE and not at_least(step, LOAD):
            kept[:] = means.slope - (means.slope >> SHIFT)
            means.slope.next = means.voltage
            means.voltage.next = means.curvature
            means.curvature.next = means.peak
            means.peak.next = kept + size

    return (leak,)


@block
def _classify(clock: Clock, go: Wire, step: Wire, means: Means, waveform: Waveform) -> Instances:
    """The curvature is taken from twice the voltage again and again, to see how often it goes."""
    LIVE, STRONG = (x << spec.METER_MEAN_SHIFT for x in (spec.LIVE_SLOPE, spec.FIBRILLATION_SLOPE))
    MARKS = tuple(int(at - LOAD - 1 in spec.SLOWNESS_HALVES) for at in range(LAST + 1))
    BITS = len(means.voltage) + 5
    SPAN = 1 << BITS - 1
    margin, passed = signed(BITS), counter(len(spec.SLOWNESS_HALVES))

    @always_seq(clock.clk.posedge, clock.rst)
    def classify() -> None:
        operand = intbv(0, min=-SPAN, max=SPAN)
        doubled = intbv(0)[BITS:]
        mark = intbv(0)[1:]
        slowness = intbv(0)[3:]
        if go and step == LOAD:
            margin.next = means.voltage << 1
            passed.next = 0
        elif go and at_least(step, LOAD) and not at_least(step, PUBLISH + 1):
            operand[:] = means.curvature
            margin.next = margin - operand
            mark[:] = MARKS[int(step)]
            slowness[:] = passed + 1 if mark == 1 and margin >= 0 and margin != 0 else passed
            passed.next = slowness
            if step == PUBLISH:
                live = at_least(means.slope, LIVE)
                doubled[:] = means.slope << 1
                waveform.live.next = live
                waveform.slowness.next = slowness if live else 0
                waveform.oscillating.next = (
                    at_least(means.slope, STRONG) and doubled >= means.peak and slowness != 0
                )

    return (classify,)
