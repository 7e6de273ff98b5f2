"""The weight table that decides ventricular tachycardia."""

from myhdl import always_comb, always_seq, block, intbv

from ...golden.spec import alarms as spec
from ..arith.age import age
from ..arith.window_sums import window_sums
from ..signals import Clock, Instances, Wire, counter, flags, unsigned
from .ports import Lead, VtachCounts

SCORE_BITS = 10


class View:
    """One lead's counts."""

    def __init__(self) -> None:
        self.repeated, self.pvcs = (counter(3 * spec.VTACH_TICKS) for _ in range(2))


@block
def vtach_table(
    clock: Clock,
    start: Wire,
    lead1: Lead,
    lead2: Lead,
    steady: Wire,
    done: Wire,
    counts: VtachCounts,
    score: Wire,
) -> Instances:
    """One tick for each `start`, in eight cycles. A `score` of zero or less is against it."""
    *weights, BIAS = spec.VTACH_WEIGHTS
    WEIGHTS, LAST, SPAN = (0, *weights), len(weights), 1 << SCORE_BITS - 1
    REPEATED, VENTRICULAR, ABSENCE = spec.MOST_REPEATED, spec.MOST_VENTRICULAR, spec.MOST_ABSENCE
    one, other, absent, row = View(), View(), counter(ABSENCE + 1, ABSENCE + 1), unsigned(3)
    normal, summed = flags(2)

    @always_comb
    def look() -> None:
        normal.next = lead1.rhythms.normal or lead2.rhythms.normal

    @always_seq(clock.clk.posedge, clock.rst)
    def count() -> None:
        first = intbv(0)[4:]
        second = intbv(0)[4:]
        summed.next = start
        if summed:
            # A lead that is live alone takes the other's place too.
            live1 = lead1.testimony.present and lead1.waveform.live
            live2 = lead2.testimony.present and lead2.waveform.live
            only2 = live2 and not live1
            first[:] = other.repeated if only2 else one.repeated
            second[:] = other.repeated if live2 else one.repeated
            first[:] = REPEATED if first > REPEATED else first
            second[:] = REPEATED if second > REPEATED else second
            counts.repeated.next = first + second
            first[:] = other.pvcs if only2 else one.pvcs
            second[:] = other.pvcs if live2 else one.pvcs
            first[:] = second if second > first else first
            counts.ventricular.next = VENTRICULAR if first > VENTRICULAR else first
            first[:] = lead2.waveform.slowness if only2 else lead1.waveform.slowness
            second[:] = lead2.waveform.slowness if live2 else lead1.waveform.slowness
            counts.slowness.next = second if second > first else first
            first[:] = lead2.level if only2 else lead1.level
            second[:] = lead2.level if live2 else lead1.level
            counts.noise.next = first + second
            counts.absence.next = 0 if absent == 0 else absent - 1

    @always_seq(clock.clk.posedge, clock.rst)
    def weigh() -> None:
        weight = intbv(0, min=-SPAN, max=SPAN)
        term = intbv(0, min=-32, max=32)
        done.next = row == LAST
        if summed:
            score.next = BIAS
            row.next = 1
        elif row != 0:
            if row == 1:
                term[:] = counts.repeated
            elif row == 2:
                term[:] = counts.ventricular
            elif row == 3:
                term[:] = counts.slowness
            elif row == 4:
                term[:] = counts.absence
            elif row == 5:
                term[:] = counts.noise
            else:
                term[:] = steady
            weight[:] = WEIGHTS[int(row)]
            score.next = score + weight * term
            row.next = 0 if row == LAST else row + 1

    values = [r for lead in (lead1, lead2) for r in (lead.rhythms.repeated, lead.rhythms.pvcs)]
    totals = [one.repeated, one.pvcs, other.repeated, other.pvcs]
    return (
        window_sums(clock, start, values, totals, length=spec.VTACH_TICKS),
        age(clock, start, normal, absent),
        look,
        count,
        weigh,
    )
