"""Moving sums of several small counts, with one history for all."""

from itertools import accumulate

from myhdl import ConcatSignal, always, always_seq, block, intbv

from ..signals import Clock, Instances, Wire, counter, flag, unsigned


@block
def window_sums(
    clock: Clock, start: Wire, values: list[Wire], totals: list[Wire], *, length: int
) -> Instances:
    """Each total is the sum of its unsigned value at the last `length` starts, a cycle later."""
    LAST, newest = length - 1, ConcatSignal(*reversed(values)) if values[1:] else values[0]
    line = [unsigned(len(newest)) for _ in range(length)]
    oldest, slot, full = unsigned(len(newest)), counter(LAST), flag()

    @always(clock.clk.posedge)
    def remember() -> None:
        if start:
            line[slot].next = newest
        else:
            oldest.next = line[slot]

    @always_seq(clock.clk.posedge, clock.rst)
    def advance() -> None:
        if start and slot == LAST:
            slot.next = 0
            full.next = True
        elif start:
            slot.next = slot + 1

    sums = []
    for low, value, total in zip(accumulate([0, *map(len, values)]), values, totals, strict=False):
        sums.append(_slide(clock, start, value, oldest, full, total, low=low))
    return remember, advance, *sums


@block
def _slide(
    clock: Clock, start: Wire, value: Wire, oldest: Wire, full: Wire, total: Wire, *, low: int
) -> Instances:
    BITS, HIGH = len(total) + 1, low + len(value)

    @always_seq(clock.clk.posedge, clock.rst)
    def slide() -> None:
        grown = intbv(0)[BITS:]
        if start:
            grown[:] = total + value
            if full:
                total.next = grown - oldest[HIGH:low]
            else:
                total.next = grown

    return (slide,)
