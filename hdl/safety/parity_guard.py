"""Parity on registers, which shows a bit that has flipped or is stuck."""

from typing import TYPE_CHECKING

from myhdl import ConcatSignal, always_comb, always_seq, block

from ..arith.parity import odd
from ..signals import Clock, Instances, Wire, flag, inline


class Parities:
    """A parity bit for each of some registers, under the name that the register is given here.

    A process that writes `value` to a register writes `not odd(value)` to its bit. The parity is
    odd, so that synthesis cannot merge that of a one-bit register with the register.
    """

    __slots__ = ("__dict__", "registers")  # so that only the bits count as the group's members

    def __init__(self, **registers: Wire) -> None:
        self.registers = list(registers.values())
        for name, register in registers.items():
            ones = (int(register) % (1 << len(register))).bit_count()
            setattr(self, name, flag(reset=ones % 2 == 0))

    if TYPE_CHECKING:

        def __getattr__(self, name: str) -> Wire: ...


@inline
@block
def parity_guard(clock: Clock, parity: Parities, corrupt: Wire) -> Instances:
    """`corrupt` is high a cycle after a register differs from what was last written to it."""
    registers, errors = parity.registers, [flag() for _ in parity.registers]
    any_error = ConcatSignal(*errors) if len(errors) > 1 else errors[0]

    @always_seq(clock.clk.posedge, clock.rst)
    def report() -> None:
        corrupt.next = any_error != 0

    return report, [_check(*x) for x in zip(registers, vars(parity).values(), errors, strict=True)]


@inline
@block
def _check(register: Wire, parity: Wire, error: Wire) -> Instances:
    @always_comb
    def compare_bit() -> None:
        error.next = register == parity

    @always_comb
    def compare_word() -> None:
        error.next = odd(register) == parity

    return (compare_bit if len(register) == 1 else compare_word,)
