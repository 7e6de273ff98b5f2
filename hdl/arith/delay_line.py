"""The last few values of a signal, in RAM."""

from myhdl import always, always_comb, always_seq, block, concat, modbv

from ..signals import Clock, Instances, Wire, counter, flag, unsigned
from .parity import odd

SHALLOWEST_RAM = 16  # synthesis would build a smaller memory from flip-flops


@block
def delay_line(
    clock: Clock, step: Wire, x: Wire, old: Wire, corrupt: Wire | None = None, *, length: int
) -> Instances:
    """In the cycle of a `step`, `old` has the bits that `x` had `length` steps ago.

    Values from before reset count as zero. Two steps are at least two cycles apart.
    With a `corrupt` port, words carry parity, and it pulses after a step that found it wrong.
    """
    if length < 2:
        raise ValueError(f"A delay line is at least two samples long, not {length}.")
    LAST, BITS = length - 1, len(x)
    WIDTH = BITS + (corrupt is not None)
    line = [unsigned(WIDTH) for _ in range(max(length, SHALLOWEST_RAM))]
    oldest, slot, full = unsigned(WIDTH), counter(LAST), flag()

    # Reads and writes never share a cycle, so synthesis adds no bypass logic.
    @always(clock.clk.posedge)
    def remember() -> None:
        word = modbv(0)[WIDTH:]
        if step:
            word[:] = concat(odd(x), x[BITS:])
            line[slot].next = word
        else:
            oldest.next = line[slot]

    @always_seq(clock.clk.posedge, clock.rst)
    def advance() -> None:
        if step and slot == LAST:
            slot.next = 0
            full.next = True
        elif step:
            slot.next = slot + 1

    @always_comb
    def show() -> None:
        old.next = oldest[BITS:] if full else 0

    if corrupt is None:
        return remember, advance, show

    @always_seq(clock.clk.posedge, clock.rst)
    def check() -> None:
        corrupt.next = False
        if step and full:
            corrupt.next = odd(oldest)

    return remember, advance, show, check
