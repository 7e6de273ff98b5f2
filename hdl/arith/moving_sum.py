"""A moving sum: an integrator that may wrap, and then a comb.

In this order the sum is rebuilt from each window, so an upset is gone once the window has passed.
With the comb first, it would stay in the integrator for ever.
"""

from myhdl import always_seq, block, concat, modbv

from ..signals import Clock, Instances, Wire, flag, flags, unsigned
from .compare import at_least
from .delay_line import delay_line
from .parity import odd


@block
def moving_sum(
    clock: Clock,
    start: Wire,
    x: Wire,
    done: Wire,
    total: Wire,
    corrupt: Wire,
    rising: Wire | None = None,
    *,
    length: int,
) -> Instances:
    """The exact sum of the last `length` values of signed `x`. `done` follows by two cycles.

    `total` must hold `length` times any `x`. `rising` says that it has just grown. `corrupt`
    pulses if a register or the history has lost a bit.
    """
    BITS, LOW, HIGH = len(total), total.min, total.max
    running, old, (added, parity) = unsigned(BITS + 1), unsigned(BITS + 1), flags(2)
    rising = flag() if rising is None else rising
    history = delay_line(clock, added, running, old, length=length)

    @always_seq(clock.clk.posedge, clock.rst)
    def add() -> None:
        grown = modbv(0)[BITS:]
        difference = modbv(0, min=LOW, max=HIGH)
        added.next = start
        done.next = added
        corrupt.next = False
        if start:
            grown[:] = x
            grown[:] = grown + running[BITS:]
            running.next = concat(odd(grown), grown)
            corrupt.next = odd(running)
        elif added:
            difference[:] = running[BITS:] - old[BITS:]
            total.next = difference
            parity.next = odd(difference)
            rising.next = not at_least(total, difference)
            corrupt.next = odd(old)
        elif done:
            corrupt.next = odd(total) != parity

    return history, add
