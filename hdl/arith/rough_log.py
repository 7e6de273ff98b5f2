"""A logarithm without a table."""

from myhdl import always_comb, block, intbv, modbv

from ..signals import Instances, Wire


@block
def rough_log(x: Wire, log: Wire) -> Instances:
    """Of an unsigned x, in sixteenths of an octave: its top bit's place, and the next four.

    It has up to 32 bits, and the top one is found by a binary search. Combinational.
    """

    @always_comb
    def search() -> None:
        rest = modbv(0)[len(x) + 4 :]
        higher = modbv(0)[len(x) + 4 :]
        result = intbv(0)[9:]
        rest[:] = x << 4
        for halving in range(5):
            higher[:] = rest >> (16 >> halving)
            if higher[:4] != 0:
                rest[:] = higher
                result[8 - halving] = 1
        result[4:] = rest[4:]
        log.next = result

    return (search,)
