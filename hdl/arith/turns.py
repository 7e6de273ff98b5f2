"""The registers of a block that serves several things in turn, kept in RAM."""

from itertools import accumulate
from typing import Any

from myhdl import always, always_comb, always_seq, block, intbv

from ..io.wiring import pack, unpack
from ..signals import Clock, Instances, Wire, flag, members, unsigned
from .delay_line import SHALLOWEST_RAM

WIDEST_RAM = 36  # bits, on an ECP5 or a 7-series device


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

    rows = _in_rows(list(zip(members(was).values(), members(now).values(), strict=True)))
    return fill, [_column(clock, turn, read, write, known, *row) for row in rows]


def _in_rows(pairs: list[tuple[Wire, Wire]]) -> list[tuple[list[Wire], list[Wire]]]:
    """As many members together as one block RAM is wide."""
    rows: list[tuple[list[Wire], list[Wire]]] = []
    for was, now in pairs:
        if not rows or sum(map(len, rows[-1][0])) + len(was) > WIDEST_RAM:
            rows.append(([], []))
        rows[-1][0].append(was)
        rows[-1][1].append(now)
    return rows


@block
def _column(
    clock: Clock, turn: Wire, read: Wire, write: Wire, known: Wire, was: list[Wire], now: list[Wire]
) -> Instances:
    lows = accumulate(map(len, was), initial=0)
    BITS, FIRST = sum(map(len, now)), sum(int(x) << low for x, low in zip(was, lows, strict=False))
    words = [unsigned(BITS) for _ in range(max(SHALLOWEST_RAM, turn.max))]
    word, given, shown = unsigned(BITS), unsigned(BITS), unsigned(BITS)

    @always(clock.clk.posedge)
    def remember() -> None:
        if write:
            words[turn].next = given
        elif read:
            word.next = words[turn]

    @always_comb
    def show() -> None:
        first = intbv(FIRST)[BITS:]
        shown.next = word if known else first

    return pack(now, given), remember, show, unpack(shown, was)
