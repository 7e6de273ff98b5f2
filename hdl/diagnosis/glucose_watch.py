"""The alarms that the rounds of glucose readings raise."""

from typing import Annotated

from myhdl import always_comb, always_seq, block, intbv

from ...golden.spec.alarm_codes import Alarm
from ...golden.spec.readout import GLUCOSE, OVERDUE_TICKS
from ..alarms.ports import AlarmMask
from ..part import part
from ..signals import Bit, Clock, Instances, Wire, counter, flags
from .ports import Round


@part()
@block
def glucose_watch(
    clock: Clock,
    start: Bit,
    tick: Bit,
    glucose: Round,
    low: Annotated[Wire, GLUCOSE],
    high: Annotated[Wire, GLUCOSE],
    done: Bit,
    conditions: AlarmMask,
) -> Instances:
    """One frame for each `start`, in one cycle. `conditions` is a mask of alarms.

    Only a round with a value ends a low or a high: losing the sensors does not cure the patient.
    """
    LOST, LOW, HIGH = map(int, (Alarm.GLUCOSE_LOST, Alarm.GLUCOSE_LOW, Alarm.GLUCOSE_HIGH))
    REPLACE, OVERDUE = int(Alarm.REPLACE_SENSOR), OVERDUE_TICKS
    left, (lost, under, over, worn) = counter(OVERDUE), flags(4)

    @always_seq(clock.clk.posedge, clock.rst)
    def follow() -> None:
        done.next = start
        if start and glucose.found:
            left.next = OVERDUE
            lost.next = not glucose.valid
            worn.next = glucose.worn != 0
            if glucose.valid:
                under.next = glucose.mmol_l <= low
                over.next = glucose.mmol_l >= high
        elif start and tick and left != 0:
            left.next = left - 1
            lost.next = lost or left == 1

    @always_comb
    def report() -> None:
        mask = intbv(0)[len(conditions) :]
        mask[LOST] = lost
        mask[LOW] = under
        mask[HIGH] = over
        mask[REPLACE] = worn
        conditions.next = mask

    return follow, report
