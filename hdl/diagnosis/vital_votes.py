"""The four other vital signs: their votes, and the alarms that they call for."""

from myhdl import always_seq, block, intbv

from ...golden.spec.alarm_codes import Alarm
from ...golden.spec.vitals import ARREST, MEASURE
from ..signals import Clock, Instances, Wire, flag, flags
from ..voting.vital_voter import vital_voter
from . import ports as p
from .cuff import cuff
from .measured import Measured


@block
def vital_votes(
    clock: Clock,
    start: Wire,
    now: Measured,
    slow: p.Slow,
    bounds: p.AllBounds,
    limits: p.Limits,
    kept: Wire,
    done: Wire,
    vitals: p.Vitals,
    conditions: Wire,
) -> Instances:
    """One tick for each `start`, in seven cycles. `kept` and `conditions` are masks of alarms."""
    RESPIRATION, PRESSURE, TEMPERATURE, SPO2 = range(Alarm.RESPIRATION, Alarm.SPO2 + 1)
    LOST, APNOEA, DESATURATION = map(int, (Alarm.VITAL_LOST, Alarm.APNOEA, Alarm.DESATURATION))
    BITS, FRAC = MEASURE.bits, MEASURE.frac
    breaths, pressure, warmth, oxygen = vars(vitals).values()
    nibp, (begun, arrest, heard, voted) = p.Measure(), flags(4)
    nibp.reading = slow.nibp.reading
    own_rate, their_rate, own_spo2, their_spo2 = (
        now.breaths,
        slow.respiration,
        now.own_spo2,
        now.host_spo2,
    )

    @always_seq(clock.clk.posedge, clock.rst)
    def note() -> None:
        begun.next = start
        if start:
            arrest.next = (kept & ARREST) != 0

    @always_seq(clock.clk.posedge, clock.rst)
    def report() -> None:
        mask = intbv(0)[len(conditions) :]
        severe = intbv(0)[BITS:]
        done.next = voted
        if voted:
            mask[RESPIRATION] = breaths.alarm and breaths.valid
            mask[PRESSURE] = pressure.alarm and pressure.valid
            mask[TEMPERATURE] = warmth.alarm and warmth.valid
            mask[SPO2] = oxygen.alarm and oxygen.valid
            mask[LOST] = (
                (breaths.alarm and not breaths.valid)
                or (pressure.alarm and not pressure.valid)
                or (warmth.alarm and not warmth.valid)
                or (oxygen.alarm and not oxygen.valid)
            )
            mask[APNOEA] = (own_rate.valid and own_rate.reading == 0) or (
                their_rate.valid and their_rate.reading == 0
            )
            if limits.desaturation < bounds.spo2.low:
                severe[:] = limits.desaturation << FRAC
            else:
                severe[:] = bounds.spo2.low << FRAC
            mask[DESATURATION] = (own_spo2.valid and own_spo2.reading <= severe) or (
                their_spo2.valid and their_spo2.reading <= severe
            )
            conditions.next = mask

    # fmt: off
    return (
        note,
        cuff(clock, begun, now.systolic, slow.nibp, bounds.pressure, arrest, heard, nibp.valid),
        vital_voter(clock, heard, own_rate, their_rate, bounds.respiration, voted, breaths),
        vital_voter(clock, heard, now.systolic, nibp, bounds.pressure, flag(), pressure),
        vital_voter(clock, heard, slow.temperature1, slow.temperature2, bounds.temperature, flag(),
                    warmth),
        vital_voter(clock, heard, own_spo2, their_spo2, bounds.spo2, flag(), oxygen),
        report,
    )
    # fmt: on
