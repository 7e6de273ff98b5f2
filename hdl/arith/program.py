"""An assembler for `calculator`."""

from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass

NOTHING, LOAD, ADD, SUBTRACT, HALVE, CONSTANT, INPUT, STORE, EMIT, IF, UNLESS, STOP = range(12)
ALWAYS, NEGATIVE, ZERO, FIRST_FLAG = range(4)  # conditions; the block's own flags come last

OPERATION_BITS, CONDITION_BITS, TARGET_BITS = 4, 4, 10
ARGUMENT_BITS = CONDITION_BITS + TARGET_BITS
PAGED = 1 << ARGUMENT_BITS - 1  # marks an address
CHOICE_BITS = 4  # of the number of an input or an action


@dataclass(frozen=True)
class Word:
    """A variable. It must be stored before it is read."""

    address: int


@dataclass(frozen=True)
class Input:
    number: int


class Program:
    """Whatever comes before `begin` runs once, at the first start after a reset."""

    def __init__(self) -> None:
        self._rows: list[tuple[int, int]] = []
        self._constants: dict[int, Word] = {}
        self._entry = self.size = self.page_size = 0

    def words(self, count: int) -> list[Word]:
        self.size += count
        return [Word(address) for address in range(self.size - count, self.size)]

    def paged_words(self, count: int) -> list[Word]:
        """There is one of each in every page. A new page is in use two rows after its `emit`."""
        self.page_size += count
        return [Word(PAGED | at) for at in range(self.page_size - count, self.page_size)]

    def constant(self, value: int) -> Word:
        """A word that holds it from the first start."""
        if value not in self._constants:
            self._constants[value] = self.words(1)[0]
        return self._constants[value]

    def begin(self) -> None:
        self._entry = len(self._rows)

    def load(self, source: Word | Input | int) -> None:
        if isinstance(source, Word):
            self._read(LOAD, source)
        elif isinstance(source, Input):
            self._rows.append((INPUT, source.number))
        elif abs(source) < 1 << ARGUMENT_BITS - 1:
            self._rows.append((CONSTANT, source % (1 << ARGUMENT_BITS)))
        else:
            raise ValueError(f"{source} is too large for a constant.")

    def add(self, *words: Word) -> None:
        for word in words:
            self._read(ADD, word)

    def subtract(self, word: Word) -> None:
        self._read(SUBTRACT, word)

    def minus(self, source: Word | Input | int, word: Word) -> None:
        self.load(source)
        self.subtract(word)

    def shift(self, bits: int) -> None:
        """To the right, rounding down."""
        self._rows += [(HALVE, 0)] * bits

    def store(self, *words: Word) -> None:
        self._rows += [(STORE, word.address) for word in words]

    def copy(self, source: Word | Input | int, *words: Word) -> None:
        self.load(source)
        self.store(*words)

    def increase(self, word: Word, source: Word | Input | int) -> None:
        self.load(source)
        self.add(word)
        self.store(word)

    def emit(self, action: int) -> None:
        """Show the accumulator to the block outside. Actions are numbered from one."""
        self._rows.append((EMIT, action))

    def pause(self) -> None:
        self._rows.append((NOTHING, 0))

    def wait_for(self, condition: int) -> None:
        self._rows.append((UNLESS, condition << TARGET_BITS | len(self._rows)))

    def stop(self) -> None:
        self._rows.append((STOP, self._entry))

    def rest(self) -> None:
        """Stop, and go on from here at the next start."""
        self._rows.append((STOP, len(self._rows) + 1))

    def when(self, condition: int) -> AbstractContextManager[None]:
        return self._skipping(UNLESS, condition)

    def unless(self, condition: int) -> AbstractContextManager[None]:
        return self._skipping(IF, condition)

    def under(self, word: Word, bound: Word | int) -> AbstractContextManager[None]:
        return self._comparing(word, bound, UNLESS, NEGATIVE)

    def at_least(self, word: Word, bound: Word | int) -> AbstractContextManager[None]:
        return self._comparing(word, bound, IF, NEGATIVE)

    def same(self, word: Word, other: Word) -> AbstractContextManager[None]:
        return self._comparing(word, other, UNLESS, ZERO)

    def differing(self, word: Word, other: Word) -> AbstractContextManager[None]:
        return self._comparing(word, other, IF, ZERO)

    @contextmanager
    def until(self, condition: int) -> Iterator[None]:
        top = len(self._rows)
        yield
        self._rows.append((UNLESS, condition << TARGET_BITS | top))

    def rom(self) -> tuple[int, ...]:
        """It ends in empty rows, because the machine fetches two ahead."""
        opening = Program()
        for value, word in self._constants.items():
            opening.copy(value, word)
        moved = len(opening._rows)
        rows = [(op, argument + moved * (op in (IF, UNLESS, STOP))) for op, argument in self._rows]
        rows = [*opening._rows, *rows, (NOTHING, 0), (NOTHING, 0)]
        if len(rows) > 1 << TARGET_BITS:
            raise ValueError("The program is longer than a jump can reach.")
        return tuple(operation << ARGUMENT_BITS | argument for operation, argument in rows)

    @contextmanager
    def _skipping(self, jump: int, condition: int) -> Iterator[None]:
        at = len(self._rows)
        self.pause()
        yield
        self._rows[at] = (jump, condition << TARGET_BITS | len(self._rows))

    @contextmanager
    def _comparing(self, word: Word, bound: Word | int, jump: int, sign: int) -> Iterator[None]:
        if isinstance(bound, Word):
            self.minus(word, bound)
        elif bound:
            self.load(-bound)
            self.add(word)
        else:
            self.load(word)
        with self._skipping(jump, sign):
            yield

    def _read(self, operation: int, word: Word) -> None:
        if self._rows[-1:] == [(STORE, word.address)]:
            self.pause()  # a word is read a cycle before it is used
        self._rows.append((operation, word.address))
