"""A register that takes one of many signals."""

from myhdl import ConcatSignal, always_seq, block, intbv

from ..signals import Clock, Instances, Wire


@block
def pick(clock: Clock, load: Wire, index: Wire, choices: list[Wire], chosen: Wire) -> Instances:
    """A cycle after `load`, `chosen` has the bits of the signal at `index`, with zeros above."""
    BITS, COUNT = len(chosen), len(choices)
    padded = (("0" * (BITS - len(choice)), choice) for choice in reversed(choices))
    row = ConcatSignal(*(part for pair in padded for part in pair if len(part)))

    @always_seq(clock.clk.posedge, clock.rst)
    def select() -> None:
        rest = intbv(0)[len(row) :]
        if load:
            rest[:] = row
            for place in range(COUNT):
                if index == place:
                    chosen.next = rest[BITS:]
                rest[:] = rest >> BITS

    return (select,)
