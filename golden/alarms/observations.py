"""What the two state machines are told of the sources in each tick."""

from typing import NamedTuple

from ..spec.alarm_codes import ARREST, Alarm
from ..spec.sources import FINGERS, LEADS, LINE, PULSES, STALE_TICKS
from ..voting.tracker import Signs
from .cuff_watch import Cuff
from .line_watch import Line


class EcgShows(NamedTuple):
    """The first three are unrefuted."""

    asystole: bool = False
    fibrillation: bool = False
    tachycardia: bool = False  # ventricular
    refuted: bool = False  # asystole or VF, beside a witness against it
    suspect: bool = False  # it may show a ventricular rhythm

    @classmethod
    def of(cls, conditions: int, kept: int, suspect: bool) -> "EcgShows":
        """From the last tick's masks of alarms."""
        asystole, vf, vt = (conditions & kept & 1 << n != 0 for n in range(Alarm.VTACH + 1))
        return cls(asystole, vf, vt, conditions & ~kept & ARREST != 0, suspect)


class Observations:
    def __init__(self) -> None:
        self.flowed = 0  # ticks of a pulse at a sound pressure, but for any in an alarm

    def step(
        self, ecg: EcgShows, signs: Signs, line: Line, cuff: Cuff, alarmed: bool, arrest: bool
    ) -> int:
        """A mask of `Seen`. `alarmed`: a lethal alarm stands. `arrest` is a state of the heart."""
        lethal = ecg.asystole or ecg.fibrillation or ecg.tachycardia
        own_rhythm = signs.own & LEADS and not (ecg.suspect or lethal)
        pulse, telling = signs.beating & PULSES, own_rhythm or not arrest

        # Compressions can pass for the patient's pulse, but they come after it has stopped.
        waves = ecg.suspect or signs.beating & ~signs.own & LEADS
        blind = not (waves or signs.quiet & LEADS)
        believed = blind or (self.flowed >= STALE_TICKS and (arrest or not waves))
        self.flowed = self.flowed + (not alarmed) if pulse and not line.lifeless else 0
        usual = signs.usual & PULSES and not line.lifeless

        felt = signs.usual & PULSES or (signs.own & PULSES and not line.lifeless)
        damped = line.pressed and not signs.still & LINE  # still, but at a sound pressure
        sensors = signs.present & PULSES or line.lifeless
        still = (signs.still | signs.quiet * cuff.released) & FINGERS
        wanting = not (pulse or cuff.occluding)
        stopped = (still and wanting and not damped) or (
            line.collapsed and not signs.usual & FINGERS
        )
        seen = (
            *(ecg.tachycardia, ecg.fibrillation, not ecg.fibrillation, ecg.asystole, ecg.refuted),
            *(own_rhythm, not own_rhythm, signs.beating and not lethal),
            *(usual and (blind or (believed and signs.usual & LINE)), not usual),
            *(pulse and not arrest, wanting, signs.present & PULSES and wanting),
            *(felt and telling and (own_rhythm or believed), not felt and telling),
            *(stopped, line.lifeless and not signs.beating & FINGERS),
            *(arrest, arrest and signs.quiet & PULSES and not pulse),
            *(telling and not sensors, own_rhythm and not sensors),
        )
        return sum(1 << bit for bit, holds in enumerate(seen) if holds)
