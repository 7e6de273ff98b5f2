"""The registers of a block that serves several things in turn, kept in RAM."""

from typing import Any

from myhdl import always, always_comb, always_seq, block

from ..signals import Clock, Instances, Wire, flag, members, unsigned
from .delay_line import SHALLOWEST_RAM


@block
def turns(
    clock: Clock, turn: Wire, read: Wire, write: Wire, was: Any, now: Any, *, last: int
) -> Instances:
    """A cycle after `read`, the group `was` has what `now` had at this `turn`'s last `write`.

    Until the `last` turn has been written, it has its reset values. Every member is unsigned.
    """
    filled, known = flag(), flag()

    @always_seq(clock.clk.posedge, clock.rst)
    def fill() -> None:
        if read:
            known.next = filled
        if write and turn == last:
            filled.next = True

    pairs = zip(members(was).values(), members(now).values(), strict=True)
    return fill, [_column(clock, turn, read, write, known, *pair) for pair in pairs]


@block
def _column(
    clock: Clock, turn: Wire, read: Wire, write: Wire, known: Wire, was: Wire, now: Wire
) -> Instances:
    FIRST = int(was)
    words, word = [unsigned(len(now)) for _ in range(SHALLOWEST_RAM)], unsigned(len(now))

    @always(clock.clk.posedge)
    def remember() -> None:
        if write:
            words[turn].next = now
        elif read:
            word.next = words[turn]

    @always_comb
    def show() -> None:
        was.next = word if known else FIRST

    return remember, show
