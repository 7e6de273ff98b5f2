"""Blocks that only connect."""

from collections.abc import Iterator
from typing import Any

from myhdl import ConcatSignal, always_comb, block, instance

from ..signals import Instances, Wire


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
