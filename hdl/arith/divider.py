"""A restoring divider, one bit a cycle."""

from myhdl import always_seq, block, concat, intbv

from ..part import part
from ..signals import Bit, Clock, Instances, Wire, counter, unsigned


@part(dividend=25, divisor=12, quotient=13)
@block
def divider(
    clock: Clock, start: Bit, dividend: Wire, divisor: Wire, done: Bit, quotient: Wire
) -> Instances:
    """Unsigned division, rounded down. The result is meaningless if it does not fit `quotient`.

    `done` follows `start` by one cycle more than `quotient` has bits.
    """
    BITS, REST = len(quotient), len(divisor)
    if len(dividend) != BITS + REST:
        raise ValueError("The dividend must be as wide as the divisor and the quotient together.")
    TOP, SIGN, SPAN = BITS - 1, REST + 1, 2 << REST
    remainder, left = unsigned(REST), counter(BITS)

    @always_seq(clock.clk.posedge, clock.rst)
    def divide() -> None:
        brought = intbv(0)[SIGN:]
        trial = intbv(0, min=-SPAN, max=SPAN)
        done.next = left == 1
        if start:
            remainder.next = dividend[:BITS]
            quotient.next = dividend[BITS:]
            left.next = BITS
        elif left != 0:
            brought[:] = concat(remainder, quotient[TOP])
            trial[:] = brought - divisor
            if trial[SIGN]:
                remainder.next = brought[REST:]
            else:
                remainder.next = trial[REST:]
            quotient.next = concat(quotient[TOP:], not trial[SIGN])
            left.next = left - 1

    return (divide,)
