"""The voter, for a vital sign that changes slowly."""

from typing import NamedTuple

from ..beats.rate_counter import Reading
from ..diagnosis.measure import Measure
from ..spec.codes import Evidence
from .voter import Voter

ABSENT = Reading(0.0, False, False, False, Evidence.MISSING | Evidence.NO_RATE)


class PortBounds(NamedTuple):
    """What the voter reads of its settings, in the unit of the vital's ports."""

    low_bpm: int
    high_bpm: int
    tolerance_bpm: int
    high_safety: bool
    published: bool = False


class Vital(NamedTuple):
    reading: float = 0.0
    valid: bool = False
    mode: int = 0
    alarm: bool = False


class VitalVoter:
    """It waits for a first valid source, so a vital that is never measured never alarms."""

    def __init__(self) -> None:
        self.voter, self.armed = Voter(slow=True), False

    def step(self, a: Measure, b: Measure, bounds: PortBounds) -> Vital:
        self.armed = self.armed or a.valid or b.valid
        if not self.armed:
            return Vital()
        x, y = (Reading(m.reading, True, True, False, 0) if m.valid else ABSENT for m in (a, b))
        vote = self.voter.step(x, y, bounds, a_leads=False)
        return Vital(vote.bpm, vote.valid, vote.mode, vote.alarm)
