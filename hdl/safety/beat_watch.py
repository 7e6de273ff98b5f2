"""A second time-out on beats, apart from the channels' own."""

from myhdl import always_comb, block

from ...golden.spec.safety import STALE_TICKS
from ..arith.age import age
from ..signals import Clock, Instances, Wire, counter, flags


@block
def beat_watch(
    clock: Clock, done: Wire, tick: Wire, found_a: Wire, found_b: Wire, rated: Wire, stale: Wire
) -> Instances:
    """`stale`: there is still a rate, though neither channel has had a beat for STALE_TICKS.

    A stuck bit in a channel's timer could otherwise keep its last rate up through asystole.
    """
    quiet, (step, beat) = counter(STALE_TICKS), flags(2)

    @always_comb
    def watch() -> None:
        beat.next = found_a or found_b
        step.next = done and (tick or found_a or found_b)
        stale.next = rated and quiet == STALE_TICKS

    return watch, age(clock, step, beat, quiet)
