"""The instructions of `processor`, and their assembly into a ROM."""

from dataclasses import dataclass
from typing import NamedTuple

# These have an operand: a word of RAM, or with the flag the argument itself.
LOAD, ADD, SUBTRACT, AND, MULTIPLY = range(5)
SHIFT, INPUT = 6, 7  # a shift is to the right by a bit, or with the flag by LONG_SHIFT
# INDEX adds a word to the next row's address. CLEAR stores in every word.
INDEX, STORE, OUTPUT, CLEAR = range(8, 12)
# The flag inverts a jump's condition, and makes a STOP a failure.
JUMP, IF_NEGATIVE, IF_ZERO, STOP = range(12, 16)

OPERATION_BITS, ARGUMENT_BITS = 4, 11
ROW_BITS = OPERATION_BITS + 1 + ARGUMENT_BITS
LONG_SHIFT, FACTOR_BITS, CYCLES_PER_ROW = 3, 16, 2
IMMEDIATES = range(-1 << ARGUMENT_BITS - 1, 1 << ARGUMENT_BITS - 1)


class Word(NamedTuple):
    address: int
    offset: "Word | None" = None  # for an element of an array


@dataclass(eq=False)
class Label:
    row: int = 0


class Row(NamedTuple):
    operation: int
    flag: bool
    argument: int | Label


class Code(NamedTuple):
    """The rows before `entry` set the words to their first values."""

    rows: tuple[int, ...]
    entry: int
    address_bits: int
    most_rows: int  # that one run can take: each row, as often as its loops go round


class Assembler:
    def __init__(self) -> None:
        self.repeats = 1  # of the rows that are being added
        self._rows: list[Row] = []
        self._size = self._most_rows = 0
        self._first: dict[int, list[Word]] = {}
        self._constants: dict[int, Word] = {}
        self._held: list[Word | int] = []  # what the accumulator is known to equal

    def words(self, count: int = 1, first: int = 0) -> Word:
        word, self._size = Word(self._size), self._size + count
        if first:
            self._first.setdefault(first, []).extend(map(Word, range(word.address, self._size)))
        return word

    def row(self, operation: int, argument: int | Label = 0, flag: bool = False) -> None:
        self._rows.append(Row(operation, flag, argument))
        self._most_rows += self.repeats
        if operation not in (INDEX, STORE, OUTPUT, IF_NEGATIVE, IF_ZERO):
            self._held = []

    def operate(self, operation: int, operand: Word | int) -> None:
        if operation == LOAD and operand in self._held:
            return
        if isinstance(operand, Word):
            if operand.offset:
                self.row(INDEX, operand.offset.address)
            self.row(operation, operand.address)
        elif operand not in IMMEDIATES:
            if operand not in self._constants:
                self._constants[operand] = self.words(first=operand)
            self.row(operation, self._constants[operand].address)
        elif operand or operation not in (ADD, SUBTRACT):
            self.row(operation, operand, flag=True)
        if operation in (LOAD, STORE) and not (isinstance(operand, Word) and operand.offset):
            self._held.append(operand)

    def shift(self, bits: int) -> None:
        for long in [True] * (bits // LONG_SHIFT) + [False] * (bits % LONG_SHIFT):
            self.row(SHIFT, flag=long)

    def jump(self, label: Label, test: int = JUMP, when: bool = True) -> None:
        self.row(test, label, flag=not when)

    def place(self, label: Label) -> None:
        while self._rows and self._rows[-1].argument is label:
            self._rows.pop()
        label.row, self._held = len(self._rows), []

    def code(self) -> Code:
        """Each run ends in a test of every bit of the accumulator, at one and at zero."""
        failed, passed = Label(), Label()
        self.operate(LOAD, -1)
        self.jump(failed, IF_NEGATIVE, when=False)
        self.operate(ADD, 1)
        self.jump(passed, IF_ZERO)
        for label in (failed, passed):
            self.place(label)
            self.row(STOP, flag=label is failed)
        opening = self._opening()
        rows, address_bits = opening + self._rows, max(self._size - 1, 1).bit_length()
        if max(len(rows), self._size) > 1 << ARGUMENT_BITS:
            raise ValueError("The program has more rows or words than an argument can reach.")

        def encoded(operation: int, flag: bool, argument: int | Label) -> int:
            number = argument.row + len(opening) if isinstance(argument, Label) else argument
            return (operation << 1 | flag) << ARGUMENT_BITS | number % (1 << ARGUMENT_BITS)

        most = self._most_rows + len(opening) + (1 << address_bits)
        return Code(tuple(encoded(*row) for row in rows), len(opening), address_bits, most)

    def _opening(self) -> list[Row]:
        rows = [Row(LOAD, True, 0), Row(CLEAR, False, 1)]
        for value, words in self._first.items():
            rows += [*_made(value), *(Row(STORE, False, word.address) for word in words)]
        return rows


def _made(value: int) -> list[Row]:
    """The rows that leave a constant in the accumulator."""
    if value in IMMEDIATES:
        return [Row(LOAD, True, value)]
    scale = IMMEDIATES.stop // 2
    high, low = divmod(value, scale)
    if high.bit_length() >= FACTOR_BITS:
        raise ValueError(f"{value} is too large for a constant.")
    return [*_made(high), Row(MULTIPLY, True, scale), *[Row(ADD, True, low)] * bool(low)]
