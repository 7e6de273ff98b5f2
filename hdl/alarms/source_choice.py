"""The lead that gives the rhythm, and the pulse that is fused with it."""

from myhdl import always_seq, block, intbv

from ...golden.spec import alarms as spec
from ...golden.spec.codes import Source
from ...golden.spec.monitor import WORST_LEVEL
from ..part import part
from ..ports import Tally
from ..signals import Bit, Clock, Instances
from .ports import Choice, Lead


@part()
@block
def source_choice(
    clock: Clock,
    start: Bit,
    lead1: Lead,
    lead2: Lead,
    ppg1: Tally,
    ppg2: Tally,
    abp: Tally,
    done: Bit,
    choice: Choice,
) -> Instances:
    """One tick for each `start`, in one cycle. A lead that has paused is the worst."""
    WORST, MARGIN = WORST_LEVEL, spec.LEVEL_MARGIN
    PPG1, PPG2, ABP = map(int, (Source.PPG1, Source.PPG2, Source.ABP))

    @always_seq(clock.clk.posedge, clock.rst)
    def pick() -> None:
        first = intbv(0)[4:]
        second = intbv(0)[4:]
        done.next = start
        if start:
            first[:] = WORST if lead1.rhythms.pause else lead1.level
            second[:] = WORST if lead2.rhythms.pause else lead2.level
            if first >= second + MARGIN:
                choice.lead.next = True
            elif first <= second:
                choice.lead.next = False
            if ppg1.present or not (abp.present or ppg2.present):
                choice.pulse.next = PPG1
            elif abp.present:
                choice.pulse.next = ABP
            else:
                choice.pulse.next = PPG2

    return (pick,)
