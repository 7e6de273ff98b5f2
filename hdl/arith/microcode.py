"""An assembler for `wide_mac`: exact arithmetic on numbers of any length, a digit at a time.

A number lies in RAM as base-2**14 digits, the lowest first; only the top digit has a sign. Every
operation is a sum of products, worked out column by column as on paper.

The machine has no interlocks. Each row of the ROM drives three pipeline stages at once, so the
assembler writes a product's addresses in one row, what to do with the product two rows later, and
what to do with the sum one row after that.
"""

from collections import defaultdict
from dataclasses import dataclass
from enum import IntEnum

from .listing import Listed

DIGIT_BITS = 14
WORD_BITS = 16
ADDRESS_BITS = 7
ACTION_BITS = 4
ACCUMULATOR_BITS = 36
ROW_BITS = ACTION_BITS + 2 + 1 + 2 * ADDRESS_BITS

TO_ACCUMULATOR, TO_RESULT = 2, 3  # rows after a product's addresses

# What the machine itself does with a row. Higher actions are for the block around it.
NOTHING, STORE_DIGIT, STORE_TOP, STORE_INPUT, STORE_SLOT = range(5)
FIRST_FREE_ACTION = 5


class Accumulate(IntEnum):
    HOLD = 0
    ADD = 1
    CARRY = 2  # drop a digit, then add
    LOAD = 3


@dataclass(frozen=True)
class Number:
    address: int
    most: int  # a bound on its magnitude
    digits: int = 1


@dataclass(frozen=True)
class Product:
    """a × b × 2**(14 × column). An integer `b` is an immediate, from -64 to 63."""

    a: Number
    b: Number | int
    column: int = 0

    @property
    def most(self) -> int:
        b = self.b.most if isinstance(self.b, Number) else abs(self.b)
        return self.a.most * b << DIGIT_BITS * self.column


@dataclass
class Row:
    a: int = 0
    b: int = 0
    immediate: bool = False
    accumulate: int = Accumulate.HOLD
    action: int = NOTHING

    @property
    def word(self) -> int:
        head = (self.action << 2 | self.accumulate) << 1 | self.immediate
        return (head << ADDRESS_BITS | self.a) << ADDRESS_BITS | self.b % (1 << ADDRESS_BITS)

    def __str__(self) -> str:
        """Its operands, what is done with an earlier row's product, and its action."""
        second = self.b if self.immediate else f"[{self.b}]"
        stores = ("", "store digit", "store top", "store input", "store slot")
        action = stores[self.action] if self.action < FIRST_FREE_ACTION else f"action {self.action}"
        return f"[{self.a}], {second}; {Accumulate(self.accumulate).name.lower()}; {action}".rstrip(
            "; "
        )


class Assembler:
    def __init__(self, first_free_address: int) -> None:
        self.rows: defaultdict[int, Row] = defaultdict(Row)
        self.here = 0  # the first row whose RAM cycle is free
        self.free = first_free_address
        self.written_at: dict[int, int] = {}

    def allocate(self, most: int, digits: int = 1) -> Number:
        self.free += digits
        if self.free > 1 << ADDRESS_BITS:
            raise ValueError("The program needs more RAM than the machine has.")
        return Number(self.free - digits, most, digits)

    def act(self, action: int, address: int = 0, argument: int = 0) -> None:
        """A row to itself, after everything before it has left the pipeline."""
        row = self.drain()
        self.rows[row] = Row(a=address, b=argument, action=action)
        self.here = row + 1

    def drain(self) -> int:
        self.here = max(self.here, max(self.rows, default=-1) + 1)
        return self.here

    def store(self, *products: Product, most: int | None = None) -> Number:
        """Keep a sum. `most` is for a caller that knows a tighter bound than the terms give."""
        most = sum(product.most for product in products) if most is None else most
        columns = self._columns(products)
        needed = 1 + max(0, -(-(most.bit_length() + 1 - WORD_BITS) // DIGIT_BITS))
        result = self.allocate(most, max(needed, len(columns)))
        for digit in range(result.digits):
            row = self._add_column(columns[digit], first=digit == 0)
            self.rows[row].action = STORE_TOP if digit == result.digits - 1 else STORE_DIGIT
            self.rows[row].a = result.address + digit
            self.written_at[result.address + digit] = row
        return result

    def test(self, action: int, *products: Product) -> None:
        """Raise `action` in the cycle in which the accumulator has the sign of a sum."""
        columns = self._columns(products)
        for column in range(len(columns)):
            row = self._add_column(columns[column], first=column == 0)
        self.rows[row].action = action

    def words(self) -> Listed:
        """The ROM. It ends in an empty row, because the machine fetches one ahead."""
        return Listed((self.rows[at].word, str(self.rows[at])) for at in range(self.drain() + 1))

    @staticmethod
    def _columns(products: tuple[Product, ...]) -> defaultdict[int, list[tuple[int, int, bool]]]:
        columns = defaultdict(list)
        for product in products:
            a, b = product.a, product.b
            for i in range(a.digits):
                if isinstance(b, Number):
                    for j in range(b.digits):
                        term = (a.address + i, b.address + j, False)
                        columns[product.column + i + j].append(term)
                elif -(1 << ADDRESS_BITS - 1) <= b < 1 << ADDRESS_BITS - 1:
                    columns[product.column + i].append((a.address + i, b, True))
                else:
                    raise ValueError(f"{b} is too large for an immediate.")
        for column in range(max(columns)):
            columns.setdefault(column, [])
        return columns

    def _add_column(self, terms: list[tuple[int, int, bool]], *, first: bool) -> int:
        """Schedule one column, and return the row in which its sum is ready."""
        accumulate = Accumulate.LOAD if first else Accumulate.CARRY
        times_zero = (0, 0, True)
        for a, b, immediate in terms or [times_zero]:
            for address in [a] if immediate else [a, b]:
                self.here = max(self.here, self.written_at.get(address, -1) + 1)
            while self.rows[self.here].action in (STORE_DIGIT, STORE_TOP):
                self.here += 1  # the RAM does not read while it writes
            row = self.rows[self.here]
            row.a, row.b, row.immediate = a, b, immediate
            self.rows[self.here + TO_ACCUMULATOR].accumulate = accumulate
            accumulate = Accumulate.ADD
            self.here += 1
        return self.here - 1 + TO_RESULT
