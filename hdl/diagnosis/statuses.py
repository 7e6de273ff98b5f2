"""Fuzzy inference, with its inputs and the fault tree."""

from myhdl import always_comb, always_seq, block, concat

from ...golden.spec.alarm_codes import HIGH, Alarm
from ...golden.spec.formats import WordLengths
from ...golden.spec.fuzzy import UNKNOWN_STATUS, FuzzyTables
from ...golden.spec.vitals import MEASURE
from ..alarms.ports import Confirmed
from ..clock_enable import enable
from ..signals import Clock, Instances, Wire, flags, unsigned
from . import ports as p
from .fault_tree import fault_tree
from .features import LeadState, features
from .fuzzy import fuzzy
from .measured import Measured, as_measure


@block
def statuses(
    clock: Clock,
    take: Wire,
    start: Wire,
    now: Measured,
    slow: p.Slow,
    vitals: p.Vitals,
    conditions: Wire,
    pr: Confirmed,
    kept: Wire,
    tables: p.Load,
    result: p.Result,
    done: Wire,
    status: p.Status,
    trouble: p.Trouble,
    corrupt: Wire,
    *,
    words: WordLengths,
    defaults: FuzzyTables,
) -> Instances:
    """Publishes the last inference, walks the fault tree, and begins the next inference.

    That one goes on after `done`, in the cycles of the frames up to the next tick.
    """
    TRUE, APNOEA = MEASURE.code(1), int(Alarm.APNOEA)
    ASYSTOLE, BRADY, TACHY = map(int, (Alarm.ASYSTOLE, Alarm.BRADYCARDIA, Alarm.TACHYCARDIA))
    inputs, derived, inference = p.Inputs(), p.Derived(), p.Inference()
    vars(inputs).update(vars(derived))
    inputs.apnoea.valid = inputs.respiration.valid
    lead1, lead2, pulse, faults1, faults2 = (
        LeadState(),
        LeadState(),
        p.Measure(),
        unsigned(6),
        unsigned(6),
    )
    lead1.faults, lead1.level = now.lead1.faults, now.level1
    lead2.faults, lead2.level = now.lead2.faults, now.level2
    waiting, busy, go, ready, inferred, poor, answered, passed = flags(8)

    @always_seq(clock.clk.posedge, clock.rst)
    def publish() -> None:
        waiting.next = (start or waiting) and busy
        go.next = (start or waiting) and not busy
        busy.next = ready or (busy and not inferred)
        if go:
            status.patient.next = inference.patient
            status.system.next = inference.system
            status.overall.next = inference.overall
            status.conditions.next = concat(
                inference.findings[3:], kept[TACHY], kept[BRADY], kept[ASYSTOLE]
            )
            inputs.alarm.reading.next = TRUE if (kept & HIGH) != 0 else 0
            inputs.alarm.valid.next = True
            inputs.apnoea.reading.next = TRUE if conditions[APNOEA] else 0
        if take and result.test == trouble.request and result.test != 0:
            answered.next = True
            passed.next = result.passed
        elif ready:
            answered.next = False

    @always_comb
    def connect() -> None:
        poor.next = status.system < UNKNOWN_STATUS
        faults1.next = lead1.faults if derived.noise1.valid else 0
        faults2.next = lead2.faults if derived.noise2.valid else 0

    # fmt: off
    return (
        publish,
        connect,
        as_measure(now.lead1.bpm, now.lead1.valid, False, lead1.rate, words=words),
        as_measure(now.lead2.bpm, now.lead2.valid, False, lead2.rate, words=words),
        as_measure(pr.bpm, pr.valid, pr.replaced, pulse, words=words),
        enable(clock, go, done, (
            _hold(clock, go, vitals.pressure, inputs.systolic),
            _hold(clock, go, now.diastolic, inputs.diastolic),
            _hold(clock, go, vitals.spo2, inputs.spo2),
            _hold(clock, go, vitals.respiration, inputs.respiration),
            _hold(clock, go, slow.sac, inputs.sac),
            _hold(clock, go, slow.motion, inputs.motion),
            features(clock, go, lead1, lead2, pulse, vitals.temperature, slow.impedance, ready,
                     derived),
            fault_tree(clock, ready, poor, inference.findings, faults1, faults2, answered, passed,
                       done, trouble))),
        enable(clock, ready, inferred,
               fuzzy(clock, ready, inputs, take, tables, inferred, inference, corrupt,
                     defaults=defaults),
               tables.write),
    )
    # fmt: on


@block
def _hold(clock: Clock, step: Wire, measure: p.Measure, held: p.Measure) -> Instances:
    @always_seq(clock.clk.posedge, clock.rst)
    def hold() -> None:
        if step:
            held.reading.next = measure.reading
            held.valid.next = measure.valid

    return (hold,)
