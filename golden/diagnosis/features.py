"""The fuzzy inputs that are worked out, not measured."""

from typing import NamedTuple

from ..beats.rate_counter import Reading
from ..spec import fuzzy as spec
from ..spec.codes import Evidence
from ..spec.monitor import WORST_LEVEL
from ..spec.voting import START_TICKS
from .measure import Measure


class Derived(NamedTuple):
    rate1: Measure
    rate2: Measure
    pulse: Measure
    impedance: Measure
    spread: Measure
    noise1: Measure
    noise2: Measure


class Features:
    def __init__(self) -> None:
        self.ticks = self.learned = 0
        self.top = 0.0  # of the impedance's normal range
        self.fitted = [False, False]  # a lead that has never had a signal is absent, not faulty

    def step(
        self,
        leads: tuple[Reading, Reading],
        levels: tuple[int, int],
        pulse: Measure,
        temperature: Measure,
        impedance: Measure,
    ) -> Derived:
        """A rate counts only while nothing stands against its channel."""
        self.ticks += 1
        fever = max(temperature.reading - spec.FEVER_FROM, 0) * spec.FEVER_BPM * temperature.valid
        rates = [*(Measure(r.bpm, r.valid and not r.faults) for r in leads), pulse]
        rate1, rate2, pulse = (_measure(max(x - fever, 0), valid) for x, valid in rates)
        spread = _measure(abs(leads[0].bpm - leads[1].bpm), rate1.valid and rate2.valid)

        noises = []
        for side, (lead, level) in enumerate(zip(leads, levels, strict=True)):
            self.fitted[side] = self.fitted[side] or not lead.faults & Evidence.MISSING
            worst = level if lead.valid else WORST_LEVEL
            noises.append(_measure(worst, self.fitted[side] and self.ticks > START_TICKS))

        if impedance.valid and self.learned < spec.IMPEDANCE_TICKS:
            self.top, self.learned = max(self.top, impedance.reading), self.learned + 1
        percent = min(100 * impedance.reading / self.top, spec.MOST_IMPEDANCE) if self.top else 0
        return Derived(
            rate1,
            rate2,
            pulse,
            _measure(percent, impedance.valid and self.top > 0),
            spread,
            *noises,
        )


def _measure(reading: float, valid: bool) -> Measure:
    return Measure(reading, True) if valid else Measure()
