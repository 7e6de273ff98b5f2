"""A multiplexer for whole groups of signals."""

from typing import Any

from myhdl import always_comb, block

from ..signals import Instances, Wire, inline, members


@inline
@block
def choose(second: Wire, one: Any, other: Any, chosen: Any) -> Instances:
    """`chosen` is `other` while `second` is high, else `one`. Combinational."""
    instances = []
    for wires in zip(*(members(group).values() for group in (one, other, chosen)), strict=True):
        instances.append(_choose(second, *wires))
    return instances


@inline
@block
def _choose(second: Wire, one: Wire, other: Wire, chosen: Wire) -> Instances:
    @always_comb
    def select() -> None:
        chosen.next = other if second else one

    return (select,)
