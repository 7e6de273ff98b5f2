"""The alarm that the present mode calls for."""

from myhdl import always_seq, block

from ...golden.spec import voting as spec
from ...golden.spec.codes import Evidence, Mode
from ..ports import Service
from ..signals import Clock, Instances, Wire, counter


@block
def alarm_logic(
    clock: Clock,
    start: Wire,
    a_within: Wire,
    b_within: Wire,
    evidence_a: Wire,
    evidence_b: Wire,
    service: Service,
    table_alarm: Wire,
    shown: Wire,
    high_safety: Wire,
    done: Wire,
    alarm: Wire,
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
