"""The artefact model of Alemzadeh et al. (2012): what is an error, and of which class."""

from ...golden.spec import signature as spec
from ...golden.spec.formats import WordLengths
from ...golden.spec.signature import Artefact
from ...golden.spec.timing import TICK_FRAMES
from ...golden.spec.vitals import MEASURE
from ..arith.calculator import calculated
from ..arith.compiler import State
from ..ports import Reading, Sample
from ..signals import Bit
from .ports import Artefacts, Measure

LOWEST, HIGHEST = map(MEASURE.code, spec.ABP_RANGE_MMHG)


class EcgRange(State):
    """`left` is not zero for a tick's length after a sample that is out of range."""

    def __init__(self) -> None:
        self.running, self.baseline, self.left = False, 0, 0

    def step(self, sample: Sample) -> None:
        LOW, HIGH = spec.ECG_RANGE_UV
        self.left = max(self.left - 1, 0)
        if self.running and sample.valid:
            height = sample.value - (self.baseline >> spec.BASELINE_SHIFT)
            self.baseline += height
            if height < LOW or height > HIGH:
                self.left = TICK_FRAMES
        else:
            self.baseline = sample.value << spec.BASELINE_SHIFT
        self.running = sample.valid


@calculated("artefact")
class ArtefactModel(State):
    """One tick. A channel's faults stand for status alarms.

    A signal that has never been sound is absent, not in error.
    """

    def __init__(self, words: WordLengths) -> None:
        self.RATES = tuple(map(words.rate.code, spec.HR_RANGE_BPM))
        self.errors, self.armed, self.kinds, self.lasted, self.spells = ([0] * 3 for _ in range(5))

    def step(
        self, beyond: Bit, ecg: Reading, abp: Reading, systolic: Measure, classes: Artefacts
    ) -> None:
        SLOWEST, FASTEST = self.RATES
        implausible = systolic.reading < LOWEST or systolic.reading > HIGHEST
        self.errors[0] = beyond or ecg.faults & spec.SENSOR_FAULTS
        self.errors[1] = not ecg.valid or ecg.bpm < SLOWEST or ecg.bpm > FASTEST
        self.errors[2] = implausible or abp.faults & spec.SENSOR_FAULTS
        for n in range(3):
            self.classify(n)
        classes.ecg.next = self.kinds[0]
        classes.hr.next = self.kinds[1]
        classes.abp.next = self.kinds[2]

    def classify(self, n: int) -> None:
        kind = self.kinds[n]
        lasted = self.lasted[n] + 1  # ticks with an error, or with none
        if not self.errors[n]:
            self.armed[n] = True
            if kind:
                lasted = 1
            if lasted >= spec.FORGET_TICKS:
                self.spells[n] = 0
            kind = Artefact.NONE
        elif self.armed[n] and not kind:
            lasted = 1
            spells = self.spells[n] = min(self.spells[n] + 1, spec.INTERMITTENT_SPELLS)
            many = spells == spec.INTERMITTENT_SPELLS
            kind = Artefact.INTERMITTENT if many else Artefact.TRANSIENT
        elif kind and lasted >= spec.PERMANENT_TICKS:
            kind = Artefact.PERMANENT
        self.kinds[n] = kind
        self.lasted[n] = min(lasted, max(spec.FORGET_TICKS, spec.PERMANENT_TICKS))
