"""The fuzzy inputs that are worked out, not measured."""

from ...golden.spec import fuzzy as spec
from ...golden.spec.codes import Evidence
from ...golden.spec.monitor import WORST_LEVEL
from ...golden.spec.vitals import MEASURE
from ...golden.spec.voting import START_TICKS
from ..arith.calculator import calculated
from ..arith.compiler import State
from ..signals import unsigned
from .ports import Derived, Measure

FEVER_FRAC = 7
FEVER_FROM, PER_TENTH = MEASURE.code(spec.FEVER_FROM), round(spec.FEVER_BPM * 2**FEVER_FRAC)


class LeadState:
    def __init__(self) -> None:
        self.rate, self.faults, self.level = Measure(), unsigned(6), unsigned(3)


@calculated("features")
class Features(State):
    """One tick."""

    def __init__(self) -> None:
        self.ticks = self.learned = self.top = self.fever = 0
        self.fitted = [False, False]

    def step(
        self,
        lead1: LeadState,
        lead2: LeadState,
        pulse: Measure,
        temperature: Measure,
        impedance: Measure,
        derived: Derived,
    ) -> None:
        excess = temperature.valid and max(temperature.reading - FEVER_FROM, 0)
        self.fever = excess * PER_TENTH >> FEVER_FRAC
        self.cool(lead1.rate, lead1.faults, derived.rate1)
        self.cool(lead2.rate, lead2.faults, derived.rate2)
        self.cool(pulse, 0, derived.pulse)
        both = derived.spread.valid.next = derived.rate1.valid and derived.rate2.valid
        derived.spread.reading.next = both and abs(lead1.rate.reading - lead2.rate.reading)

        self.ticks = min(self.ticks, START_TICKS) + 1
        self.grade(0, lead1, derived.noise1)
        self.grade(1, lead2, derived.noise2)

        if impedance.valid and self.learned != spec.IMPEDANCE_TICKS:
            self.learned += 1
            self.top = max(impedance.reading, self.top)
        derived.impedance.valid.next = self.top and impedance.valid
        percent = derived.impedance.valid and impedance.reading * MEASURE.code(100) // self.top
        derived.impedance.reading.next = min(percent, MEASURE.code(spec.MOST_IMPEDANCE))

    def cool(self, rate: Measure, faults: int, cooled: Measure) -> None:
        cooled.valid.next = rate.valid and not faults
        cooled.reading.next = cooled.valid and max(rate.reading - self.fever, 0)

    def grade(self, side: int, lead: LeadState, noise: Measure) -> None:
        """A lead that has never had a signal is absent, not faulty."""
        if not lead.faults & Evidence.MISSING:
            self.fitted[side] = True
        if self.fitted[side] and self.ticks > START_TICKS:
            noise.valid.next = True
            noise.reading.next = (lead.level if lead.rate.valid else WORST_LEVEL) << MEASURE.frac
