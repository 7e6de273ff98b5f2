"""A pulse that has stopped, and one that its sensor has lost."""

from myhdl import always_comb, always_seq, block

from ...golden.spec import alarms as spec
from ...golden.spec import witnesses
from ...golden.spec.alarm_codes import Alarm
from ..arith.age import age
from ..part import part
from ..signals import Bit, Clock, Instances, counter, flags
from .ports import AlarmMask, BeatHistory, Line, Signs


@part()
@block
def pulse_watch(
    clock: Clock,
    start: Bit,
    ppg1: BeatHistory,
    ppg2: BeatHistory,
    abp: BeatHistory,
    signs: Signs,
    line: Line,
    done: Bit,
    conditions: AlarmMask,
) -> Instances:
    """One tick for each `start`, in two cycles. `conditions` is a mask of alarms.

    A line that goes still at a sound pressure is only damped.
    """
    LOST, NO_PULSE, PULSE_LOST = spec.LOST_TICKS, 1 << Alarm.NO_PULSE, 1 << Alarm.PULSE_LOST
    FINGERS, LINE, PULSES = witnesses.FINGERS, witnesses.LINE, witnesses.PULSES
    waited, (credible, armed, counted) = counter(LOST), flags(3)

    @always_comb
    def listen() -> None:
        credible.next = ppg1.credible or ppg2.credible or abp.credible

    @always_seq(clock.clk.posedge, clock.rst)
    def report() -> None:
        counted.next = start
        done.next = counted
        armed.next = armed or (start and credible)
        if counted:
            flowing = (signs.beating & PULSES) != 0 or (line.pressed and (signs.silent & LINE) == 0)
            silent = (signs.silent & FINGERS) != 0 and not flowing
            if silent or (line.collapsed and (signs.unchanged & FINGERS) == 0):
                conditions.next = NO_PULSE
            elif armed and waited == LOST:
                conditions.next = PULSE_LOST
            else:
                conditions.next = 0

    return listen, age(clock, start, credible, waited), report
