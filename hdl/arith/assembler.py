"""The rows of a program for `processor`, and the words that it keeps in RAM."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import NamedTuple

from . import instructions as isa
from .instructions import ADD, INDEX, JUMP, LOAD, STORE, SUBTRACT, Code, Row, Size


class Word(NamedTuple):
    address: int
    offset: "Word | None" = None  # for an element of an array


@dataclass(eq=False)
class Label:
    row: int = 0
    wanted: bool = False  # some row jumps to it


class _Draft(NamedTuple):
    operation: int
    flag: bool
    argument: int | Label
    repeats: int  # by the loops around it
    source: str


def _clashes(rows: Sequence[Row | _Draft], at: int) -> bool:
    """Whether the next row may read the word that this one stores."""
    if rows[at].operation not in isa.STORES:
        return False
    anywhere = rows[at].operation == isa.CLEAR or rows[at - 1].operation == INDEX
    reads = rows[at + 1].operation <= INDEX and not rows[at + 1].flag
    return reads and (anywhere or rows[at].argument == rows[at + 1].argument)


class Assembler:
    def __init__(self, size: Size, outputs: Sequence[int]) -> None:
        """`outputs` are the values after reset of the first words."""
        self.size, self.repeats = size, 1  # of the rows that are being added
        self._immediates = range(-1 << size.argument_bits - 1, 1 << size.argument_bits - 1)
        self.source, self.names = "", dict[int, str]()  # for the listing
        self._outputs, self._first = len(outputs), [*outputs]
        self._rows: list[_Draft] = []
        self._labelled = 0  # the last row that a jump may reach
        self._tables: dict[tuple[int, ...], Word] = {}
        self._spare: list[Word] = []
        self._borrowed = 0
        self._held: list[Word | int] = []  # what the accumulator is known to equal

    def words(self, *first: int) -> Word:
        self._first += first
        return Word(len(self._first) - len(first))

    def table(self, *constants: int) -> Word:
        if constants not in self._tables:
            self._tables[constants] = self.words(*constants)
        return self._tables[constants]

    def temporary(self) -> Word:
        """It lasts until the end of the innermost `scope`."""
        if self._borrowed == len(self._spare):
            self._spare.append(self.words(0))
        self._borrowed += 1
        return self._spare[self._borrowed - 1]

    @contextmanager
    def scope(self) -> Iterator[None]:
        borrowed = self._borrowed
        yield
        self._borrowed = borrowed

    def row(self, operation: int, argument: int | Label = 0, flag: bool = False) -> None:
        """One that nothing can reach is left out."""
        if not (self._follows(JUMP) or self._follows(isa.STOP)):
            self._rows.append(_Draft(operation, flag, argument, self.repeats, self.source))
        if operation not in (INDEX, STORE, isa.OUTPUT, isa.IF_NEGATIVE, isa.IF_ZERO):
            self._held = []

    def operate(self, operation: int, operand: Word | int) -> None:
        if operation == LOAD and operand in self._held:
            return
        if isinstance(operand, Word):
            if operand.offset:
                self.row(INDEX, operand.offset.address)
            shown = operation == STORE and operand.address < self._outputs and not operand.offset
            self.row(isa.OUTPUT if shown else operation, operand.address)
        elif operation in (ADD, SUBTRACT):
            self._add(operand if operation == ADD else -operand)
        else:
            self._with_constant(operation, operand)
        if operation in (LOAD, STORE) and not (isinstance(operand, Word) and operand.offset):
            self._held.append(operand)

    def shift(self, bits: int) -> None:
        for long in [True] * (bits // isa.LONG_SHIFT) + [False] * (bits % isa.LONG_SHIFT):
            self.row(isa.SHIFT, flag=long)

    def jump(self, label: Label, test: int = JUMP, when: bool = True) -> None:
        self.row(test, label, flag=not when)
        label.wanted = True

    def place(self, label: Label) -> None:
        while len(self._rows) > self._labelled and self._rows[-1].argument is label:
            self._rows.pop()
        if self._follows(JUMP) and len(self._rows) > self._labelled + 1:
            test, jump = self._rows[-2:]
            if test.argument is label:  # it only passes over the jump, so it can make it instead
                self._rows[-2:] = [test._replace(flag=not test.flag, argument=jump.argument)]
        label.row = len(self._rows)
        if label.wanted:
            self._labelled, self._held = label.row, []

    def code(self) -> Code:
        """Each run ends in a test of every bit of the accumulator, at one and at zero."""
        failed, passed, self.source = Label(), Label(), "the test of the accumulator"
        self.row(LOAD, -1, flag=True)
        self.jump(failed, isa.IF_NEGATIVE, when=False)
        self.operate(ADD, 1)
        self.jump(passed, isa.IF_ZERO)
        for label in (failed, passed):
            self.place(label)
            self.row(isa.STOP, flag=label is failed)
        first = tuple((address, value) for address, value in enumerate(self._first) if value)
        rows, address_bits = self._opening(first), max(len(self._first) - 1, 1).bit_length()
        entry = len(rows)
        for operation, flag, to, *_ in self._rows:
            rows.append(Row(operation, flag, to.row + entry if isinstance(to, Label) else to))
        rows.append(rows[-1])  # which is fetched ahead
        if max(len(rows), len(self._first)) > 1 << self.size.argument_bits:
            raise ValueError("The program has more rows or words than an argument can reach.")
        rows = [x._replace(flag=True) if _clashes(rows, at) else x for at, x in enumerate(rows)]
        cycles = 2 * (entry + (1 << address_bits)), self._longest()
        return Code(
            self.size, tuple(rows), entry, first, address_bits, *cycles, self._listing(rows)
        )

    def _listing(self, rows: list[Row]) -> tuple[str, ...]:
        """Each statement of the source stands beside its first row."""
        sources = [row.source for row in self._rows]
        sources = ["first values"] * (len(rows) - len(sources) - 1) + sources + sources[-1:]
        return tuple(
            f"{at} {row.listing(self.names):28} {source * (source != last)}".rstrip()
            for at, (row, source, last) in enumerate(
                zip(rows, sources, ["", *sources], strict=False)
            )
        )

    def _follows(self, operation: int) -> bool:
        return len(self._rows) > self._labelled and self._rows[-1].operation == operation

    def _add(self, constant: int) -> None:
        if self._follows(ADD) and self._rows[-1].flag:
            earlier = self._rows.pop().argument
            assert isinstance(earlier, int)
            constant, self._held = constant + earlier, []
        if constant < self._immediates.start:
            self._with_constant(SUBTRACT, -constant)  # so that one word serves for both signs
        elif constant:
            self._with_constant(ADD, constant)

    def _with_constant(self, operation: int, constant: int) -> None:
        if constant in self._immediates:
            self.row(operation, constant, flag=True)
        else:
            self.row(operation, self.table(constant).address)

    def _longest(self) -> int:
        """The cycles of the longest way through, with each row as often as its loops go round."""
        left = [0] * (len(self._rows) + 1)
        for at, (operation, _, to, repeats, _) in reversed(list(enumerate(self._rows))):
            ways = [] if operation in (JUMP, isa.STOP) else [(self._cycles(at), at + 1)]
            ways += [(2, max(to.row, at + 1))] if isinstance(to, Label) else []
            left[at] = max((repeats * cycles + left[row] for cycles, row in ways), default=2)
        return left[0]

    def _cycles(self, at: int) -> int:
        """Until the next row, if no jump is taken. That waits for a word that it may need."""
        row = self._rows[at]
        if row.operation == isa.DIVIDE:
            return 2 + self.size.bits
        late = row.operation == INDEX or (self.size.large and row.operation == isa.MULTIPLY)
        return 2 if late or _clashes(self._rows, at) or not self.size.overlapped else 1

    def _opening(self, first: tuple[tuple[int, int], ...]) -> list[Row]:
        rows = [Row(LOAD, True, 0), Row(isa.CLEAR, False, 1)]
        for value in dict.fromkeys(value for _, value in first):
            rows += [*self._made(value), *(Row(STORE, False, at) for at, x in first if x == value)]
        return rows

    def _made(self, value: int) -> list[Row]:
        """The rows that leave a constant in the accumulator."""
        if value in self._immediates:
            return [Row(LOAD, True, value)]
        scale = self._immediates.start
        high, low = divmod(value, scale)
        if high.bit_length() >= self.size.factor_bits[0] or value.bit_length() >= self.size.bits:
            raise ValueError(f"{value} is too large for a constant.")
        return [
            *self._made(high),
            Row(isa.MULTIPLY, True, scale),
            *[Row(ADD, True, low)] * bool(low),
        ]
