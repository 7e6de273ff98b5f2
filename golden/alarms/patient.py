"""Follows the heart and the circulation, and keeps an arrest's alarms on until it is over."""

from typing import NamedTuple

from ..spec import machines as spec
from ..spec.alarm_codes import ARREST, MOOT_IN_ARREST, MOOT_IN_VTACH, Alarm
from ..spec.machines import Heart
from .continuity import Signs
from .cuff_watch import Cuff
from .line_watch import Line
from .observations import Observations
from .state_machine import StateMachine


class PatientState(NamedTuple):
    heart: int
    circulation: int


class Patient:
    def __init__(self) -> None:
        self.observations = Observations()
        self.heart, self.circulation = StateMachine(spec.HEART), StateMachine(spec.CIRCULATION)

    def step(
        self,
        conditions: int,
        kept: int,
        present: int,
        signs: Signs,
        line: Line,
        cuff: Cuff,
        suspect: bool,
        published: bool,
    ) -> tuple[int, PatientState, bool]:
        """The conditions as the states leave them; the states; and whether an episode has begun.

        The published rules hold no alarm of the heart's.
        """
        arrest = self.heart.state in spec.IN_ARREST
        seen = self.observations.step(conditions, kept, present, signs, line, cuff, suspect, arrest)
        heart, circulation = self.heart.step(seen), self.circulation.step(seen)
        renewed = (self.heart.entered and heart in spec.NEW_HEART) or (
            self.circulation.entered and circulation in spec.NEW_CIRCULATION
        )
        conditions |= spec.RAISES.get(circulation, 0) | line.open << Alarm.LINE_OPEN
        if not published:
            conditions |= kept & spec.HOLDS.get(heart, 0)
            if heart == Heart.MISREAD:
                conditions &= ~(kept & ARREST)
            if conditions & kept & ARREST:
                conditions &= ~MOOT_IN_ARREST
            if (conditions & kept) >> Alarm.VTACH & 1:
                conditions &= ~MOOT_IN_VTACH
        return conditions, PatientState(heart, circulation), renewed
