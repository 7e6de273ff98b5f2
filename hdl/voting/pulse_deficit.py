"""Whether the ECG counts more beats than the pulse because some of them eject nothing."""

from myhdl import always_comb, always_seq, block, intbv

from ...golden.spec import voting as spec
from ..part import part
from ..signals import Bit, Clock, Instances, Wire, counter, flag, flags
from .ports import Context, Cycle, Tracing

LONGEST, FRESH = spec.LONGEST, spec.FRESH_CYCLES
WIDE = LONGEST.bit_length() + 2


class _Signs:
    def __init__(self) -> None:
        self.regular, self.as_before, self.even, self.explained = flags(4)
        self.refractory, self.echo, self.pause, self.two_to_one = flags(4)


@part()
@block
def pulse_deficit(
    clock: Clock, start: Bit, cycle: Cycle, context: Context, done: Bit, tracing: Tracing
) -> Instances:
    """One frame for each `start`, in one cycle, or in three if it ends a whole `cycle`.

    The inputs hold until `done`. docs/voting.md has the rules.
    """
    DEFICIT, MOST, AGAINST = spec.DEFICIT_SCORE, spec.SCORE_MOST, spec.AGAINST_WEIGHT
    DOUBLED, DOUBLED_MOST = spec.DOUBLED, spec.DOUBLED_MOST
    UNTRACED, UNTRACED_MOST, TRACED = spec.UNTRACED, spec.UNTRACED_MOST, spec.TRACED_WEIGHT
    score, doubling, untraced = counter(MOST), counter(DOUBLED_MOST), counter(UNTRACED_MOST)
    IN_STEP, STEPS_MOST, STUMBLE = spec.IN_STEP, spec.STEPS_MOST, spec.STUMBLE_WEIGHT
    steps = counter(STEPS_MOST)
    signs, flushed = _Signs(), flag()
    look, find, weigh, is_for, is_against, was_suspect = flags(6)

    @always_comb
    def connect() -> None:
        look.next = start and cycle.whole and not cycle.missed
        tracing.pulseless.next = score >= DEFICIT
        tracing.untraced.next = untraced >= UNTRACED
        tracing.in_step.next = steps >= IN_STEP

    @always_seq(clock.clk.posedge, clock.rst)
    def apply_rules() -> None:
        find.next = look
        weigh.next = find
        done.next = weigh or (start and not look)
        if find:
            single = cycle.extras == 1
            doubled = single and doubling >= DOUBLED
            is_for.next = False
            is_against.next = False
            if cycle.extras == 0:
                pass
            elif cycle.strange or signs.refractory:
                is_against.next = True
            elif tracing.pulseless and signs.regular and is_for and (context.backed or not doubled):
                is_for.next = True
            elif not signs.explained or (
                doubled and not (context.backed and (cycle.alike or signs.even))
            ):
                is_against.next = True
            elif signs.as_before and not (context.backed and (signs.even or not single)):
                is_against.next = signs.regular
            elif signs.even:
                is_for.next = not signs.echo and (
                    context.backed or (signs.regular and signs.two_to_one)
                )
            elif signs.echo and not (signs.pause or tracing.pulseless):
                is_against.next = signs.regular
            else:
                is_for.next = True

    @always_seq(clock.clk.posedge, clock.rst)
    def count_doubling() -> None:
        if weigh:
            single = cycle.extras == 1
            suspect = signs.even or (single and not cycle.alike)
            goes_on = signs.regular and signs.as_before
            was_suspect.next = suspect
            if single and (goes_on or (suspect and was_suspect and not signs.regular)):
                if doubling != DOUBLED_MOST:
                    doubling.next = doubling + 1
            elif doubling != 0 and (not single or (signs.regular and not cycle.alike)):
                doubling.next = doubling - 1

    @always_seq(clock.clk.posedge, clock.rst)
    def keep_score() -> None:
        if start and cycle.missed:
            if score != 0:
                score.next = score - 1
            if untraced != UNTRACED_MOST:
                untraced.next = untraced + 1
        if weigh:
            if untraced > TRACED:
                untraced.next = untraced - TRACED
            else:
                untraced.next = 0
            if flushed or (is_against and score <= AGAINST):
                score.next = 0
            elif is_against:
                score.next = score - AGAINST
            elif is_for and score != MOST:
                score.next = score + 1
        if (start or weigh) and not context.possible:
            score.next = 0

    @always_seq(clock.clk.posedge, clock.rst)
    def keep_step() -> None:
        if weigh and (is_for or cycle.extras == 0):
            if steps != STEPS_MOST:
                steps.next = steps + 1
        elif weigh or (start and cycle.missed):
            if steps > STUMBLE:
                steps.next = steps - STUMBLE
            else:
                steps.next = 0

    signing = _signs(clock, look, cycle, signs, flushed)
    return signing, connect, apply_rules, count_doubling, keep_score, keep_step


@block
def _signs(clock: Clock, look: Wire, cycle: Cycle, signs: _Signs, flushed: Wire) -> Instances:
    """Hold a cycle against those before it, and then remember it."""
    EVEN, EARLY, ECHO_SHIFT = spec.EVEN_SHIFT, spec.EARLY_SHIFT, spec.ECHO_SHIFT
    FAST, REFRACTORY, ECHO = spec.FAST_FRAMES, spec.REFRACTORY_FRAMES, spec.ECHO_FRAMES
    TWO_TO_ONE, STEP, FLUSHED = spec.TWO_TO_ONE_FRAMES, spec.USUAL_STEP, spec.FLUSHED_CYCLES
    usual, recent, before, from_usual, from_before = (counter(LONGEST) for _ in range(5))
    paired, since_paired = counter(FLUSHED), counter(FRESH, reset=FRESH)
    REGULAR = spec.REGULAR_SHIFT

    @always_comb
    def differ() -> None:
        flushed.next = paired == FLUSHED
        if cycle.length > usual:
            from_usual.next = cycle.length - usual
        else:
            from_usual.next = usual - cycle.length
        if cycle.length > before:
            from_before.next = cycle.length - before
        else:
            from_before.next = before - cycle.length

    @always_seq(clock.clk.posedge, clock.rst)
    def describe() -> None:
        bound = intbv(0)[WIDE:]
        if look:
            single = cycle.extras == 1
            bound[:] = before >> REGULAR
            signs.regular.next = from_before <= bound
            bound[:] = usual >> REGULAR
            signs.as_before.next = from_usual <= bound
            bound[:] = (cycle.short >> EVEN) + cycle.short + cycle.short
            even = single and cycle.length <= bound
            signs.even.next = even
            signs.refractory.next = cycle.short < REFRACTORY and not even
            bound[:] = cycle.length >> 1
            if usual > bound or not single:
                bound[:] = usual
            bound[:] = bound - (bound >> EARLY)
            signs.explained.next = cycle.short < bound or cycle.short < FAST
            bound[:] = (cycle.length >> ECHO_SHIFT) + ECHO
            signs.echo.next = single and cycle.short < bound and not cycle.alike
            bound[:] = (recent >> 1) + recent
            signs.pause.next = since_paired != FRESH and cycle.length > bound
            signs.two_to_one.next = cycle.alike and cycle.short < TWO_TO_ONE and usual != 0

    @always_seq(clock.clk.posedge, clock.rst)
    def follow() -> None:
        if look:
            before.next = cycle.length
        if look and cycle.extras != 0:
            paired.next = 0
            if since_paired != FRESH:
                since_paired.next = since_paired + 1
        elif look:
            recent.next = cycle.length
            since_paired.next = 0
            if not flushed:
                paired.next = paired + 1
            if usual == 0 or from_usual <= STEP:
                usual.next = cycle.length
            elif cycle.length > usual:
                usual.next = usual + STEP
            else:
                usual.next = usual - STEP

    return differ, describe, follow
