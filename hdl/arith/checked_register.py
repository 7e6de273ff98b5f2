"""A register between two stages of a filter, with parity."""

from myhdl import always_seq, block

from ..signals import Clock, Instances, Wire, flag
from .parity import odd


@block
def checked_register(
    clock: Clock, load: Wire, x: Wire, done: Wire, y: Wire, earlier: Wire, corrupt: Wire
) -> Instances:
    """`y` takes `x`, and `done` follows by a cycle.

    `corrupt` pulses if `y` has lost a bit by then, or after a pulse on `earlier`.
    """
    parity = flag()

    @always_seq(clock.clk.posedge, clock.rst)
    def hold() -> None:
        done.next = load
        corrupt.next = earlier or (done and odd(y) != parity)
        if load:
            y.next = x
            parity.next = odd(x)

    return (hold,)
