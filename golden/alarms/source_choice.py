"""The lead that gives the rhythm, and the pulse that is fused with it."""

from typing import NamedTuple

from ..spec import alarms as spec
from ..spec.codes import Source
from ..spec.monitor import WORST_LEVEL
from .findings import Lead, Pulses


class Choice(NamedTuple):
    lead: int = Source.ECG1
    pulse: int = Source.PPG1


class SourceChoice:
    def __init__(self) -> None:
        self.quiet = [0, 0]  # ticks since each lead's last beat
        self.lead: int = Source.ECG1

    def step(self, leads: tuple[Lead, Lead], pulses: Pulses) -> Choice:
        order = (Source.PPG1, Source.ABP, Source.PPG2)
        present = (source for source in order if pulses[source - Source.PPG1].present)
        return Choice(self.choose_lead(leads), next(present, Source.PPG1))

    def choose_lead(self, leads: tuple[Lead, Lead]) -> int:
        self.quiet = [
            0 if lead.history.beats else quiet + 1
            for lead, quiet in zip(leads, self.quiet, strict=True)
        ]
        first, second = (
            WORST_LEVEL if quiet >= spec.WITNESS_TICKS else lead.level
            for lead, quiet in zip(leads, self.quiet, strict=True)
        )
        if first >= second + spec.LEVEL_MARGIN:
            self.lead = Source.ECG2
        elif first <= second:
            self.lead = Source.ECG1
        return self.lead
