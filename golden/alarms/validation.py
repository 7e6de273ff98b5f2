"""Which alarms are present, and which of them stand."""

from typing import NamedTuple

from ..spec import alarms as spec
from ..spec.alarm_codes import CLAIMS, FIRST_REFUTING, Alarm, Reason, verdict_code
from .findings import Verdicts

_UNJUDGED = verdict_code(Reason.NOT_JUDGED)
_CLAIMS = {int(alarm): Verdicts._fields.index(name) for alarm, name in CLAIMS.items()}
_TIMINGS = [alarm.row.timing for alarm in Alarm]


class AlarmMasks(NamedTuple):
    """Masks of alarms."""

    present: int = 0
    kept: int = 0
    refuted: int = 0  # another monitor's alarm of this kind would be rejected now


def verdict_on(alarm: int, verdicts: Verdicts) -> int:
    return verdicts[_CLAIMS[alarm]] if alarm in _CLAIMS else _UNJUDGED


def numbers(mask: int) -> list[int]:
    """Of the alarms in a mask."""
    return [alarm for alarm in range(mask.bit_length()) if mask >> alarm & 1]


class Validation:
    def __init__(self) -> None:
        self.present = self.kept = 0
        self.last = Verdicts()
        # Ticks in a row: with a condition that differs from `present`; refuted; with one verdict.
        self.contrary: dict[int, int] = {}
        self.refuted, self.alike = [0] * len(Alarm), [0] * len(Alarm)

    def step(self, conditions: int, verdicts: Verdicts, published: bool) -> tuple[AlarmMasks, int]:
        """Also a mask of those that are refuted, but not by one witness throughout.

        An alarm that is kept stays so until it ends. A rejected one is judged again each tick.
        The published rules hold their windows within them.
        """
        foreign = in_turn = 0
        for alarm, claim in _CLAIMS.items():
            refuted = self.refuted[alarm] + 1 if verdicts[claim] >= FIRST_REFUTING else 0
            alike = self.alike[alarm] + 1 if verdicts[claim] == self.last[claim] else 1
            window = (1 if published else _TIMINGS[alarm].window) + spec.FOREIGN_TICKS
            foreign |= (refuted >= window) << alarm
            in_turn |= (alike < refuted and alike < window) << alarm
            self.refuted[alarm], self.alike[alarm] = refuted, alike
        self.last = verdicts

        self.contrary = {x: self.contrary.get(x, 0) + 1 for x in numbers(conditions ^ self.present)}
        for alarm, ticks in list(self.contrary.items()):
            onset, release, _ = _TIMINGS[alarm]
            if ticks >= (release if self.present >> alarm & 1 else onset):
                self.present ^= 1 << alarm
                del self.contrary[alarm]
        self.kept &= self.present
        for alarm in numbers(self.present & ~self.kept & (conditions | ~spec.OF_RATE)):
            self.kept |= (
                self.refuted[alarm] < (1 if published else _TIMINGS[alarm].window)
            ) << alarm
        return AlarmMasks(self.present, self.kept, foreign), in_turn
