"""The threshold comparator."""

from myhdl import always_seq, block, intbv

from ...golden.spec.formats import WordLengths
from ..arith.compare import at_least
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

    @always_seq(clock.clk.posedge, clock.rst)
    def compare() -> None:
        low = intbv(0)[BITS:]
        high = intbv(0)[BITS:]
        done.next = start
        if start:
            low[:] = low_bpm << FRAC
            high[:] = high_bpm << FRAC
            inside_limits.next = valid and not (at_least(low, bpm) or at_least(bpm, high))

    return (compare,)
