"""The built-in test: the evidence against one channel. Both channels get the same test."""

from myhdl import always_seq, block, concat

from ...golden.spec.codes import Evidence
from ..signals import Clock, Instances, Wire


@block
def self_test(
    clock: Clock,
    start: Wire,
    faults: Wire,
    erratic: Wire,
    own_near: Wire,
    other_faults: Wire,
    other_near: Wire,
    related: Wire,
    anchored: Wire,
    done: Wire,
    evidence: Wire,
) -> Instances:
    """`evidence` is a mask of Evidence; the channel is bad unless it is zero. One cycle.

    A channel's own `faults` always count. Its rate is questioned only when the vote has failed.
    """
    STRAYED_BIT = Evidence.STRAYED.bit_length() - 1

    @always_seq(clock.clk.posedge, clock.rst)
    def weigh() -> None:
        done.next = start
        if start:
            suspect = anchored and not (related or own_near or faults != 0)
            scattered = suspect and erratic
            strayed = suspect and (evidence[STRAYED_BIT] or (other_near and other_faults == 0))
            evidence.next = concat(strayed, scattered, faults)

    return (weigh,)
