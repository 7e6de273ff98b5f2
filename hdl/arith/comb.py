"""A comb filter, with its history in RAM."""

from myhdl import always_seq, block, intbv

from ..signals import Clock, Instances, Wire, unsigned
from .delay_line import delay_line


@block
def comb(
    clock: Clock,
    start: Wire,
    x: Wire,
    done: Wire,
    y: Wire,
    corrupt: Wire | None = None,
    *,
    length: int,
) -> Instances:
    """y[n] = x[n] - x[n - length], both signed. Samples from before reset count as zero.

    `done` follows `start` by one cycle.
    """
    LOW, HIGH = x.min, x.max
    old = unsigned(len(x))

    @always_seq(clock.clk.posedge, clock.rst)
    def subtract() -> None:
        former = intbv(0, min=LOW, max=HIGH)
        done.next = start
        if start:
            former[:] = old.signed()
            y.next = x - former

    return delay_line(clock, start, x, old, corrupt, length=length), subtract
