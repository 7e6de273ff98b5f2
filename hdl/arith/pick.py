"""A register that takes one of many signals."""

from myhdl import ConcatSignal, always_comb, always_seq, block, intbv

from ..signals import Clock, Instances, Wire, unsigned


@block
def pick(clock: Clock, load: Wire, index: Wire, choices: list[Wire], chosen: Wire) -> Instances:
    """A cycle after `load`, `chosen` has the bits of the signal at `index`, with zeros above."""
    if chosen.min is not None and chosen.min < 0:
        bits = unsigned(len(chosen))
        return pick(clock, load, index, choices, bits), _as_signed(bits, chosen)
    BITS, COUNT, EVERY = len(chosen), len(choices), (1 << len(chosen)) - 1
    padded = (("0" * (BITS - len(choice)), choice) for choice in reversed(choices))
    row = ConcatSignal(*(part for pair in padded for part in pair if len(part)))

    @always_seq(clock.clk.posedge, clock.rst)
    def select() -> None:
        rest = intbv(0)[len(row) :]
        mask = intbv(0)[BITS:]
        found = intbv(0)[BITS:]
        if load:
            rest[:] = row
            for place in range(COUNT):  # ORs make a tree, where assignments would make a chain
                mask[:] = EVERY if index == place else 0
                found[:] = found | (rest[BITS:] & mask)
                rest[:] = rest >> BITS
            chosen.next = found

    return (select,)


@block
def _as_signed(bits: Wire, value: Wire) -> Instances:
    @always_comb
    def read() -> None:
        value.next = bits.signed()

    return (read,)
