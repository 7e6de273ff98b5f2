"""A moving sum: an integrator that may wrap, and then a comb.

In this order the sum is rebuilt from each window, so an upset is gone once the window has passed.
With the comb first, it would stay in the integrator for ever.
"""

from myhdl import always_comb, always_seq, block, concat, modbv

from ...golden.spec.formats import Q
from ..part import part
from ..signals import Bit, Clock, Instances, Wire, flag, flags, signed, unsigned
from .checked_register import checked_register
from .compiler import State
from .delay_line import delay_line
from .parity import odd


@part(x=Q(True, 16), total=Q(True, 20), length=12)
@block
def moving_sum(
    clock: Clock,
    start: Bit,
    x: Wire,
    done: Bit,
    total: Wire,
    corrupt: Bit,
    *,
    length: int,
) -> Instances:
    """The exact sum of the last `length` values of signed `x`. `done` follows by two cycles.

    `total` must hold `length` times any `x`. `corrupt` pulses if a register or the history has
    lost a bit.
    """
    fresh, (added, bad_sum) = signed(len(total)) if total.min else unsigned(len(total)), flags(2)
    return (
        passing_sum(clock, start, x, added, fresh, bad_sum, length=length),
        checked_register(clock, added, fresh, done, total, bad_sum, corrupt),
    )


@block
def passing_sum(
    clock: Clock,
    start: Wire,
    x: Wire,
    done: Wire,
    total: Wire,
    corrupt: Wire,
    *,
    length: int,
) -> Instances:
    """The same without a register for `total`, which is good only in the cycle of `done`.

    That follows `start` by one cycle.
    """
    BITS, LOW, HIGH = len(total), total.min, total.max
    running, old, bad_slot = unsigned(BITS + 1), unsigned(BITS + 1), flag()

    @always_seq(clock.clk.posedge, clock.rst)
    def add() -> None:
        grown = modbv(0)[BITS:]
        done.next = start
        corrupt.next = False
        if start:
            grown[:] = x
            grown[:] = grown + running[BITS:]
            running.next = concat(odd(grown), grown)
            corrupt.next = odd(running)
        elif done:
            corrupt.next = bad_slot or odd(old)

    @always_comb
    def subtract() -> None:
        difference = modbv(0, min=LOW, max=HIGH)
        difference[:] = running[BITS:] - old[BITS:]
        total.next = difference

    history = delay_line(clock, done, running, old, bad_slot, length=length)
    return history, add, subtract


class MovingSum(State):
    """The same in a program."""

    def __init__(self, length: int) -> None:
        self.LAST, self.line = length - 1, [0] * length
        self.running = self.total = self.slot = 0

    def add(self, x: int) -> None:
        self.slot = self.slot - 1 if self.slot else self.LAST
        self.running += x
        self.total = self.running - self.line[self.slot]
        self.line[self.slot] = self.running
