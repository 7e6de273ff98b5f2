"""Each pulse good or bad by its likeness to recent ones, and the rhythm regular or not."""

from myhdl import always_comb, always_seq, block, intbv

from ...golden.spec import beats
from ...golden.spec import monitor as spec
from ..arith.compare import at_least
from ..arith.tally import tally
from ..part import part
from ..ports import Beat, Health, Likeness, Traits, Wave
from ..signals import Bit, Clock, Instances, Wire, counter, flags, signed, unsigned
from .beat_timer import beat_timer
from .template_engine import COMPARE, LEARN, PUSH, REPLACE, template_engine


@part()
@block
def pulse_quality(
    clock: Clock,
    start: Bit,
    wave: Wave,
    beat: Beat,
    health: Health,
    done: Bit,
    good: Bit,
    poor: Bit,
    regular: Bit,
    dead: Bit,
    traits: Traits,
    afresh: Wire | bool = False,
) -> Instances:
    """One frame from a pulse detector for each `start`. `good` is for a frame with a pulse.

    `poor`: half the recent pulses are bad. `dead`: the sensor is out. `afresh` forgets them, as
    that does. Takes two cycles, and up to 480 on a pulse.
    """
    SAME, MISSES, POOR = spec.UNLIKENESS.code(spec.SAME_PULSE), spec.PULSE_MISSES, spec.POOR
    ON_TIME, SHIFT, SPAN = (
        spec.RECENT - spec.MOST_OFF_TIME,
        spec.REGULAR_SHIFT,
        2 << beats.INTERVAL_BITS,
    )
    order, likeness, misses = unsigned(2), Likeness(), counter(MISSES, reset=MISSES)
    likeness.size, likeness.width = traits.size, traits.width
    likeness.unlikeness = traits.unlikeness
    interval, excess = unsigned(beats.INTERVAL_BITS), signed(beats.INTERVAL_BITS + 1)
    usual = unsigned(beats.INTERVAL_BITS, reset=beats.FIRST_INTERVAL)
    bad_count, on_time_count = counter(spec.RECENT), counter(spec.RECENT)
    ask, again, answered, bank, judged, bad, on_time = flags(7)
    after_outage, stopped, forget = flags(3)

    @always_comb
    def connect() -> None:
        ask.next = start or again
        forget.next = answered and order == PUSH and (after_outage or afresh)
        good.next = not bad
        poor.next = at_least(bad_count, POOR) and not dead
        regular.next = at_least(on_time_count, ON_TIME) and not (dead or stopped)

    @always_seq(clock.clk.posedge, clock.rst)
    def advance() -> None:
        again.next = False
        judged.next = False
        done.next = False
        bank.next = False
        if answered and order == PUSH and beat.found:
            order.next = COMPARE
            again.next = True
        elif answered and order == COMPARE:
            bad.next = at_least(likeness.unlikeness, SAME)
            judged.next = True
        elif judged and not bad:
            misses.next = 0
            order.next = LEARN
            again.next = True
        elif judged and at_least(misses, MISSES - 1):
            misses.next = MISSES
            order.next = REPLACE
            again.next = True
        elif judged or answered:
            if judged:
                misses.next = misses + 1
            order.next = PUSH
            done.next = True

    @always_seq(clock.clk.posedge, clock.rst)
    def keep_time() -> None:
        margin = intbv(0, min=-SPAN, max=SPAN)
        room = intbv(0, min=-SPAN, max=SPAN)
        if again:
            excess.next = interval - usual
        if answered and order == COMPARE:
            margin[:] = usual >> SHIFT
            room[:] = margin + excess
            on_time.next = at_least(margin, excess) and room >= 0
        if judged and not bad:
            room[:] = excess >> 1
            usual.next = usual + room

    window = spec.PULSE_WINDOW
    return (
        beat_timer(clock, start, beat, health, interval, dead, after_outage, stopped),
        template_engine(
            clock, ask, order, wave, beat.late, bank, answered, likeness, window=window
        ),
        tally(clock, forget, judged, bad, bad_count, length=spec.RECENT),
        tally(clock, forget, judged, on_time, on_time_count, length=spec.RECENT),
        connect,
        advance,
        keep_time,
    )
