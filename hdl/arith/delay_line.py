"""The last few values of a signal, in RAM."""

from myhdl import always, always_comb, always_seq, block

from ..signals import Clock, Instances, Wire, counter, flag, unsigned
from .compiler import State

SHALLOWEST_RAM = 16  # synthesis would build a smaller memory from flip-flops


class DelayLine(State):
    """The same in a program."""

    def __init__(self, length: int) -> None:
        self.LAST, self.line, self.slot = length - 1, [0] * length, 0

    def exchange(self, x: int) -> int:
        self.slot = self.slot - 1 if self.slot else self.LAST
        old = self.line[self.slot]
        self.line[self.slot] = x
        return old


@block
def delay_line(
    clock: Clock,
    step: Wire,
    x: Wire,
    old: Wire,
    *,
    length: int,
) -> Instances:
    """In the cycle of a `step`, `old` is what unsigned `x` was `length` steps ago.

    Values from before reset count as zero. Steps are two cycles apart or more.
    """
    if length < 2:
        raise ValueError(f"A delay line is at least two samples long, not {length}.")
    LAST = length - 1
    line = [unsigned(len(x)) for _ in range(max(length, SHALLOWEST_RAM))]
    oldest, slot, full = unsigned(len(x)), counter(LAST), flag()

    # Reads and writes never share a cycle, so synthesis adds no bypass logic.
    @always(clock.clk.posedge)
    def remember() -> None:
        if step:
            line[slot].next = x
        else:
            oldest.next = line[slot]

    @always_seq(clock.clk.posedge, clock.rst)
    def advance() -> None:
        if step:
            slot.next = 0 if slot == LAST else slot + 1
            full.next = full or slot == LAST

    @always_comb
    def show() -> None:
        old.next = oldest if full else 0

    return remember, advance, show
