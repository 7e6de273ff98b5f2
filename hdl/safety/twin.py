"""Comparing two copies of a block.

The second copy starts when the first is done. So no register of one ever equals its fellow in
every cycle, which is what would let a synthesis tool merge them, and one glitch cannot upset both
alike.
"""

from typing import Any

from myhdl import ConcatSignal, always_comb, block

from ..signals import Instances, Wire, inline, members


@inline
@block
def compare_twins(one: Any, other: Any, differs: Wire) -> Instances:
    """Two groups of signals. Combinational, so `differs` means nothing while either is at work."""
    first, second = (ConcatSignal(*members(group).values()) for group in (one, other))

    @always_comb
    def compare() -> None:
        differs.next = first != second

    return (compare,)
