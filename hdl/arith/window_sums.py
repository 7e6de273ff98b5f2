"""Moving sums of several small counts, with one history for all. As in `moving_sum`, they heal."""

from itertools import accumulate

from myhdl import ConcatSignal, always_comb, always_seq, block, modbv

from ..signals import Clock, Instances, Wire, inline, unsigned, wrapping
from .delay_line import delay_line


@block
def window_sums(
    clock: Clock, start: Wire, values: list[Wire], totals: list[Wire], *, length: int
) -> Instances:
    """Each total is the sum of its unsigned value at the last `length` starts, a cycle later."""
    grown = [wrapping(len(total)) for total in totals]
    newest = ConcatSignal(*reversed(grown)) if grown[1:] else grown[0]
    old, sums = unsigned(len(newest)), []
    for low, *wires in zip(accumulate([0, *map(len, totals)]), values, grown, totals, strict=False):
        sums.append(_slide(clock, start, old, *wires, low=low))
    return delay_line(clock, start, newest, old, length=length), *sums


@inline
@block
def _slide(
    clock: Clock, start: Wire, old: Wire, value: Wire, grown: Wire, total: Wire, *, low: int
) -> Instances:
    BITS, HIGH = len(total), low + len(total)
    running = wrapping(BITS)

    @always_comb
    def add() -> None:
        grown.next = running + value

    @always_seq(clock.clk.posedge, clock.rst)
    def slide() -> None:
        difference = modbv(0)[BITS:]
        if start:
            running.next = grown
            difference[:] = grown - old[HIGH:low]
            total.next = difference

    return add, slide
