"""How many of the last few events were marked."""

from myhdl import always_seq, block, concat

from ..signals import Clock, Instances, Wire, unsigned


@block
def tally(
    clock: Clock, clear: Wire, step: Wire, marked: Wire, count: Wire, *, length: int
) -> Instances:
    """`count` follows `step` by a cycle. `clear` forgets everything, and overrules `step`."""
    OLDEST = length - 1
    marks = unsigned(length)

    @always_seq(clock.clk.posedge, clock.rst)
    def slide() -> None:
        if clear:
            marks.next = 0
            count.next = 0
        elif step:
            marks.next = concat(marks[OLDEST:], marked)
            if marked and not marks[OLDEST]:
                count.next = count + 1
            elif marks[OLDEST] and not marked:
                count.next = count - 1

    return (slide,)
