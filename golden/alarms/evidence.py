"""What the sources show in one tick, for the lethal alarms and against them."""

from collections.abc import Sequence

from ..beats.traits import Traits
from ..spec.alarm_codes import LETHAL, Alarm
from ..spec.witnesses import FINGERS, LINE, PULSES
from .continuity import Continuity, Signs
from .findings import Lead, Pulses
from .line_watch import Line


class SignsOfLife:
    def __init__(self) -> None:
        self.continuity = Continuity()

    def step(
        self,
        leads: tuple[Lead, Lead],
        pulses: Pulses,
        traits: Sequence[Traits],
        line: Line,
        desaturated: bool,
        kept: int,
        asystole_s: int,
    ) -> tuple[int, Signs]:
        """A mask of the sources that are present, and their signs. `kept` is the last tick's."""
        sources = [*(lead.history for lead in leads), *pulses]
        # The waves of fibrillation can pass for beats, and so can a pump's in a lifeless line.
        barred = sum(lead.waveform.oscillating << side for side, lead in enumerate(leads))
        barred |= FINGERS * desaturated | LINE * (not line.pressed)
        frozen = kept & (LETHAL | 1 << Alarm.NO_PULSE) != 0
        present = sum(source.present << bit for bit, source in enumerate(sources))
        return present, self.continuity.step(sources, traits, barred, frozen, asystole_s)


def pulse_signs(signs: Signs) -> tuple[bool, bool]:
    """For the weight tables: some pulse is steady, and some is weak."""
    return signs.steady & PULSES != 0, signs.weak & PULSES != 0
