"""The priority of each alarm, as it is set."""

from myhdl import always_comb, block, intbv

from ...golden.spec.ranks import FIXED
from ..signals import Instances, Wire
from .ports import Ranks


@block
def guarded_ranks(given: Ranks, ranks: Ranks) -> Instances:
    """Whatever is given, the lethal alarms are of high priority and sound. Combinational."""

    @always_comb
    def guard() -> None:
        ranks.high.next = given.high | FIXED
        ranks.medium.next = given.medium
        ranks.silent.next = (given.silent | FIXED) ^ FIXED

    return (guard,)


def priority_of(mask: Wire, highs: Wire, mediums: Wire) -> int:
    """The highest among some alarms."""
    level = intbv(0)[2:]
    if (mask & highs) != 0:
        level[:] = 3
    elif (mask & mediums) != 0:
        level[:] = 2
    elif mask != 0:
        level[:] = 1
    return level
