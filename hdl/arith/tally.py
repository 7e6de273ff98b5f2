"""How many of the last few events were marked."""

from myhdl import always_comb, always_seq, block, concat, intbv

from ..signals import Clock, Instances, Wire, unsigned

NIBBLE_ONES = tuple(nibble.bit_count() for nibble in range(16))


@block
def tally(
    clock: Clock, clear: Wire, step: Wire, marked: Wire, count: Wire, *, length: int
) -> Instances:
    """`count` follows `step` by a cycle. `clear` forgets everything, and overrules `step`.

    The marks are counted afresh, so an upset leaves with them.
    """
    OLDEST, NIBBLES = length - 1, -(-length // 4)
    marks = unsigned(length)

    @always_seq(clock.clk.posedge, clock.rst)
    def slide() -> None:
        if clear:
            marks.next = 0
        elif step:
            marks.next = concat(marks[OLDEST:], marked)

    @always_comb
    def add_up() -> None:
        rest = intbv(0)[length:]
        ones = intbv(0)[3:]
        total = intbv(0)[len(count) :]
        rest[:] = marks
        for _nibble in range(NIBBLES):
            ones[:] = NIBBLE_ONES[int(rest[4:])]
            total[:] = total + ones
            rest[:] = rest >> 4
        count.next = total

    return slide, add_up
