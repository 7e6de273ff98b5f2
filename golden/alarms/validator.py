"""Which alarms are present, and which of them stand."""

from typing import NamedTuple

from ..spec import alarms as spec
from ..spec.alarm_codes import CLAIMS, FIRST_REFUTING, Alarm, Reason, verdict_code
from .findings import Verdicts

_UNJUDGED = verdict_code(Reason.NOT_JUDGED)
_CLAIMS: dict[int, int] = {alarm: Verdicts._fields.index(name) for alarm, name in CLAIMS.items()}
_ROWS = [(int(alarm), 1 << alarm, *spec.TIMINGS[alarm]) for alarm in Alarm]


class AlarmMasks(NamedTuple):
    """Masks of alarms."""

    present: int = 0
    kept: int = 0
    refuted: int = 0  # another monitor's alarm of this kind would be rejected now


def verdict_on(alarm: int, verdicts: Verdicts) -> int:
    return verdicts[_CLAIMS[alarm]] if alarm in _CLAIMS else _UNJUDGED


class Validator:
    def __init__(self) -> None:
        self.present = self.kept = 0
        self.contrary = [0] * len(Alarm)  # ticks for which a condition has differed from `present`
        self.refuted = [0] * len(Alarm)  # ticks in a row

    def step(self, conditions: int, verdicts: Verdicts, published: bool) -> AlarmMasks:
        """An alarm that is kept stays so until it ends. A rejected one is judged again each tick.

        The published rules hold their windows within them.
        """
        foreign, judged = 0, conditions | ~spec.OF_RATE
        for alarm, bit, onset, release, window in _ROWS:
            refuted = (
                self.refuted[alarm] + 1 if verdict_on(alarm, verdicts) >= FIRST_REFUTING else 0
            )
            contrary = self.contrary[alarm] + 1 if (conditions ^ self.present) & bit else 0
            if contrary >= (release if self.present & bit else onset):
                self.present, contrary = self.present ^ bit, 0
            self.refuted[alarm], self.contrary[alarm] = refuted, contrary
            if refuted < (1 if published else window):
                self.kept |= bit & judged
            if refuted >= (1 if published else window + spec.FOREIGN_TICKS):
                foreign |= bit
        self.kept &= self.present
        return AlarmMasks(self.present, self.kept, foreign)
