"""The last few values of a signal, in RAM."""

from myhdl import always, always_comb, always_seq, block, intbv

from ..safety.parity_guard import Parities, parity_guard
from ..signals import Clock, Instances, Wire, counter, flag, unsigned
from .parity import odd

SHALLOWEST_RAM = 16  # synthesis would build a smaller memory from flip-flops


@block
def delay_line(
    clock: Clock,
    step: Wire,
    x: Wire,
    old: Wire,
    fetch: Wire | None = None,
    corrupt: Wire | None = None,
    *,
    length: int,
) -> Instances:
    """In the cycle of a `step`, `old` is what unsigned `x` was `length` steps ago.

    Values from before reset count as zero. Steps are two cycles apart or more. If a `fetch` comes
    before each step, `old` holds from one to the next. `corrupt` is the parity error of the
    pointer, where a stuck bit would change the length.
    """
    if length < 2:
        raise ValueError(f"A delay line is at least two samples long, not {length}.")
    LAST = length - 1
    line = [unsigned(len(x)) for _ in range(max(length, SHALLOWEST_RAM))]
    oldest, slot, full = unsigned(len(x)), counter(LAST), flag()
    reading, filled = (True, full) if fetch is None else (fetch, flag())
    parity, BITS = Parities(slot=slot), len(slot)

    # Reads and writes never share a cycle, so synthesis adds no bypass logic.
    @always(clock.clk.posedge)
    def remember() -> None:
        if step:
            line[slot].next = x
        elif reading:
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

    @always_seq(clock.clk.posedge, clock.rst)
    def note() -> None:
        if reading:
            filled.next = full

    @always_comb
    def show() -> None:
        old.next = oldest if filled else 0

    guard = () if corrupt is None else parity_guard(clock, parity, corrupt)
    return remember, advance, () if fetch is None else note, show, guard
