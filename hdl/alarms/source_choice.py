"""The lead that gives the rhythm, and the pulse that is fused with it."""

from myhdl import always_seq, block, intbv

from ...golden.spec import alarms as spec
from ...golden.spec.codes import Source
from ...golden.spec.monitor import WORST_LEVEL
from ..arith.age import age
from ..part import part
from ..signals import Bit, Clock, Instances, counter, flag
from .ports import BeatHistory, Choice, Lead


@part()
@block
def source_choice(
    clock: Clock,
    start: Bit,
    lead1: Lead,
    lead2: Lead,
    ppg1: BeatHistory,
    ppg2: BeatHistory,
    abp: BeatHistory,
    done: Bit,
    choice: Choice,
) -> Instances:
    """One tick for each `start`, in two cycles."""
    QUIET, WORST, MARGIN = spec.WITNESS_TICKS, WORST_LEVEL, spec.LEVEL_MARGIN
    PPG1, PPG2, ABP = map(int, (Source.PPG1, Source.PPG2, Source.ABP))
    quiet1, quiet2, aged = counter(QUIET), counter(QUIET), flag()

    @always_seq(clock.clk.posedge, clock.rst)
    def pick() -> None:
        first = intbv(0)[4:]
        second = intbv(0)[4:]
        aged.next = start
        done.next = aged
        if aged:
            first[:] = WORST if quiet1 == QUIET else lead1.level
            second[:] = WORST if quiet2 == QUIET else lead2.level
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

    return (
        age(clock, start, lead1.history.beats, quiet1),
        age(clock, start, lead2.history.beats, quiet2),
        pick,
    )
