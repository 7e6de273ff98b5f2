"""The threshold comparator."""

from myhdl import always_seq, block, concat, intbv

from ...golden.spec.formats import WordLengths
from ..part import part
from ..ports import Limit, Rate
from ..signals import Bit, Clock, Instances


@part()
@block
def limits(
    clock: Clock,
    start: Bit,
    bpm: Rate,
    valid: Bit | bool,
    low_bpm: Limit,
    high_bpm: Limit,
    done: Bit,
    inside_limits: Bit,
    *,
    words: WordLengths,
) -> Instances:
    """Whether there is a rate, and it lies strictly between two whole numbers. One cycle."""
    FRAC, BITS = words.rate_frac, words.rate.bits
    FRACTION = (1 << FRAC) - 1

    @always_seq(clock.clk.posedge, clock.rst)
    def compare() -> None:
        whole = intbv(0)[BITS - FRAC :]
        whole[:] = bpm >> FRAC
        done.next = start
        if start:
            over = concat(low_bpm, False) < concat(whole, bool(bpm & FRACTION))
            inside_limits.next = valid and over and whole < high_bpm

    return (compare,)
