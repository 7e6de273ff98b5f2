"""A comb filter, with its history in RAM."""

from myhdl import always, always_seq, block, intbv

from ..signals import Clock, Instances, Wire, counter, flag, signed

SHALLOWEST_RAM = 16  # synthesis would build a smaller memory from flip-flops


@block
def comb(clock: Clock, start: Wire, x: Wire, done: Wire, y: Wire, *, length: int) -> Instances:
    """y[n] = x[n] - x[n - length], both signed. Samples from before reset count as zero.

    `done` follows `start` by one cycle.
    """
    if length < 2:
        raise ValueError(f"A comb is at least two samples long, not {length}.")
    LAST, LOW, HIGH = length - 1, x.min, x.max
    line = [signed(len(x)) for _ in range(max(length, SHALLOWEST_RAM))]
    oldest, slot, full = signed(len(x)), counter(LAST), flag()

    # Reads and writes never share a cycle, so synthesis adds no bypass logic.
    @always(clock.clk.posedge)
    def remember() -> None:
        if start:
            line[slot].next = x
        else:
            oldest.next = line[slot]

    @always_seq(clock.clk.posedge, clock.rst)
    def subtract() -> None:
        old = intbv(0, min=LOW, max=HIGH)
        done.next = start
        if start:
            if full:
                old[:] = oldest
            y.next = x - old
            if slot == LAST:
                slot.next = 0
                full.next = True
            else:
                slot.next = slot + 1

    return remember, subtract
