"""The expressions of a process as whole numbers, each with the range that Python gives it.

A range follows from the bits of each signal, and not from its declared bounds, so a test for a
value that only an upset could make is kept.
"""

import operator
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import product
from typing import Any

ARITHMETIC: dict[str, Callable[[int, int], int]] = {
    **{"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.floordiv},
    **{"%": operator.mod, "<<": operator.lshift, ">>": operator.rshift, "**": operator.pow},
    **{"&": operator.and_, "|": operator.or_, "^": operator.xor},
}
BITWISE = ("&", "|", "^")


@dataclass(frozen=True, eq=False)
class Value:
    """`length` is MyHDL's `len`: 0 for the result of arithmetic."""

    low: int
    high: int
    length: int

    @property
    def constant(self) -> bool:
        return self.low == self.high

    def needs(self, signed: bool) -> int:
        """The bits that hold it."""
        return max(max(self.high, ~self.low).bit_length() + signed, 1)


@dataclass(frozen=True, eq=False)
class Number(Value):
    name: str = ""


@dataclass(frozen=True, eq=False)
class Net(Value):
    """A signal, a variable by its name, or the word at `index` of a memory."""

    owner: Any
    signed: bool
    vector: bool = True
    index: Value | None = None
    words: int = 0


@dataclass(frozen=True, eq=False)
class Slice(Value):
    """`length` bits from `first` up. They have a sign if `low` is negative."""

    of: Value
    first: int


@dataclass(frozen=True, eq=False)
class Bit(Value):
    of: Net
    index: Value


@dataclass(frozen=True, eq=False)
class Joined(Value):
    parts: tuple[Value, ...]  # the highest first


@dataclass(frozen=True, eq=False)
class Operation(Value):
    """Its operands are as wide as it is. `?` is a choice by `control`, and a shift is by that."""

    symbol: str
    operands: tuple[Value, ...]
    control: Value | None = None


@dataclass(frozen=True, eq=False)
class Test(Value):
    """A comparison, `&&`, `||`, `!`, or the parity `^`."""

    symbol: str
    operands: tuple[Value, ...]


def span(bits: int, signed: bool) -> tuple[int, int]:
    low = -(1 << bits - 1) if signed else 0
    return low, low + (1 << bits) - 1


def number(value: int, name: str = "", length: int = 0) -> Number:
    return Number(int(value), int(value), length or type(value) is bool, name)


def sliced(of: Value, first: int, bits: int, signed: bool = False) -> Value:
    if of.constant and not signed:
        return number((of.low >> first) % (1 << bits), length=bits)
    if isinstance(of, Slice) and first + bits <= of.length:
        return sliced(of.of, of.first + first, bits, signed)
    return Slice(*span(bits, signed), bits, of, first)


def joined(parts: Sequence[Value]) -> Value:
    bits = sum(part.length for part in parts)
    return Joined(*span(bits, False), bits, tuple(parts))


def negated(of: Value) -> Value:
    return Operation(-of.high, -of.low, 0, "-", (of,))


def inverted(of: Value) -> Value:
    """An unsigned value with a length stays within it."""
    if of.length and of.low >= 0:
        low, high = span(of.length, False)
        return Slice(low, high, of.length, Operation(~of.high, ~of.low, 0, "~", (of,)), 0)
    return Operation(~of.high, ~of.low, 0, "~", (of,))


def operation(symbol: str, left: Value, right: Value) -> Value:
    if symbol in ("<<", ">>") and right.constant and not left.constant:
        if not right.low:
            return left
        right = number(right.low)
    low, high = _range(symbol, left, right)
    if symbol == "**" or (symbol in "/%" and low == high):
        return number(low)
    if symbol in ("<<", ">>"):
        return Operation(low, high, 0, symbol, (left,), right)
    return Operation(low, high, 0, symbol, (left, right))


def _range(symbol: str, left: Value, right: Value) -> tuple[int, int]:
    if left.constant and right.constant:
        return (ARITHMETIC[symbol](left.low, right.low),) * 2
    if symbol in ("/", "%", "**"):
        if symbol == "**" or min(left.low, right.low) < 0:
            raise ValueError("only numbers that are never negative can be divided")
        return 0, left.high
    if symbol in BITWISE:
        unsigned = [x.high for x in (left, right) if x.low >= 0]
        if symbol == "&" and unsigned:
            return 0, min(unsigned)
        signed = len(unsigned) < 2
        return span(max(left.needs(signed), right.needs(signed)), signed)
    least = max(right.low, 0) if symbol in ("<<", ">>") else right.low
    ends = [ARITHMETIC[symbol](*x) for x in product((left.low, left.high), (least, right.high))]
    return min(ends), max(ends)


def chosen(test: Value, one: Value, other: Value) -> Value:
    if test.constant:
        return one if test.low else other
    length = one.length if one.length == other.length else 0
    low, high = min(one.low, other.low), max(one.high, other.high)
    return Operation(low, high, length, "?", (one, other), test)


def compared(symbol: str, left: Value, right: Value) -> Value:
    """One that the ranges decide is a constant."""
    under, over = left.high < right.low, left.low > right.high
    at_most, at_least = left.high <= right.low, left.low >= right.high
    always, never = {
        "<": (under, at_least),
        ">": (over, at_most),
        "<=": (at_most, over),
        ">=": (at_least, under),
        "==": (at_most and at_least, under or over),
        "!=": (under or over, at_most and at_least),
    }[symbol]
    return number(always) if always or never else Test(0, 1, 1, symbol, (left, right))


def truth(of: Value) -> Value:
    if of.constant:
        return number(bool(of.low))
    return of if (of.low, of.high, of.length) == (0, 1, 1) else compared("!=", of, number(0))


def denied(of: Value) -> Value:
    known = truth(of)
    return number(not known.low) if known.constant else Test(0, 1, 1, "!", (known,))


def logical(symbol: str, operands: list[Value]) -> Value:
    decisive, terms = symbol == "||", list(map(truth, operands))
    if any(term.constant and term.low == decisive for term in terms):
        return number(decisive)
    left = tuple(term for term in terms if not term.constant)
    return Test(0, 1, 1, symbol, left) if left[1:] else left[0] if left else number(not decisive)


def terms(value: Value) -> Iterator[Value]:
    """Itself, and all that Verilog would work out at its width."""
    yield value
    if isinstance(value, Operation) and not value.constant:
        for operand in value.operands:
            yield from terms(operand)
