"""The threshold comparator."""

from myhdl import always_seq, block, intbv

from ...golden.spec.formats import WordLengths
from ..arith.compare import at_least
from ..signals import Clock, Instances, Wire


@block
def limits(
    clock: Clock,
    start: Wire,
    bpm: Wire,
    valid: Wire | bool,
    low_bpm: Wire,
    high_bpm: Wire,
    done: Wire,
    inside_limits: Wire,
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
