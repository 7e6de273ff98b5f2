"""Which of the kept alarms are shown, which sound, and which are an earlier one come back."""

from typing import NamedTuple

from ..spec import triage as spec
from ..spec.alarm_codes import TECHNICAL, Alarm
from ..spec.triage import Ranks

ONSET_ONLY = 1 << spec.ONSET_ONLY


class Calls(NamedTuple):
    """Masks of alarms, each within those that are kept."""

    raised: int = 0  # on the panel
    audible: int = 0
    resumed: int = 0  # not new in this tick: it was kept in the last, or has come back


class Triage:
    def __init__(self) -> None:
        self.kept = self.covered = self.due = self.lull = 0
        self.open = 0  # kept, or within the gap after that
        self.told = 0  # open, and has had its sound, which nobody has answered
        self.left = [0] * len(Alarm)  # ticks of its wait, or of its gap

    def step(self, kept: int, answered: bool, ranks: Ranks) -> Calls:
        """`answered`: the acknowledge button has been down since the last tick."""
        high, medium, silent = ranks.guarded()
        forgotten = (high | medium) * answered
        if self.lull == spec.LULL_TICKS:
            forgotten |= medium & ~TECHNICAL & ~ONSET_ONLY
        # With no rate, the voter is not riding through the loss of the ECG.
        urgent = high | (kept >> Alarm.NO_RATE & 1) << Alarm.ECG_LOST
        resumed, told, due = kept & self.open, self.told & ~forgotten, 0
        for alarm, waits in enumerate(spec.WAITS) if kept | self.open else ():
            bit, left = 1 << alarm, max(self.left[alarm] - 1, 0)
            if not kept & bit:
                left = 0 if high & bit else waits.gap if self.kept & bit else left
            elif urgent & bit:
                left = 0
            elif self.covered & bit or (told & bit and not self.kept & bit):
                left = waits.again
            elif not self.kept & bit:
                left = waits.first
            self.left[alarm] = left
            self.open = self.open | bit if kept & bit or left else self.open & ~bit
            if kept & bit and (high & bit or (left == 0) != (alarm == spec.ONSET_ONLY)):
                due |= bit
        begun = due & ~self.due
        self.lull = 0 if begun & medium & ~silent else min(self.lull + 1, spec.LULL_TICKS)
        self.told = (told | begun & ~((high | medium) * answered)) & self.open
        self.kept, self.due = kept, due

        # A technical alarm that was answered never sounds again, so it speaks for no other.
        speaking = (due | kept & ONSET_ONLY) & (high | medium) & ~silent & (self.told | ~TECHNICAL)
        lesser = enumerate(spec.GREATER) if speaking else ()
        self.covered = sum(1 << alarm for alarm, greater in lesser if speaking & greater) & ~high
        return Calls(kept & (due | ~spec.RIDDEN), due & ~silent & ~self.covered, resumed)
