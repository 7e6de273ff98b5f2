"""Blocks that only connect."""

from collections.abc import Iterator
from itertools import accumulate
from typing import Any

from myhdl import ConcatSignal, always_comb, block, instance

from ..signals import Instances, Wire, inline, unsigned


@inline
@block
def tie(wire: Wire, value: int) -> Instances:
    """Hold a signal at a constant."""
    wire.driven = "wire"

    @instance
    def hold() -> Iterator[Any]:
        wire.next = value
        yield wire

    return (hold,)


tie.verilog_code = "assign $wire = $value;"


@inline
@block
def link(source: Wire, sink: Wire, left: int = 0) -> Instances:
    """Drive `sink` from `source`, moved `left` by so many bits, or right if that is negative."""
    LEFT, RIGHT = max(left, 0), max(-left, 0)

    @always_comb
    def widen() -> None:
        sink.next = source << LEFT

    @always_comb
    def narrow() -> None:
        sink.next = source >> RIGHT

    @always_comb
    def copy() -> None:
        sink.next = source

    return (widen if LEFT else narrow if RIGHT else copy,)


@inline
@block
def pack(fields: list[Wire], word: Wire) -> Instances:
    """`word` is the fields side by side, the first in its lowest bits."""
    if len(fields) == 1:
        return link(fields[0], word)
    joined = ConcatSignal(*reversed(fields))

    @always_comb
    def connect() -> None:
        word.next = joined

    return (connect,)


@inline
@block
def unpack(word: Wire, fields: list[Wire]) -> Instances:
    """The reverse of `pack`."""
    lows = accumulate(map(len, fields), initial=0)
    return [_cut(word, field, low=low) for field, low in zip(fields, lows, strict=False)]


@inline
@block
def _cut(word: Wire, field: Wire, *, low: int) -> Instances:
    HIGH = low + len(field)

    @always_comb
    def as_signed() -> None:
        field.next = word[HIGH:low].signed()

    @always_comb
    def as_unsigned() -> None:
        field.next = word[HIGH:low]

    if len(word) == len(field):
        return (as_signed,) if field.min and field.min < 0 else link(word, field)
    return (as_signed if field.min and field.min < 0 else as_unsigned,)


@inline
@block
def override(when: Wire, source: Wire, sink: Wire, value: int) -> Instances:
    """`sink` is `source`, or `value` while `when` is high."""

    @always_comb
    def choose() -> None:
        sink.next = value if when else source

    return (choose,)


@inline
@block
def both(one: Wire, other: Wire, sink: Wire) -> Instances:
    @always_comb
    def meet() -> None:
        sink.next = one and other

    return (meet,)


@inline
@block
def any_of(sources: list[Wire], sink: Wire) -> Instances:
    """The bitwise OR of signals of one width."""
    if len(sources) == 1:
        return link(sources[0], sink)
    half, left, right = len(sources) // 2, unsigned(len(sink)), unsigned(len(sink))

    @always_comb
    def merge() -> None:
        sink.next = left | right

    return any_of(sources[:half], left), any_of(sources[half:], right), merge
