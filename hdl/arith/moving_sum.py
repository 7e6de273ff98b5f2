"""A moving sum: a comb and an integrator."""

from myhdl import always_seq, block

from ..signals import Clock, Instances, Wire, flag, signed
from .comb import comb


@block
def moving_sum(
    clock: Clock,
    start: Wire,
    x: Wire,
    done: Wire,
    total: Wire,
    rising: Wire | None = None,
    *,
    length: int,
) -> Instances:
    """The exact sum of the last `length` values of signed `x`. `done` follows by two cycles.

    `total` must hold `length` times any `x`. `rising` says that it has just grown.
    """
    change, changed = signed(len(x) + 1), flag()
    differences = comb(clock, start, x, changed, change, length=length)

    @always_seq(clock.clk.posedge, clock.rst)
    def integrate() -> None:
        done.next = changed
        if changed:
            total.next = total + change

    if rising is None:
        return differences, integrate

    @always_seq(clock.clk.posedge, clock.rst)
    def direction() -> None:
        if changed:
            rising.next = change >= 0 and change != 0

    return differences, integrate, direction
