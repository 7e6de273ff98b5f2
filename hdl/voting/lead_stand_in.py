"""What the voter is given, once the beats of two leads have been compared."""

from myhdl import always_comb, always_seq, block, intbv

from ...golden.spec import voting as spec
from ...golden.spec.formats import WordLengths
from ..arith.choose import choose
from ..part import part
from ..ports import Limit, Reading
from ..signals import Bit, Clock, Instances, fixed, flags
from .limits import limits


@part()
@block
def lead_stand_in(
    clock: Clock,
    start: Bit,
    a: Reading,
    b: Reading,
    borne_out_a: Bit,
    borne_out_b: Bit,
    unequal: Bit,
    low_bpm: Limit,
    high_bpm: Limit,
    done: Bit,
    a_vote: Reading,
    b_vote: Reading,
    traced: Bit,
    alarm: Bit,
    *,
    words: WordLengths,
) -> Instances:
    """One tick for each `start`, in two cycles. The votes follow the readings, which must hold.

    A lead that miscounts, but shows the other's complexes, votes for the other's rate. `alarm` says
    that its own is sound, and at or past a limit. One that counts half as many again is at fault.
    """
    BROKEN, SHIFT = (1 << len(a.faults)) - 1 - int(spec.MISCOUNTING), spec.TOLERANCE_SHIFT - 1
    chosen, only_a, only_b, inside_limits = flags(4)
    aside = fixed(words.rate)

    @always_seq(clock.clk.posedge, clock.rst)
    def decide() -> None:
        gap = intbv(0)[len(aside) :]
        share = intbv(0)[len(aside) :]
        half = intbv(0)[len(aside) :]
        chosen.next = start
        if start:
            b_higher = a.bpm < b.bpm
            if b_higher:
                gap[:] = b.bpm - a.bpm
                half[:] = a.bpm >> 1
            else:
                gap[:] = a.bpm - b.bpm
                half[:] = b.bpm >> 1
            share[:] = half >> SHIFT
            far = half < gap
            fit_a = borne_out_a and a.faults == 0 and (b.faults & BROKEN) == 0
            fit_b = borne_out_b and b.faults == 0 and (a.faults & BROKEN) == 0
            fit_a = fit_a and not (far and b_higher)
            fit_b = fit_b and not (far and not b_higher)
            differ = a.faults != 0 or b.faults != 0 or (unequal and share < gap)
            traced.next = fit_a or fit_b
            only_a.next = differ and fit_a
            only_b.next = differ and fit_b and not fit_a

    @always_comb
    def hear() -> None:
        aside.next = a.bpm if only_b else b.bpm
        sound = (only_a and b.faults == 0) or (only_b and a.faults == 0)
        alarm.next = sound and not inside_limits

    return (
        decide,
        hear,
        limits(clock, chosen, aside, True, low_bpm, high_bpm, done, inside_limits, words=words),
        choose(only_b, a, b, a_vote),
        choose(only_a, b, a, b_vote),
    )
