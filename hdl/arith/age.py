"""How long ago something happened."""

from myhdl import always_seq, block

from ..signals import Clock, Instances, Wire


@block
def age(clock: Clock, step: Wire, happened: Wire, steps: Wire) -> Instances:
    """`steps` is zero after a step at which it `happened`, and stops at the top of its range."""
    OLDEST = steps.max - 1

    @always_seq(clock.clk.posedge, clock.rst)
    def count() -> None:
        if step and happened != 0:
            steps.next = 0
        elif step and steps != OLDEST:
            steps.next = steps + 1

    return (count,)


@block
def aged(clock: Clock, step: Wire, happened: Wire, was: Wire, now: Wire) -> Instances:
    """The same, for a count that is kept elsewhere: `now` is what `was` becomes."""
    OLDEST = was.max - 1

    @always_seq(clock.clk.posedge, clock.rst)
    def count() -> None:
        if step and happened:
            now.next = 0
        elif step:
            now.next = OLDEST if was == OLDEST else was + 1

    return (count,)
