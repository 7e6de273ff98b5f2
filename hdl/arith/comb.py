"""A comb filter, with its history in RAM."""

from myhdl import always_comb, always_seq, block, concat, intbv

from ...golden.spec.formats import Q
from ..part import part
from ..signals import Bit, Clock, Instances, Wire, flag, signed, unsigned
from .checked_register import checked_register
from .delay_line import delay_line
from .parity import odd


@part(x=Q(True, 16), y=Q(True, 17), length=4)
@block
def comb(
    clock: Clock, start: Bit, x: Wire, done: Bit, y: Wire, corrupt: Bit, *, length: int
) -> Instances:
    """y[n] = x[n] - x[n - length], both signed. Samples from before reset count as zero.

    `done` follows `start` by one cycle. `corrupt` pulses if the history or `y` has lost a bit.
    """
    fresh, bad_word = signed(len(y)), flag()
    return (
        passing_comb(clock, start, x, fresh, bad_word, length=length),
        checked_register(clock, start, fresh, done, y, bad_word, corrupt),
    )


@block
def passing_comb(
    clock: Clock, start: Wire, x: Wire, y: Wire, corrupt: Wire, *, length: int
) -> Instances:
    """The same without a register for `y`, which is good only in the cycle of `start`."""
    LOW, HIGH, BITS = x.min, x.max, len(x)
    sealed, old = unsigned(BITS + 1), unsigned(BITS + 1)

    @always_comb
    def subtract() -> None:
        former = intbv(0, min=LOW, max=HIGH)
        former[:] = old[BITS:].signed()
        y.next = x - former
        sealed.next = concat(odd(x), x[BITS:])

    @always_seq(clock.clk.posedge, clock.rst)
    def check() -> None:
        corrupt.next = start and odd(old)

    return delay_line(clock, start, sealed, old, length=length), subtract, check
