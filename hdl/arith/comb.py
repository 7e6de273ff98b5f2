"""A comb filter, with its history in RAM."""

from myhdl import always_comb, always_seq, block, concat, intbv

from ..signals import Clock, Instances, Wire, flag, unsigned
from .delay_line import delay_line
from .parity import odd


@block
def comb(
    clock: Clock, start: Wire, x: Wire, done: Wire, y: Wire, corrupt: Wire, *, length: int
) -> Instances:
    """y[n] = x[n] - x[n - length], both signed. Samples from before reset count as zero.

    `done` follows `start` by one cycle. `corrupt` pulses if the history or `y` has lost a bit.
    """
    LOW, HIGH, BITS = x.min, x.max, len(x)
    sealed, old, parity = unsigned(BITS + 1), unsigned(BITS + 1), flag()

    @always_comb
    def seal() -> None:
        sealed.next = concat(odd(x), x[BITS:])

    @always_seq(clock.clk.posedge, clock.rst)
    def subtract() -> None:
        former = intbv(0, min=LOW, max=HIGH)
        difference = intbv(0, min=2 * LOW, max=2 * HIGH)
        done.next = start
        corrupt.next = False
        if start:
            former[:] = old[BITS:].signed()
            difference[:] = x - former
            y.next = difference
            parity.next = odd(difference)
            corrupt.next = odd(old)
        elif done:
            corrupt.next = odd(y) != parity

    return seal, delay_line(clock, start, sealed, old, length=length), subtract
