"""Bars the peaks that are left when the ventricles stop, by what the patient's QRS was like."""

from myhdl import always_comb, always_seq, block, intbv

from ...golden.spec import pacing as spec
from ...golden.spec.formats import LEVEL, WordLengths
from ..arith.compare import at_least
from ..ports import Health, Peak, Waves
from ..signals import Clock, Instances, Wire, counter, flag, unsigned


@block
def peak_screen(
    clock: Clock,
    start: Wire,
    wave: Wire,
    waves: Waves,
    health: Health,
    peak: Peak,
    barred: Wire,
    judged: Wire,
    found: Wire,
    *,
    p_waves: spec.PWaves,
    words: WordLengths,
) -> Instances:
    """`wave`, `waves` and `health` are read at `start`. After it, `barred` follows `peak`.

    `judged` pulses later in the frame, when `found` says whether there was a beat.
    """
    GUARD, BITS, SPAN = LEVEL.frac - words.height_frac, LEVEL.bits, LEVEL.code(spec.FLOOR_OCTAVES)
    LOWEST, HIGHER = LEVEL.code(p_waves.lowest), LEVEL.code(p_waves.lowest + p_waves.drop)
    FIRST_STEP, LATER_STEP = LEVEL.code(spec.FIRST_STEP), LEVEL.code(spec.LATER_STEP)
    COST, FROM, MOST = spec.NARROW_COST, spec.BROAD_FROM, spec.BROAD_MOST
    # How far the floor is under its highest, for that can be added where a floor is subtracted.
    slack, raised = counter(SPAN - 1, reset=SPAN - 1), unsigned(BITS + 1)
    UNDER, OVER = LOWEST + SPAN - 1, HIGHER + SPAN - 1
    RUN = spec.LONE_RUN
    broad, run, still = counter(MOST), counter(RUN), flag()

    @always_comb
    def measure() -> None:
        scaled = intbv(0)[BITS:]
        scaled[:] = peak.height << GUARD
        raised.next = scaled + slack

    @always_comb
    def bar() -> None:
        p_wave = still and not at_least(raised, UNDER)
        barred.next = p_wave or (waves.lone and run == RUN and at_least(broad, FROM))

    @always_seq(clock.clk.posedge, clock.rst)
    def learn() -> None:
        step = intbv(0, min=-SPAN, max=SPAN)
        total = intbv(0, min=-2 * SPAN, max=2 * SPAN)
        if start and (health.missing or health.railed):
            slack.next = SPAN - 1
            broad.next = 0
            run.next = 0
        elif judged and peak.found and not found:
            if waves.lone and run != RUN:
                run.next = run + 1
        elif judged and peak.found:
            run.next = RUN if waves.lone else 0
            if at_least(raised, OVER):
                step[:] = -LATER_STEP if broad == MOST else -FIRST_STEP
            else:
                step[:] = LATER_STEP if broad == MOST else FIRST_STEP
            total[:] = slack
            total[:] = total + step
            if total >= 0 and not at_least(total, SPAN):
                slack.next = total
            step[:] = -COST if waves.lone else 1
            total[:] = broad
            total[:] = total + step
            if total >= 0 and not at_least(total, MOST + 1):
                broad.next = total

    return _still(clock, start, wave, waves.brisk, still, least=p_waves.moving), measure, bar, learn


@block
def _still(
    clock: Clock, start: Wire, wave: Wire, brisk: Wire, still: Wire, *, least: int
) -> Instances:
    """The ECG has lately been flat."""
    MOST, BRISK, UNDER = spec.STIR_MOST, spec.STIR_BRISK, spec.STILL_UNDER
    stir = counter(BRISK)

    @always_seq(clock.clk.posedge, clock.rst)
    def count() -> None:
        step = intbv(0, min=-1, max=2)
        moving = at_least(wave, least) or not at_least(wave, -least)
        step[:] = 1 if moving else -1
        if start and brisk:
            stir.next = BRISK
        elif start and ((moving and not at_least(stir, MOST)) or (not moving and stir != 0)):
            stir.next = stir + step

    @always_comb
    def show() -> None:
        still.next = not at_least(stir, UNDER)

    return count, show
