"""The lead that gives the rhythm, and the pulse that is fused with it."""

from typing import NamedTuple

from ..beats.beat_tally import Tally
from ..spec import alarms as spec
from ..spec.codes import Source
from ..spec.monitor import WORST_LEVEL
from .findings import Lead, Pulses


class Choice(NamedTuple):
    lead: int = Source.ECG1
    pulse: int = Source.PPG1

    def of(self, leads: tuple[Lead, Lead], pulses: Pulses) -> tuple[Lead, Tally]:
        return leads[self.lead], pulses[self.pulse - Source.PPG1]


class SourceChoice:
    def __init__(self) -> None:
        self.lead: int = Source.ECG1

    def step(self, leads: tuple[Lead, Lead], pulses: Pulses) -> Choice:
        order = (Source.PPG1, Source.ABP, Source.PPG2)
        present = (source for source in order if pulses[source - Source.PPG1].present)
        first, second = (WORST_LEVEL if lead.rhythms.pause else lead.level for lead in leads)
        if first >= second + spec.LEVEL_MARGIN:
            self.lead = Source.ECG2
        elif first <= second:
            self.lead = Source.ECG1
        return Choice(self.lead, next(present, Source.PPG1))
