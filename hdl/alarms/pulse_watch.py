"""A pulse that stops while the ECG goes on, and one that its sensor has lost."""

from myhdl import always_seq, block, intbv

from ...golden.spec import alarms as spec
from ...golden.spec.alarm_codes import Alarm
from ..arith.age import age
from ..signals import Clock, Instances, Wire, counter, flags
from .ports import Testimony


@block
def pulse_watch(
    clock: Clock,
    start: Wire,
    ppg1: Testimony,
    ppg2: Testimony,
    abp: Testimony,
    ecg_credible: Wire,
    done: Wire,
    conditions: Wire,
) -> Instances:
    """One tick for each `start`, in two cycles. `conditions` is a mask of alarms."""
    LOST, SILENCE, TOO_MANY = spec.LOST_TICKS, spec.SILENCE_TICKS - 1, spec.SILENCE_PULSES + 1
    RECENT, NO_PULSE, PULSE_LOST = spec.WITNESS_TICKS, 1 << Alarm.NO_PULSE, 1 << Alarm.PULSE_LOST
    last, waited, strays = counter(3), counter(LOST), counter(TOO_MANY)  # `last` is 0 for none
    ecg_age, (silent, counted) = counter(RECENT, reset=RECENT), flags(2)

    @always_seq(clock.clk.posedge, clock.rst)
    def follow() -> None:
        seen = intbv(0)[2:]
        counted.next = start
        if start and (ppg1.credible or ppg2.credible or abp.credible):
            if abp.credible:
                last.next = 3
            elif ppg2.credible:
                last.next = 2
            else:
                last.next = 1
            waited.next = 0
            strays.next = 0
            silent.next = False
        elif start and last != 0:
            beat = ppg1.beats != 0
            present = bool(ppg1.present)
            if last == 3:
                beat = abp.beats != 0
                present = bool(abp.present)
            elif last == 2:
                beat = ppg2.beats != 0
                present = bool(ppg2.present)
            seen[:] = strays + 1 if beat and strays != TOO_MANY else strays
            strays.next = seen
            silent.next = present and (silent or (waited == SILENCE and seen != TOO_MANY))
            if waited != LOST:
                waited.next = waited + 1

    @always_seq(clock.clk.posedge, clock.rst)
    def report() -> None:
        done.next = counted
        if counted and silent and ecg_age != RECENT:
            conditions.next = NO_PULSE
        elif counted and not silent and waited == LOST:
            conditions.next = PULSE_LOST
        elif counted:
            conditions.next = 0

    return age(clock, start, ecg_credible, ecg_age), follow, report
