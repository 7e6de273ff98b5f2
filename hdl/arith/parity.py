"""Parity, for use inside processes.

It is taken from what goes into a register, not from what comes out, so that a stuck bit shows.
"""

from myhdl import modbv

from ..signals import Wire


def odd(tested: Wire) -> bool:
    """Whether an odd number of its bits are set. It has up to 64."""
    folded = modbv(0)[len(tested) :]
    folded[:] = tested
    folded[:] = folded ^ (folded >> 32)
    folded[:] = folded ^ (folded >> 16)
    folded[:] = folded ^ (folded >> 8)
    folded[:] = folded ^ (folded >> 4)
    folded[:] = folded ^ (folded >> 2)
    return folded[1] != folded[0]
