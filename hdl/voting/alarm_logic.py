"""The alarm that the present mode calls for."""

from myhdl import always_seq, block

from ...golden.spec import voting as spec
from ...golden.spec.codes import Evidence, Mode
from ..part import part
from ..ports import AllEvidence, Service
from ..signals import Bit, Clock, Instances, counter


@part()
@block
def alarm_logic(
    clock: Clock,
    start: Bit,
    a_within: Bit,
    b_within: Bit,
    evidence_a: AllEvidence,
    evidence_b: AllEvidence,
    service: Service,
    table_alarm: Bit,
    shown: Bit,
    high_safety: Bit,
    done: Bit,
    alarm: Bit,
) -> Instances:
    """In 2oo2 the table decides; below it, any channel that is heard. No rate is an alarm too.

    Takes one cycle.
    """
    STRAYED, TWO_OF_TWO = int(Evidence.STRAYED), int(Mode.TWO_OF_TWO)
    waiting = counter(spec.START_TICKS - 1, reset=spec.START_TICKS - 1)

    @always_seq(clock.clk.posedge, clock.rst)
    def decide() -> None:
        done.next = start
        if start:
            heard_a = evidence_a == 0 and service.a
            heard_b = evidence_b == 0 and service.b
            if high_safety:
                heard_a = evidence_a == 0 or evidence_a == STRAYED
                heard_b = evidence_b == 0 or evidence_b == STRAYED
            if not shown:
                alarm.next = waiting == 0
            elif service.mode == TWO_OF_TWO:
                alarm.next = table_alarm
            else:
                alarm.next = (heard_a and not a_within) or (heard_b and not b_within)
            if shown:
                waiting.next = 0
            elif waiting != 0:
                waiting.next = waiting - 1

    return (decide,)
