"""The instructions of `processor`, and the two sizes in which it is built."""

from collections.abc import Mapping
from typing import NamedTuple

from .listing import Listed

# These have an operand: a word of RAM, or with the flag the argument itself.
LOAD, ADD, SUBTRACT, AND, MULTIPLY, DIVIDE = range(6)
SHIFT, INPUT = 6, 7  # a shift is to the right by a bit, or with the flag by LONG_SHIFT
# INDEX adds a word to the next row's address. OUTPUT is a STORE that also sets the output of that
# number. CLEAR stores in every word. With the flag, they make the next row wait for the word.
INDEX, STORE, OUTPUT, CLEAR = range(8, 12)
# The flag inverts a jump's condition, and makes a STOP a failure.
JUMP, IF_NEGATIVE, IF_ZERO, STOP = range(12, 16)
JUMPS = (JUMP, IF_NEGATIVE, IF_ZERO)
STORES = (STORE, OUTPUT, CLEAR)

NAMES = (
    *("load", "add", "subtract", "and", "multiply", "divide", "shift", "input"),
    *("index", "store", "output", "clear", "jump", "if negative", "if zero", "stop"),
)
OPERATION_BITS, LONG_SHIFT = 4, 3


class Size(NamedTuple):
    """A `large` one also divides, multiplies its whole accumulator, and has a longer program.

    One that is `overlapped` reads a row's word while it carries out the last, in a dual-port RAM.
    """

    bits: int  # at which sums wrap
    large: bool = False
    overlapped: bool = False

    @property
    def argument_bits(self) -> int:
        return 13 if self.large else 11

    @property
    def factor_bits(self) -> tuple[int, int]:
        """Of the accumulator and of the operand, with their signs."""
        return (self.bits, 18) if self.large else (16, 16)


class Row(NamedTuple):
    operation: int
    flag: bool
    argument: int

    def listing(self, names: Mapping[int, str]) -> str:
        """`names` are those of the words of RAM."""
        operation, flag, argument = self
        name = NAMES[operation]
        if operation in JUMPS:
            return f"{name.replace('if', 'unless') if flag else name} -> {argument}"
        if operation in (SHIFT, STOP):
            return {SHIFT: f"shift {LONG_SHIFT if flag else 1}", STOP: "fail" if flag else name}[
                operation
            ]
        if operation == INPUT or (flag and operation < SHIFT):
            return f"{name} {argument}"
        return f"{name} {names.get(argument, f'[{argument}]')}"


class Code(NamedTuple):
    """The rows before `entry` give the words their `first` values, or else zero."""

    size: Size
    rows: tuple[Row, ...]
    entry: int
    first: tuple[tuple[int, int], ...]  # by address
    address_bits: int
    opening_cycles: int
    most_cycles: int  # of one run from `entry`, whatever the inputs
    listing: tuple[str, ...]  # a line for each row

    @property
    def rom(self) -> Listed:
        bits = self.size.argument_bits
        words = ((x.operation << 1 | x.flag) << bits | x.argument % (1 << bits) for x in self.rows)
        return Listed(zip(words, self.listing, strict=True))
