"""A logarithm without a table, for use inside processes."""

from myhdl import intbv, modbv

from ..signals import Wire


def rough_log(x: Wire) -> int:
    """Of an unsigned x, in sixteenths of an octave: its top bit's place, and the next four."""
    rest = modbv(0)[len(x) + 4 :]
    result = intbv(0)[9:]
    rest[:] = x
    rest[:] = rest << 4
    for place in range(len(x)):
        if rest[4]:
            result[:] = place << 4
            result[4:] = rest[4:]
        rest[:] = rest >> 1
    return result
