"""A comparison without a carry chain, for use inside processes.

Yosys builds `>=` from a carry chain, at two logic cells a bit even against a constant. As plain
logic it takes about one cell a bit, and a third of one against a constant.
"""

from myhdl import modbv

from ..signals import Wire


def at_least(subject: Wire, bound: Wire | int) -> bool:
    """subject >= bound. The subject has up to 30 bits, signed or not, and could hold the bound.

    It loses only if the bound wins a bit above every bit that the subject wins.
    """
    left = modbv(0)[len(subject) :]
    right = modbv(0)[len(subject) :]
    wins = modbv(0)[len(subject) :]
    wins[:] = subject.min  # with the sign bit flipped, signed values sort as unsigned ones do
    left[:] = subject
    right[:] = bound
    left[:] = left ^ wins
    right[:] = right ^ wins
    wins[:] = left & ~right
    wins[:] = wins | (wins >> 1)
    wins[:] = wins | (wins >> 2)
    wins[:] = wins | (wins >> 4)
    wins[:] = wins | (wins >> 8)
    wins[:] = wins | (wins >> 16)
    wins[:] = right & ~(left | wins)
    return wins == 0
