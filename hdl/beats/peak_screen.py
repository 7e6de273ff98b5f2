"""Bars the peaks that are left when the ventricles stop, by what the patient's QRS was like."""

from myhdl import always_comb, always_seq, block, intbv

from ...golden.spec import pacing as spec
from ...golden.spec.double_count import STEEP_FRAMES
from ...golden.spec.formats import LEVEL, WordLengths
from ..arith.compare import at_least
from ..ports import Health, Peak, Screening, Waves
from ..signals import Clock, Instances, Wire, counter, flag, signed, unsigned


@block
def peak_screen(
    clock: Clock,
    start: Wire,
    wave: Wire,
    waves: Waves,
    health: Health,
    peak: Peak,
    screening: Screening,
    judged: Wire,
    found: Wire,
    *,
    p_waves: spec.PWaves,
    words: WordLengths,
) -> Instances:
    """`wave`, `waves` and `health` are read at `start`. After it, `screening` follows `peak`.

    `judged` pulses later in the frame, when `found` says whether there was a beat.
    """
    GUARD, BITS, SPAN = LEVEL.frac - words.height_frac, LEVEL.bits, LEVEL.code(spec.FLOOR_OCTAVES)
    LOWEST, HIGHER = LEVEL.code(p_waves.lowest), LEVEL.code(p_waves.lowest + p_waves.drop)
    FIRST_STEP, LATER_STEP = LEVEL.code(spec.FIRST_STEP), LEVEL.code(spec.LATER_STEP)
    COST, FROM, MOST = spec.NARROW_COST, spec.BROAD_FROM, spec.BROAD_MOST
    # How far the floor is under its highest, for that can be added where a floor is subtracted.
    slack, raised = counter(SPAN - 1, reset=SPAN - 1), unsigned(BITS + 1)
    UNDER, OVER = LOWEST + SPAN - 1, HIGHER + SPAN - 1
    RUN, SMALL = spec.LONE_RUN, SPAN - LEVEL.code(spec.LOW_VOLTAGE_OCTAVES)
    WAIT, connected = spec.LOW_VOLTAGE_WAIT, counter(spec.LOW_VOLTAGE_WAIT)
    broad, run, still, swept = counter(MOST), counter(RUN), flag(), flag()

    @always_comb
    def measure() -> None:
        scaled = intbv(0)[BITS:]
        scaled[:] = peak.height << GUARD
        raised.next = scaled + slack

    @always_comb
    def bar() -> None:
        p_wave = still and not at_least(raised, UNDER)
        screening.barred.next = p_wave or (waves.lone and run == RUN and at_least(broad, FROM))
        small_qrs = at_least(slack, SMALL) and at_least(connected, WAIT)
        screening.favoured.next = small_qrs and (screening.steep or swept)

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

    @always_seq(clock.clk.posedge, clock.rst)
    def settle() -> None:
        if start and (health.missing or health.railed):
            connected.next = 0
        elif start and not at_least(connected, WAIT):
            connected.next = connected + 1

    moving, LEAST = flag(), p_waves.moving

    @always_comb
    def watch() -> None:
        moving.next = at_least(wave, LEAST) or not at_least(wave, -LEAST)

    return (
        settle,
        watch,
        _still(clock, start, moving, waves.steep, still),
        _swept(clock, start, wave, moving, judged, peak.found, swept, far=p_waves.sweep),
        _lately(clock, start, waves.steep, screening.steep),
        measure,
        bar,
        learn,
    )


@block
def _still(clock: Clock, start: Wire, moving: Wire, steep: Wire, still: Wire) -> Instances:
    """The ECG has lately been flat."""
    MOST, STEEP, UNDER = spec.STIR_MOST, spec.STIR_STEEP, spec.STILL_UNDER
    stir = counter(STEEP)

    @always_seq(clock.clk.posedge, clock.rst)
    def count() -> None:
        step = intbv(0, min=-1, max=2)
        step[:] = 1 if moving else -1
        if start and steep:
            stir.next = STEEP
        elif start and ((moving and not at_least(stir, MOST)) or (not moving and stir != 0)):
            stir.next = stir + step

    @always_comb
    def show() -> None:
        still.next = not at_least(stir, UNDER)

    return count, show


@block
def _swept(
    clock: Clock,
    start: Wire,
    wave: Wire,
    moving: Wire,
    judged: Wire,
    peak_found: Wire,
    swept: Wire,
    *,
    far: int,
) -> Instances:
    """Since the last peak was judged, the ECG has gone `far` up or down in one stroke."""
    SPAN, sweep = 1 << len(wave), signed(far.bit_length() + 1)

    @always_seq(clock.clk.posedge, clock.rst)
    def add() -> None:
        total = intbv(0, min=-SPAN, max=SPAN)
        if start:
            total[:] = sweep + wave
            beyond = moving and (at_least(total, far) or not at_least(total, -far))
            swept.next = swept or beyond
            if beyond or not moving:
                sweep.next = 0
            else:
                sweep.next = total
        elif judged and peak_found:
            swept.next = False

    return (add,)


@block
def _lately(clock: Clock, start: Wire, steep: Wire, lately: Wire) -> Instances:
    frames_left = counter(STEEP_FRAMES)

    @always_seq(clock.clk.posedge, clock.rst)
    def count() -> None:
        if start and steep:
            frames_left.next = STEEP_FRAMES
        elif start and lately:
            frames_left.next = frames_left - 1

    @always_comb
    def show() -> None:
        lately.next = frames_left != 0

    return count, show
