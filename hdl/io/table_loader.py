"""A table that is part of the image, written into `monitor` in the first frames."""

from collections.abc import Sequence

from myhdl import always, always_seq, block

from ..signals import Clock, Instances, Wire, flag


@block
def table_loader(
    clock: Clock, done: Wire, write: Wire, address: Wire, word: Wire, *, table: Sequence[int]
) -> Instances:
    """The next word is offered two cycles after each frame's `done`."""
    TABLE, LAST = tuple(map(int, table)), len(table) - 1
    loaded = flag()

    @always_seq(clock.clk.posedge, clock.rst)
    def advance() -> None:
        write.next = not loaded
        if done:
            if address == LAST:
                loaded.next = True
            else:
                address.next = address + 1

    @always(clock.clk.posedge)
    def fetch() -> None:
        word.next = TABLE[int(address)]

    return advance, fetch
