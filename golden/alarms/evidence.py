"""What the sources show in one tick, for the lethal alarms and against them."""

from collections.abc import Sequence

from ..beats.traits import Traits
from ..spec.alarm_codes import LETHAL, Alarm
from ..spec.alarms import CLEAN_LEVEL, NOISY_LEVEL
from ..spec.witnesses import FINGERS, LEADS, LINE
from .continuity import Continuity, Signs
from .findings import Lead, Pulses
from .line_watch import Line
from .witness import BeatHistory


def _testimony(lead: Lead) -> BeatHistory:
    """An escape rhythm is slow too, though its shape is new."""
    escaping = lead.rhythms.brady and lead.level <= CLEAN_LEVEL
    return lead.history._replace(slow=True) if escaping else lead.history


class SignsOfLife:
    def __init__(self) -> None:
        self.continuity, self.proven = Continuity(), False

    def step(
        self,
        leads: tuple[Lead, Lead],
        pulses: Pulses,
        traits: Sequence[Traits],
        line: Line,
        kept: int,
        asystole_s: int,
    ) -> tuple[int, Signs]:
        """A mask of the sources that are present, and their signs. `kept` is the last tick's."""
        sources = [*map(_testimony, leads), *pulses]
        # The waves of fibrillation can pass for beats, and so can a pump's in a lifeless line.
        barred = sum((lead.vf >= 0) << side for side, lead in enumerate(leads))
        barred |= LINE * (not line.pressed)
        noisy = sum((lead.level >= NOISY_LEVEL) << side for side, lead in enumerate(leads))
        present = sum(source.present << bit for bit, source in enumerate(sources))
        # Beside a readable lead that has never had a beat, a pulse may be compressions.
        if present & LEADS & ~noisy and not self.proven:
            barred |= FINGERS | LINE * (not line.filled)
        frozen = kept & (LETHAL | 1 << Alarm.NO_PULSE) != 0
        signs = self.continuity.step(sources, traits, barred, noisy, frozen, asystole_s)
        self.proven = self.proven or bool(signs.beating & LEADS)
        return present, signs
