"""Follows what the heart does, and whether the blood moves."""

from typing import NamedTuple

from ..spec import machines as spec
from ..voting.tracker import Signs
from .cuff_watch import Cuff
from .line_watch import Line
from .observations import EcgShows, Observations
from .state_machine import StateMachine


class PatientState(NamedTuple):
    heart: int = spec.Heart.UNKNOWN
    circulation: int = spec.Circulation.UNKNOWN


class Patient:
    def __init__(self) -> None:
        self.observations = Observations()
        self.heart, self.circulation = StateMachine(spec.HEART), StateMachine(spec.CIRCULATION)

    def step(
        self, ecg: EcgShows, signs: Signs, line: Line, cuff: Cuff, alarmed: bool
    ) -> tuple[PatientState, bool]:
        """The states, and whether an episode has begun. `alarmed`: a lethal alarm stands."""
        arrest = self.heart.state in spec.IN_ARREST
        seen = self.observations.step(ecg, signs, line, cuff, alarmed, arrest)
        heart, circulation = self.heart.step(seen), self.circulation.step(seen)
        renewed = (self.heart.entered and heart in spec.NEW_HEART) or (
            self.circulation.entered and circulation in spec.NEW_CIRCULATION
        )
        return PatientState(heart, circulation), renewed
