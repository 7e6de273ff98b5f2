"""A moving sum: an integrator that may wrap, and then a comb.

In this order the sum is rebuilt from each window, so an upset is gone once the window has passed.
With the comb first, it would stay in the integrator for ever.
"""

from myhdl import always_comb, always_seq, block, modbv

from ..signals import Clock, Instances, Wire, flag, unsigned, wrapping
from .delay_line import delay_line


@block
def moving_sum(
    clock: Clock,
    start: Wire,
    x: Wire,
    done: Wire,
    total: Wire,
    rising: Wire | None = None,
    corrupt: Wire | None = None,
    *,
    length: int,
) -> Instances:
    """The exact sum of the last `length` values of signed `x`. `done` follows by two cycles.

    `total` must hold `length` times any `x`. `rising` says that it has just grown.
    `corrupt` is the `delay_line`'s.
    """
    BITS, LOW, HIGH = len(total), total.min, total.max
    running, old, added = wrapping(BITS), unsigned(BITS), flag()
    history = delay_line(clock, added, running, old, corrupt, length=length)

    @always_seq(clock.clk.posedge, clock.rst)
    def add() -> None:
        widened = modbv(0)[BITS:]
        difference = modbv(0, min=LOW, max=HIGH)
        added.next = start
        done.next = added
        if start:
            widened[:] = x
            running.next = running + widened
        if added:
            difference[:] = running - old
            total.next = difference

    if rising is None:
        return history, add
    former = type(total)(total.val)

    @always_seq(clock.clk.posedge, clock.rst)
    def keep() -> None:
        if added:
            former.next = total

    @always_comb
    def compare() -> None:
        rising.next = total > former

    return history, add, keep, compare
