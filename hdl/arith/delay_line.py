"""The last few values of a signal, in RAM."""

from myhdl import always, always_comb, always_seq, block, intbv

from ..safety.parity_guard import Parities, parity_guard
from ..signals import Clock, Instances, Wire, counter, flag, unsigned
from .compiler import State
from .parity import odd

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
    corrupt: Wire | None = None,
    *,
    length: int,
) -> Instances:
    """In the cycle of a `step`, `old` is what unsigned `x` was `length` steps ago.

    Values from before reset count as zero. Steps are two cycles apart or more. `corrupt` is the
    parity error of the pointer, where a stuck bit would change the length.
    """
    if length < 2:
        raise ValueError(f"A delay line is at least two samples long, not {length}.")
    LAST = length - 1
    line = [unsigned(len(x)) for _ in range(max(length, SHALLOWEST_RAM))]
    oldest, slot, full = unsigned(len(x)), counter(LAST), flag()
    parity, BITS = Parities(slot=slot), len(slot)

    # Reads and writes never share a cycle, so synthesis adds no bypass logic.
    @always(clock.clk.posedge)
    def remember() -> None:
        if step:
            line[slot].next = x
        else:
            oldest.next = line[slot]

    @always_seq(clock.clk.posedge, clock.rst)
    def advance() -> None:
        following = intbv(0)[BITS:]
        if step:
            if slot == LAST:
                following[:] = 0
                full.next = True
            else:
                following[:] = slot + 1
            slot.next = following
            parity.slot.next = not odd(following)

    @always_comb
    def show() -> None:
        old.next = oldest if full else 0

    guard = () if corrupt is None else parity_guard(clock, parity, corrupt)
    return remember, advance, show, guard
