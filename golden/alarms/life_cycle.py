"""Each alarm from its condition and its verdict to its sound."""

from functools import cache
from typing import NamedTuple

from ..spec import life_cycle as spec
from ..spec.alarm_codes import TECHNICAL, Alarm
from ..spec.life_cycle import Cue, Phase, Wait
from ..spec.machines import RENEWED
from ..spec.ranks import Ranks
from ..spec.timing import TICK_HZ
from .findings import Verdicts
from .validation import AlarmMasks, Validation, numbers

_WAITS, _ELAPSED = [alarm.row.waits for alarm in Alarm], int(Cue.ELAPSED)


class Calls(NamedTuple):
    """Masks of alarms, but for the last."""

    raised: int = 0  # kept, and on the panel
    latched: int = 0
    audible: int = 0  # of those that are raised
    resumed: int = 0  # kept, and not new in this tick: it was kept in the last, or has come back
    in_turn: int = 0  # refuted, but not by one witness throughout
    alerted: bool = False  # an alarm of high priority has begun to sound anew


class Sounding(NamedTuple):
    """The settings that bear on it."""

    rank: Ranks
    latching: bool
    pause_s: int
    published: bool


@cache
def transition(phase: int, cues: int) -> tuple[int, int]:
    """The next phase, and the wait."""
    for step in spec.LIFE_CYCLE:
        if phase in step.sources and cues & step.when == step.when and not cues & step.unless:
            return int(step.to), int(step.wait)
    return phase, Wait.AS_IT_IS


class LifeCycle:
    def __init__(self) -> None:
        self.validation, self.phases, self.left = Validation(), [0] * len(Alarm), [0] * len(Alarm)
        self.within = [0] * len(Phase)  # a mask of the alarms in each phase but the first
        self.kept = self.covered = self.lull = 0

    def step(
        self, conditions: int, verdicts: Verdicts, renewed: bool, answered: bool, given: Sounding
    ) -> tuple[AlarmMasks, Calls]:
        """`answered`: acknowledge has been pressed since the last tick."""
        masks, in_turn = self.validation.step(conditions, verdicts, given.published)
        return masks, self.call(masks.kept, renewed, answered, given)._replace(in_turn=in_turn)

    def call(self, kept: int, renewed: bool, answered: bool, given: Sounding) -> Calls:
        (high, medium, silent), before = given.rank.guarded(), self.within
        # With no rate, the voter is not riding through the loss of the ECG.
        urgent = high | (kept >> Alarm.NO_RATE & 1) << Alarm.ECG_LOST
        forgotten = -answered | medium & spec.REMINDED * (self.lull == spec.LULL_TICKS)
        cues = [kept, high, -given.latching, urgent, spec.PROMPT, self.covered, -answered]
        cues += [forgotten, RENEWED * renewed, 0, spec.RIDDEN, TECHNICAL]
        over = self._move(kept | sum(before[1:]), cues, given.pause_s) & spec.ONSET_ONLY & ~high

        sounding, acknowledged = self.within[Phase.SOUNDING], self.within[Phase.ACKNOWLEDGED]
        begun = sounding & ~before[Phase.SOUNDING] & medium & ~(silent | over)
        self.lull = 0 if begun else min(self.lull + 1, spec.LULL_TICKS)
        # A technical alarm that was answered never sounds again, so it speaks for no other.
        speaking = (sounding | acknowledged & ~TECHNICAL) & (high | medium) & ~silent
        lesser = enumerate(spec.GREATER) if speaking else ()
        self.covered = sum(1 << alarm for alarm, greater in lesser if speaking & greater) & ~high
        anew, self.kept = kept & (RENEWED * renewed | ~self.kept), kept
        return Calls(
            raised=sounding | acknowledged | kept & ~spec.RIDDEN,
            latched=self.within[Phase.LATCHED],
            audible=sounding & ~(silent | self.covered | over),
            resumed=kept & sum(before[1:]) & ~before[Phase.LATCHED],
            alerted=anew & high & ~silent != 0,
        )

    def _move(self, astir: int, cues: list[int], pause_s: int) -> int:
        """`cues` has a mask of alarms for each `Cue`. Gives a mask of those with no time left."""
        self.within, over = [0] * len(Phase), 0
        for alarm in numbers(astir):
            left = max(self.left[alarm] - 1, 0)
            own = sum((mask >> alarm & 1) << at for at, mask in enumerate(cues))
            phase, wait = transition(self.phases[alarm], own | _ELAPSED * (not left))
            left = (left, *_WAITS[alarm], pause_s * TICK_HZ, 0)[wait]
            self.phases[alarm], self.left[alarm] = phase, left
            self.within[phase] |= 1 << alarm
            over |= (not left) << alarm
        return over
