"""The built-in test: the evidence against one channel. Both channels get the same test."""

from myhdl import always_seq, block, concat

from ...golden.spec.codes import Evidence
from ..part import part
from ..ports import AllEvidence, OwnEvidence
from ..signals import Bit, Clock, Instances


@part()
@block
def channel_evidence(
    clock: Clock,
    start: Bit,
    faults: OwnEvidence,
    erratic: Bit,
    own_near: Bit,
    other_faults: OwnEvidence,
    other_near: Bit,
    related: Bit,
    anchored: Bit,
    done: Bit,
    evidence: AllEvidence,
) -> Instances:
    """`evidence` is a mask of Evidence; the channel is bad unless it is zero. One cycle.

    A channel's own `faults` always count. Its rate is questioned only when the vote has failed.
    After an arithmetic fault it is not believed again until it agrees with the other channel.
    """
    STRAYED_BIT = Evidence.STRAYED.bit_length() - 1
    ARITHMETIC_BIT = Evidence.ARITHMETIC.bit_length() - 1

    @always_seq(clock.clk.posedge, clock.rst)
    def weigh() -> None:
        done.next = start
        if start:
            suspect = anchored and not (related or own_near or faults != 0)
            scattered = suspect and erratic
            strayed = suspect and (evidence[STRAYED_BIT] or (other_near and other_faults == 0))
            unproven = faults[ARITHMETIC_BIT] or (evidence[ARITHMETIC_BIT] and not related)
            evidence.next = concat(strayed, scattered, unproven, faults[ARITHMETIC_BIT:])

    return (weigh,)
