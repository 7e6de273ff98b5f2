"""What an ECG's waveform is like, whether or not beats can be counted in it."""

from myhdl import always_comb, always_seq, block, intbv

from ...golden.spec import alarms as spec
from ...golden.spec.formats import OCTAVE
from ..arith.compare import at_least
from ..arith.rough_log import rough_log
from ..part import part
from ..ports import Wave
from ..signals import Bit, Clock, Instances, Wire, counter, flag, signed, unsigned
from .ports import Spectrum, Waveform

FRAC = 4  # bits that the leaky registers keep under the point

# The steps of the work on one 50 Hz sample, over the five frames that follow it. Each magnitude is
# taken in its own step, averaged in the next, and has its logarithm taken in the one after.
FILTER, SLOPE, VOLTAGE, CURVATURE, DRIFT, HISS, PEAK = range(7)
PUBLISH, LAST = 10, 11
FRAME_ENDS = (VOLTAGE, HISS, 8, PUBLISH, LAST)


class Filtered:
    """At 50 Hz."""

    def __init__(self, bits: int) -> None:
        near, far = spec.METER_LEAK_SHIFTS
        self.slope, self.curvature, self.hiss = signed(bits), signed(bits + 1), unsigned(bits + 1)
        self.voltage, self.drift = signed(bits + near + FRAC), signed(bits + far + FRAC)


@part()
@block
def wave_meter(
    clock: Clock, start: Bit, wave: Wave, done: Bit, waveform: Waveform, spectrum: Spectrum
) -> Instances:
    """One frame of a detector's `wave` for each `start`, in up to three cycles."""
    if len(FRAME_ENDS) != spec.METER_STRIDE:
        raise ValueError("The steps must fill the meter's stride.")
    DECAY, BITS = spec.METER_PEAK_SHIFT, len(wave) + 3
    ENDS = tuple(int(step in FRAME_ENDS) for step in range(LAST + 1))
    step, signal, peak, busy, go = (
        counter(LAST),
        Filtered(BITS),
        unsigned(BITS + FRAC),
        flag(),
        flag(),
    )
    SPAN, size = signal.drift.max, unsigned(len(signal.drift) - FRAC)
    newest = unsigned(len(size) + spec.METER_MEAN_SHIFT)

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
    def rectify() -> None:
        x = intbv(0, min=-SPAN, max=SPAN)
        sign = intbv(0, min=-2, max=2)
        scaled = intbv(0)[len(peak) :]
        kept = intbv(0)[len(peak) :]
        if go and step != FILTER and not at_least(step, PEAK + 1):
            if step == SLOPE:
                x[:] = signal.slope
            elif step == VOLTAGE:
                x[:] = signal.voltage >> FRAC
            elif step == CURVATURE:
                x[:] = signal.curvature
            elif step == DRIFT:
                x[:] = signal.drift >> FRAC
            elif step == HISS:
                x[:] = signal.hiss
            else:
                x[:] = peak >> FRAC
            if x < 0:
                x[:] = ~x
                sign[:] = 1
            size.next = x + sign
        if go and step == SLOPE + 1:
            scaled[:] = size << FRAC
            kept[:] = peak - (peak >> DECAY)
            peak.next = scaled if scaled > kept else kept

    return (
        schedule,
        advance,
        _filter(clock, start, step, wave, signal),
        rectify,
        _average(clock, go, step, size, newest),
        _classify(clock, go, step, newest, waveform, spectrum),
    )


@block
def _filter(clock: Clock, start: Wire, step: Wire, wave: Wire, signal: Filtered) -> Instances:
    NEAR, FAR = spec.METER_LEAK_SHIFTS
    ROUNDING = (spec.METER_STRIDE - 1) // 2  # each `wave` was rounded down, by a half on average
    BITS, SPAN = len(signal.slope), 2 * signal.drift.max
    partial, previous, bends = signed(BITS), signed(BITS), unsigned(BITS + 1)
    last_wave, last_change = signed(len(wave)), signed(len(wave) + 1)

    @always_seq(clock.clk.posedge, clock.rst)
    def integrate() -> None:
        scaled = intbv(0, min=-SPAN, max=SPAN)
        kept = intbv(0, min=-SPAN, max=SPAN)
        if start and step == FILTER:
            partial.next = ROUNDING
            previous.next = signal.slope
            signal.curvature.next = signal.slope - previous
            scaled[:] = signal.slope << FRAC
            kept[:] = signal.voltage >> NEAR
            signal.voltage.next = signal.voltage + scaled - kept
            kept[:] = signal.drift >> FAR
            signal.drift.next = signal.drift + scaled - kept
        elif start and step == LAST:
            signal.slope.next = partial + wave
        elif start:
            partial.next = partial + wave

    @always_seq(clock.clk.posedge, clock.rst)
    def differentiate() -> None:
        change = intbv(0, min=-SPAN, max=SPAN)
        bend = intbv(0, min=-SPAN, max=SPAN)
        total = intbv(0)[len(bends) :]
        if start:
            change[:] = wave - last_wave
            bend[:] = change - last_change
            if bend < 0:
                bend[:] = -bend
            last_wave.next = wave
            last_change.next = change
            total[:] = bend
            total[:] = total + bends
            bends.next = 0 if step == LAST else total
            if step == LAST:
                signal.hiss.next = total

    return integrate, differentiate


@block
def _average(clock: Clock, go: Wire, step: Wire, size: Wire, newest: Wire) -> Instances:
    """The six leaky sums go round through one adder, and end where they began."""
    SHIFT, OTHERS = spec.METER_MEAN_SHIFT, PEAK - SLOPE
    ring = [unsigned(len(newest)) for _ in range(OTHERS)]

    @always_seq(clock.clk.posedge, clock.rst)
    def leak() -> None:
        kept = intbv(0)[len(newest) :]
        if go and at_least(step, SLOPE + 1) and not at_least(step, PEAK + 2):
            kept[:] = ring[0] - (ring[0] >> SHIFT)
            for place in range(OTHERS - 1):
                ring[place].next = ring[place + 1]
            ring[OTHERS - 1].next = newest
            newest.next = kept + size

    return (leak,)


@block
def _classify(
    clock: Clock, go: Wire, step: Wire, newest: Wire, waveform: Waveform, spectrum: Spectrum
) -> Instances:
    """Each ratio is ready a step after its logarithm. Only a tick reads them, and then all are."""
    LIVE, STRONG = (
        OCTAVE * (x.bit_length() - 1 + spec.METER_MEAN_SHIFT)
        for x in (spec.LIVE_SLOPE, spec.STRONG_SLOPE)
    )
    ZERO, MOST = spec.RATIO_ZERO, spec.MOST_RATIO
    PEAKS, SLOW = ZERO + spec.OSCILLATING_PEAKS, 2 * ZERO + spec.SLOW_WAVES
    HUM_SLOWNESS, HUM_PEAKS = ZERO + spec.HUM_SLOWNESS, ZERO + spec.HUM_PEAKS
    FIRST, SLOWNESS, SMOOTHNESS, DRIFTING, HISSING, PEAKEDNESS = range(SLOPE + 3, PEAK + 4)
    log, slope, voltage = signed(10), signed(10), signed(10)

    @always_seq(clock.clk.posedge, clock.rst)
    def compare() -> None:
        ratio = intbv(0, min=-1024, max=1024)
        both = intbv(0)[8:]
        if go:
            log.next = rough_log(newest)
            if step == SMOOTHNESS:
                ratio[:] = slope - log
            elif step == DRIFTING:
                ratio[:] = log - voltage
            else:
                ratio[:] = log - slope
            ratio[:] = ratio + ZERO
            if ratio < 0:
                ratio[:] = 0
            elif at_least(ratio, MOST):
                ratio[:] = MOST
            if step == FIRST:
                slope.next = log
            if step == SLOWNESS:
                voltage.next = log
                spectrum.slowness.next = ratio
            if step == SMOOTHNESS:
                spectrum.smoothness.next = ratio
            if step == DRIFTING:
                spectrum.drift.next = ratio
            if step == HISSING:
                spectrum.hiss.next = ratio
            if step == PEAKEDNESS:
                spectrum.peakedness.next = ratio
            if step == PUBLISH:
                both[:] = spectrum.slowness + spectrum.smoothness
                rolling = not at_least(spectrum.peakedness, PEAKS + 1) and at_least(both, SLOW + 1)
                fast = not at_least(spectrum.slowness, HUM_SLOWNESS + 1)
                hum = fast and not at_least(spectrum.peakedness, HUM_PEAKS + 1)
                waveform.live.next = at_least(slope, LIVE) and not hum
                waveform.humming.next = at_least(slope, LIVE) and hum
                waveform.oscillating.next = at_least(slope, STRONG) and rolling

    return (compare,)
