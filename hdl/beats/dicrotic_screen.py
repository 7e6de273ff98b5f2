"""Tells a pulse's second wave from a weak pulse, by its height and its place in the cycle."""

from myhdl import always_comb, always_seq, block, intbv

from ...golden.spec import beats
from ...golden.spec import pulses as spec
from ...golden.spec.formats import WordLengths
from ..arith.compare import at_least
from ..ports import Peak
from ..signals import Clock, Instances, Wire, counter, flag, flags, signed, unsigned


class Shortfall:
    """How far a wave is under the last main wave."""

    def __init__(self) -> None:
        self.lesser, self.faint, self.tiny = flags(3)
        self.taller = flag()  # it is well over it instead


class Screened:
    def __init__(self) -> None:
        self.dicrotic = flag()
        self.minor = flag()  # if it is a pulse at all, it begins no cycle
        self.mistaken = flag()  # if it is a pulse, the last ones were miscounted
        self.lost, self.slow = flags(2)  # it ends a silence; the last cycle was a long one


@block
def cycle(clock: Clock, since: Wire, under: Shortfall, taken: Wire, verdict: Screened) -> Instances:
    """The `verdict` on a wave that came `since` frames after the last main one. Combinational.

    `taken` pulses if the wave is taken for a pulse.
    """
    SOON, STRONG, LOST = spec.DICROTIC_FRAMES, spec.STRONG_FRAMES, beats.LOST_FRAMES + 1
    FIRST, SLOW, SHIFT = spec.FIRST_SPAN, spec.SLOW_SPAN, spec.SPAN_SHIFT
    span, lone = counter(spec.LONGEST_CYCLE, reset=FIRST), flag()
    guessed, young = flag(reset=True), flag()  # the span is not measured; the last one was not

    @always_comb
    def place() -> None:
        half = intbv(0)[len(span) :]
        half[:] = span >> 1
        early = not at_least(since, half)
        minor = under.lesser and not at_least(since, SOON)
        echo = minor and (under.faint or (early and not at_least(since, STRONG)))
        ripple = under.tiny and not (early or at_least(since, span)) and at_least(span, SLOW)
        verdict.dicrotic.next = echo or ripple
        verdict.minor.next = minor
        verdict.lost.next = at_least(since, LOST)
        verdict.slow.next = at_least(span, SLOW)
        second_first = lone and under.taller and not at_least(since, LOST)
        verdict.mistaken.next = second_first or (minor and young)

    @always_seq(clock.clk.posedge, clock.rst)
    def measure() -> None:
        eighth = intbv(0)[len(span) :]
        if taken:
            lone.next = verdict.lost
            young.next = guessed and not verdict.minor
        if taken and not verdict.minor:
            eighth[:] = since >> SHIFT
            guessed.next = verdict.lost or verdict.mistaken
            if verdict.lost or verdict.mistaken:
                span.next = FIRST
            else:
                span.next = since - eighth

    return place, measure


@block
def dicrotic_screen(
    clock: Clock,
    start: Wire,
    peak: Peak,
    done: Wire,
    shown: Wire,
    judged: Wire,
    found: Wire,
    faded: Wire,
    mistaken: Wire,
    *,
    words: WordLengths,
) -> Instances:
    """`shown` is `peak.found` less the second waves, and `done` follows `start` by two cycles.

    `judged` pulses once `found` says if there is a pulse. `faded`: the peak is tiny, but is more
    than noise. `mistaken`: if it is a pulse, the last ones were miscounted. All three outputs
    hold until the next `start`.
    """
    UP, DOWN = (max(sign * (spec.HEIGHT_FRAC - words.height_frac), 0) for sign in (1, -1))
    BITS, LONGEST = len(peak.height) + UP - DOWN, spec.LONGEST_CYCLE
    FLOOR, NONE = words.height.code(beats.PULSE_THRESHOLDS.start_floor), (1 << BITS) - 1
    # The main wave's height is stored as its complement, so the sum is one under the difference.
    LESSER, FAINT, TINY, TALLER = -spec.LESSER, -spec.FAINT, -spec.TINY, spec.LESSER - 1
    height, main, over = unsigned(BITS), unsigned(BITS, reset=NONE), signed(BITS + 1)
    since, under, verdict, taken = counter(LONGEST, reset=LONGEST), Shortfall(), Screened(), flag()
    HARMLESS, RISEN, SETTLED = -spec.HARMLESS, spec.FAINT - 1, spec.SETTLED_PULSES
    measured, settled, SPAN = flag(), counter(SETTLED), 2 << BITS

    @always_comb
    def scale() -> None:
        wide = intbv(0)[BITS + DOWN :]
        wide[:] = peak.height << UP
        height.next = wide >> DOWN
        taken.next = judged and found and shown

    @always_seq(clock.clk.posedge, clock.rst)
    def measure() -> None:
        total = intbv(0, min=-SPAN, max=SPAN)
        measured.next = start
        if start:
            total[:] = height + main
            over.next = total - NONE - 1
            if since != LONGEST:
                since.next = since + 1
        if taken and not verdict.minor:
            main.next = height ^ NONE
            since.next = 0

    @always_comb
    def compare() -> None:
        under.lesser.next = not at_least(over, LESSER)
        under.faint.next = not at_least(over, FAINT)
        under.tiny.next = not at_least(over, TINY)
        under.taller.next = at_least(over, TALLER)

    @always_seq(clock.clk.posedge, clock.rst)
    def hold() -> None:
        done.next = measured
        if measured:
            trusted = settled == SETTLED and not verdict.slow
            shown.next = peak.found and (trusted or not verdict.dicrotic)
            faded.next = peak.found and under.tiny and at_least(peak.height, FLOOR)
            mistaken.next = peak.found and verdict.mistaken
        tall = measured and peak.found and verdict.dicrotic and at_least(over, HARMLESS)
        if tall or (taken and (verdict.dicrotic or verdict.lost or at_least(over, RISEN))):
            settled.next = 0
        elif taken and settled != SETTLED:
            settled.next = settled + 1

    return scale, measure, compare, hold, cycle(clock, since, under, taken, verdict)
