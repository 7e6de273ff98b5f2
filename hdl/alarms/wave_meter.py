"""What an ECG's waveform is like, whether or not beats can be counted in it."""

from myhdl import always_comb, always_seq, block, intbv

from ...golden.spec import alarms as spec
from ..signals import Clock, Instances, Wire, counter, flag, signed, unsigned
from .ports import Waveform

FRAC = 4  # bits that the two leaky registers keep under the point


@block
def wave_meter(clock: Clock, start: Wire, wave: Wire, done: Wire, waveform: Waveform) -> Instances:
    """One frame of a detector's `wave` for each `start`, in one cycle.

    The work on one 50 Hz sample is spread over the three frames that follow it.
    """
    LAST, LEAK, DECAY = spec.METER_STRIDE - 1, spec.METER_LEAK_SHIFT, spec.METER_PEAK_SHIFT
    ROUNDING = LAST // 2  # each `wave` was rounded down, by a half on average
    BITS = len(wave) + 3
    SPAN = 1 << BITS + LEAK + FRAC
    phase, partial, slope, previous = counter(LAST), signed(BITS), signed(BITS), signed(BITS)
    voltage, curvature, peak = signed(BITS + LEAK + FRAC), signed(BITS + 1), signed(BITS + FRAC)
    means = [unsigned(BITS + LEAK + spec.METER_MEAN_SHIFT) for _ in range(4)]
    average, judge = flag(), flag()

    @always_comb
    def schedule() -> None:
        average.next = start and phase == 1
        judge.next = start and phase == 2

    @always_seq(clock.clk.posedge, clock.rst)
    def measure() -> None:
        scaled = intbv(0, min=-SPAN, max=SPAN)
        kept = intbv(0, min=-SPAN, max=SPAN)
        done.next = start
        if start and phase == 0:
            partial.next = ROUNDING
            previous.next = slope
            curvature.next = slope - previous
            scaled[:] = slope << FRAC
            kept[:] = voltage >> LEAK
            voltage.next = voltage + scaled - kept
            if slope < 0:
                scaled[:] = -scaled
            kept[:] = peak >> DECAY
            kept[:] = peak - kept
            peak.next = scaled if scaled > kept else kept
        elif start and phase == LAST:
            slope.next = partial + wave
        elif start:
            partial.next = partial + wave
        if start:
            phase.next = 0 if phase == LAST else phase + 1

    return (
        schedule,
        measure,
        _mean(clock, average, voltage, means[0], frac=FRAC),
        _mean(clock, average, slope, means[1], frac=0),
        _mean(clock, average, curvature, means[2], frac=0),
        _mean(clock, average, peak, means[3], frac=FRAC),
        _classify(clock, judge, means[0], means[1], means[2], means[3], waveform),
    )


@block
def _mean(clock: Clock, step: Wire, x: Wire, total: Wire, *, frac: int) -> Instances:
    """A leaky sum of magnitudes: their mean, with METER_MEAN_SHIFT more bits."""
    SHIFT, SPAN = spec.METER_MEAN_SHIFT, 2 * total.max

    @always_seq(clock.clk.posedge, clock.rst)
    def leak() -> None:
        size = intbv(0, min=-SPAN, max=SPAN)
        kept = intbv(0, min=-SPAN, max=SPAN)
        if step:
            size[:] = x >> frac
            if x < 0:
                size[:] = -size
            kept[:] = total - (total >> SHIFT)
            total.next = kept + size

    return (leak,)


@block
def _classify(
    clock: Clock,
    step: Wire,
    voltage: Wire,
    slope: Wire,
    curvature: Wire,
    peak: Wire,
    waveform: Waveform,
) -> Instances:
    LIVE, STRONG = (x << spec.METER_MEAN_SHIFT for x in (spec.LIVE_SLOPE, spec.FIBRILLATION_SLOPE))
    HALVES, BITS = spec.SLOWNESS_HALVES, len(voltage) + 4
    COUNT = len(HALVES)

    @always_seq(clock.clk.posedge, clock.rst)
    def classify() -> None:
        doubled = intbv(0)[BITS:]
        bound = intbv(0)[BITS:]
        slowness = intbv(0)[3:]
        if step:
            doubled[:] = voltage << 1
            for index in range(COUNT):
                bound[:] = HALVES[index]
                bound[:] = bound * curvature
                if slope >= LIVE and doubled > bound:
                    slowness[:] = index + 1
            doubled[:] = slope << 1
            waveform.live.next = slope >= LIVE
            waveform.slowness.next = slowness
            waveform.oscillating.next = slope >= STRONG and doubled >= peak and slowness != 0

    return (classify,)
