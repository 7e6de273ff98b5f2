"""One tick of diagnosis: the other vitals' votes, the signature, artefacts and fuzzy status."""

from collections import namedtuple
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

from ..alarms.rate_confirmation import Confirmed
from ..beats.rate_counter import Reading
from ..spec.alarm_codes import HIGH, UNSETTLING, Alarm
from ..spec.codes import Source
from ..spec.fuzzy import DEFAULT_TABLES, UNKNOWN_STATUS, Condition
from ..spec.inputs import SLOW_NAMES
from ..spec.settings import Settings
from ..spec.vitals import ARREST, PULSELESS_VT, VITALS
from ..voting.correlator import Correlator
from ..voting.vital_voter import PortBounds, Vital, VitalVoter
from .artefact import ArtefactModel, Artefacts
from .cuff import Cuff
from .fault_tree import FaultTree, Trouble
from .features import Features
from .fuzzy import Inference, fuzzy
from .measure import Measure
from .signature import BeatSummary, Plan, Signature, SignatureState

# Values from other devices: a `Measure` for each input signal's port in the group `slow`.
if TYPE_CHECKING:
    Slow = Any
else:
    Slow = namedtuple("Slow", SLOW_NAMES)


class Measured(NamedTuple):
    """What the core's other blocks have found in this tick."""

    readings: Sequence[Reading]  # of all five sources
    levels: tuple[int, int]
    beats: BeatSummary
    beyond: bool  # the first lead left its range
    breaths: Measure
    systolic: Measure
    diastolic: Measure
    own_spo2: Measure
    host_spo2: Measure
    glucose: int  # a mask of conditions


class Vitals(NamedTuple):
    respiration: Vital
    pressure: Vital
    temperature: Vital
    spo2: Vital


class Status(NamedTuple):
    patient: int
    system: int
    overall: int
    conditions: int


class Diagnosed(NamedTuple):
    vitals: Vitals
    signature: SignatureState
    artefact: Artefacts
    status: Status
    trouble: Trouble
    conditions: int  # a mask of alarms


def ranked(patient: int, kept: int) -> int:
    """The rules say how surely a patient is abnormal, and the alarms `kept` how gravely."""
    if kept & ARREST or kept & PULSELESS_VT == PULSELESS_VT:
        return 0
    return patient if kept & HIGH else max(patient, (patient + UNKNOWN_STATUS) // 2)


class Diagnosis:
    """Inference works between ticks, so the statuses are those of the tick before."""

    def __init__(self, settings: Settings) -> None:
        ports = settings.ports()
        self.plan = Plan(*(ports[f"plan_{name}"] for name in Plan._fields))
        self.bounds = [
            PortBounds._make(ports[f"bounds_{v}_{f}"] for f in PortBounds._fields) for v in VITALS
        ]
        self.voters, self.cuff = [VitalVoter() for _ in VITALS], Cuff()
        self.desaturation = min(settings.desaturation, ports["bounds_spo2_low"])
        self.published, self.correlators = settings.published, [Correlator() for _ in VITALS]
        self.correlated = [False] * len(VITALS)
        self.threshold = ports["settings_r_threshold"] * settings.word_lengths.r_threshold.lsb
        self.signature, self.artefacts = Signature(), ArtefactModel()
        self.features, self.tree = Features(), FaultTree()
        self.tables, self.inferred = DEFAULT_TABLES, Inference()

    def _vote(self, at: int, a: Measure, b: Measure) -> Vital:
        """On r as it was at the last tick."""
        vital = self.voters[at].step(a, b, self.bounds[at], self.correlated[at], self.published)
        if self.published:
            pair = float(a.reading), float(b.reading), a.valid and b.valid
            self.correlated[at] = self.correlators[at].step(*pair, self.threshold).above
        return vital

    def step(
        self,
        now: Measured,
        slow: Slow,
        hr: Confirmed,
        pr: Confirmed,
        kept: int,
        passed: bool | None,
    ) -> Diagnosed:
        """`hr`, `pr` and the alarms `kept` are the last tick's."""
        bounds = self.bounds[VITALS.index("pressure")]
        counts = self.cuff.step(now.systolic, slow.nibp, bounds, kept & ARREST != 0)
        cuff = Measure(slow.nibp.reading, counts)
        firsts = (now.breaths, now.systolic, slow.temperature1, now.own_spo2)
        seconds = (slow.respiration, cuff, slow.temperature2, now.host_spo2)
        vitals = Vitals(*map(self._vote, range(len(VITALS)), firsts, seconds))
        apnoea = any(x.valid and x.reading == 0 for x in (now.breaths, slow.respiration))
        desaturated = any(
            x.valid and x.reading <= self.desaturation for x in (now.own_spo2, now.host_spo2)
        )
        rate, quiet = Measure(hr.bpm, hr.valid), not kept & UNSETTLING
        verdict = self.signature.step(
            rate, now.systolic, now.beats, quiet, self.plan, self.published
        )
        leads = now.readings[Source.ECG1], now.readings[Source.ECG2]
        artefacts = self.artefacts.step(
            now.beyond, leads[0], now.readings[Source.ABP], now.systolic
        )

        *levels, findings = self.inferred
        patient, system, overall = (int(level + 0.5) for level in levels)
        patient = ranked(patient, kept)
        named = (Alarm.ASYSTOLE, Alarm.BRADYCARDIA, Alarm.TACHYCARDIA)
        rhythms = sum((kept >> alarm & 1) << bit for bit, alarm in enumerate(named))
        status = Status(
            patient, system, overall, (rhythms | int(findings) << 3) % (1 << len(Condition))
        )

        pulse = Measure(pr.bpm, pr.valid and not pr.replaced)
        x = self.features.step(
            leads, now.levels, pulse, Measure(*vitals.temperature[:2]), slow.impedance
        )
        faults = (leads[0].faults * x.noise1.valid, leads[1].faults * x.noise2.valid)
        trouble = self.tree.step(system < UNKNOWN_STATUS, int(findings), faults, passed)
        systolic, alarm = Measure(*vitals.pressure[:2]), Measure(float(kept & HIGH != 0), True)
        inputs = (*x[:3], systolic, now.diastolic, slow.sac, slow.motion, *x[3:], alarm)
        breathing, oxygen = Measure(*vitals.respiration[:2]), Measure(*vitals.spo2[:2])
        stopped = Measure(float(apnoea), breathing.valid)
        self.inferred = fuzzy((*inputs, oxygen, breathing, stopped), self.tables)

        conditions = verdict.majority << Alarm.SIGNATURE | now.glucose
        conditions |= apnoea << Alarm.APNOEA | desaturated << Alarm.DESATURATION
        for index, vital in enumerate(vitals):
            conditions |= vital.alarm << (
                Alarm.RESPIRATION + index if vital.valid else Alarm.VITAL_LOST
            )
        return Diagnosed(vitals, verdict, artefacts, status, trouble, conditions)
