"""One tick of diagnosis: the other vitals' votes, artefacts, fuzzy status and the fault tree."""

from myhdl import always_comb, block, concat, intbv

from ...golden.spec.alarm_codes import HIGH, UNSETTLING, Alarm
from ...golden.spec.formats import WordLengths
from ...golden.spec.fuzzy import UNKNOWN_STATUS, Condition, FuzzyTables
from ...golden.spec.vitals import ARREST, MEASURE, PULSELESS_VT, VITALS
from ..arith.compiler import State, copy, variables
from ..signals import Instances, Wire, flags, unsigned
from ..voting.vital_correlator import VitalCorrelator
from ..voting.vital_voter import VitalVoter
from . import ports as p
from .cuff import Cuff
from .fault_tree import FaultTree
from .features import Features, LeadState
from .fuzzy import Fuzzy

TRUE, FOUND_SHIFT = MEASURE.code(1), Condition.HYPOTENSION.bit_length() - 1


class Standing:
    """What the last tick's alarms say. `rhythms` is a mask of the first three of `Condition`."""

    def __init__(self) -> None:
        self.arrest, self.pulseless, self.quiet, self.high = flags(4)
        self.rhythms = unsigned(FOUND_SHIFT)


class Measured:
    """What the program has found in the frames of this tick."""

    def __init__(self) -> None:
        self.breaths, self.systolic, self.diastolic, self.own_spo2, self.host_spo2 = (
            p.Measure() for _ in range(5)
        )


class VitalVotes(State):
    """`apnoea` and `desaturation` are conditions of alarms."""

    def __init__(self, slow: p.Slow, words: WordLengths) -> None:
        self.slow, self.cuff, (self.apnoea, self.desaturation) = slow, Cuff(), flags(2)
        self.nibp = variables(p.Measure())
        self.nibp.reading = slow.nibp.reading
        self.correlator, self.voter = VitalCorrelator(words, len(VITALS)), VitalVoter(len(VITALS))
        self.firsts, self.seconds, self.both, self.related = ([0] * len(VITALS) for _ in range(4))
        # Of the vital whose turn it is
        self.a, self.b, self.correlated = variables(p.Measure()), variables(p.Measure()), False
        self.bounds, self.vital = variables(p.Bounds()), variables(p.Vital())

    def step(
        self,
        now: Measured,
        bounds: p.AllBounds,
        limits: p.Limits,
        published: Wire,
        arrest: Wire,
        vitals: p.Vitals,
    ) -> None:
        SLOW = self.slow
        FIRSTS = now.breaths, now.systolic, SLOW.temperature1, now.own_spo2
        SECONDS = SLOW.respiration, self.nibp, SLOW.temperature2, now.host_spo2
        self.cuff.step(now.systolic, SLOW.nibp, bounds.pressure, arrest, self.nibp.valid)
        for turn in range(len(VITALS)):  # a loop, so that the vote is written out once
            for AT, NAME in enumerate(VITALS):
                if turn == AT:
                    copy(FIRSTS[AT], self.a)
                    copy(SECONDS[AT], self.b)
                    copy(vars(bounds)[NAME], self.bounds)
            self.firsts[turn] = self.a.reading
            self.seconds[turn] = self.b.reading
            self.both[turn] = self.a.valid and self.b.valid
            self.voter.step(self.a, self.b, self.bounds, self.related[turn], published, self.vital)
            for AT, NAME in enumerate(VITALS):
                if turn == AT:
                    copy(self.vital, vars(vitals)[NAME])
        self.apnoea.next = _at_most(now.breaths, 0) or _at_most(SLOW.respiration, 0)
        severe = min(limits.desaturation, bounds.spo2.low) << MEASURE.frac
        self.desaturation.next = _at_most(now.own_spo2, severe) or _at_most(now.host_spo2, severe)

    def correlate(self, threshold: Wire) -> None:
        """The values of the last `step`, for the next."""
        for turn in range(len(VITALS)):
            self.a.reading = self.firsts[turn]
            self.b.reading = self.seconds[turn]
            self.a.valid = self.b.valid = self.both[turn]
            self.correlator.step(self.a, self.b, threshold, self.correlated)
            self.related[turn] = self.correlated


def _at_most(measure: p.Measure, limit: int) -> bool:
    return measure.valid and measure.reading <= limit


class Statuses(State):
    """Inference works between ticks, so the statuses are those of the tick before."""

    def __init__(
        self, now: Measured, slow: p.Slow, vitals: p.Vitals, defaults: FuzzyTables
    ) -> None:
        self.features, self.tree, self.fuzzy = Features(), FaultTree(), Fuzzy(defaults)
        self.derived, self.inference = variables(p.Derived()), variables(p.Inference())
        self.answered = self.passed = False
        self.temperature, self.impedance = vitals.temperature, slow.impedance
        self.inputs = inputs = p.Inputs()
        vars(inputs).update(vars(self.derived))
        inputs.systolic, inputs.diastolic = vitals.pressure, now.diastolic
        inputs.sac, inputs.motion = slow.sac, slow.motion
        inputs.spo2, inputs.respiration = vitals.spo2, vitals.respiration
        inputs.alarm, inputs.apnoea = variables(p.Measure()), variables(p.Measure())
        inputs.alarm.valid, inputs.apnoea.valid = True, vitals.respiration.valid

    def frame(self, tables: p.Load, result: p.Result, trouble: p.Trouble) -> None:
        if result.test and result.test == trouble.request:
            self.answered = True
            self.passed = result.passed
        self.fuzzy.write(tables)
        for _ in range(2):  # so it ends before the next tick
            self.fuzzy.advance(self.inference)

    def tick(
        self,
        lead1: LeadState,
        lead2: LeadState,
        pulse: p.Measure,
        standing: Standing,
        apnoea: Wire,
        status: p.Status,
        trouble: p.Trouble,
    ) -> None:
        LAST, DERIVED = self.inference, self.derived
        # The rules say how surely a patient is abnormal, and the alarms how gravely.
        status.patient.next = not standing.pulseless and LAST.patient
        if not standing.high:
            status.patient.next = max(LAST.patient + UNKNOWN_STATUS >> 1, LAST.patient)
        status.system.next = LAST.system
        status.overall.next = LAST.overall
        status.conditions.next = ((LAST.findings & 7) << FOUND_SHIFT) + standing.rhythms
        self.features.step(lead1, lead2, pulse, self.temperature, self.impedance, DERIVED)
        faults1 = DERIVED.noise1.valid and lead1.faults
        faults2 = DERIVED.noise2.valid and lead2.faults
        poor = status.system < UNKNOWN_STATUS
        self.tree.step(poor, LAST.findings, faults1, faults2, self.answered, self.passed, trouble)
        self.answered = False
        self.inputs.alarm.reading.next = standing.high * TRUE
        self.inputs.apnoea.reading.next = apnoea * TRUE
        self.fuzzy.begin(self.inputs)


@block
def standing_alarms(kept: Wire, standing: Standing) -> Instances:
    """Combinational."""
    ASYSTOLE, BRADY, TACHY = map(int, (Alarm.ASYSTOLE, Alarm.BRADYCARDIA, Alarm.TACHYCARDIA))

    @always_comb
    def sum_up() -> None:
        standing.arrest.next = (kept & ARREST) != 0
        standing.pulseless.next = (kept & ARREST) != 0 or (kept & PULSELESS_VT) == PULSELESS_VT
        standing.quiet.next = (kept & UNSETTLING) == 0
        standing.high.next = (kept & HIGH) != 0
        standing.rhythms.next = concat(kept[TACHY], kept[BRADY], kept[ASYSTOLE])

    return (sum_up,)


@block
def diagnosed_conditions(
    vitals: p.Vitals, apnoea: Wire, desaturation: Wire, majority: Wire, glucose: Wire, mask: Wire
) -> Instances:
    """`glucose` and `mask` are masks of alarms. Combinational."""
    RESPIRATION, PRESSURE, TEMPERATURE, SPO2 = range(Alarm.RESPIRATION, Alarm.SPO2 + 1)
    LOST, APNOEA, DESATURATION = map(int, (Alarm.VITAL_LOST, Alarm.APNOEA, Alarm.DESATURATION))
    SIGNATURE, (breaths, pressure, warmth, oxygen) = int(Alarm.SIGNATURE), vars(vitals).values()

    @always_comb
    def gather() -> None:
        own = intbv(0)[len(mask) :]
        own[RESPIRATION] = breaths.alarm and breaths.valid
        own[PRESSURE] = pressure.alarm and pressure.valid
        own[TEMPERATURE] = warmth.alarm and warmth.valid
        own[SPO2] = oxygen.alarm and oxygen.valid
        own[LOST] = (
            (breaths.alarm and not breaths.valid)
            or (pressure.alarm and not pressure.valid)
            or (warmth.alarm and not warmth.valid)
            or (oxygen.alarm and not oxygen.valid)
        )
        own[APNOEA] = apnoea
        own[DESATURATION] = desaturation
        own[SIGNATURE] = majority
        mask.next = own | glucose

    return (gather,)


@block
def as_measure(
    bpm: Wire, valid: Wire, borrowed: Wire, measure: p.Measure, *, words: WordLengths
) -> Instances:
    """A rate in the format of a slow value. One that is `borrowed` is not valid."""
    UP, DOWN = (
        max(bits, 0) for bits in (MEASURE.frac - words.rate_frac, words.rate_frac - MEASURE.frac)
    )

    @always_comb
    def rescale() -> None:
        measure.reading.next = (bpm >> DOWN) << UP
        measure.valid.next = valid and not borrowed

    return (rescale,)
