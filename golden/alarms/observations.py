"""What the two state machines are told of the sources in each tick."""

from ..spec.alarm_codes import ARREST, LETHAL, Alarm
from ..spec.machines import RENEWED
from ..spec.witnesses import FINGERS, LEADS, LINE, PULSES, STALE_TICKS
from .continuity import Signs
from .cuff_watch import Cuff
from .line_watch import Line


class Observations:
    def __init__(self) -> None:
        self.conditions = 0  # of the last tick
        self.flowed = 0  # ticks of a line that beats at a sound pressure, but for any in an alarm

    def step(
        self,
        conditions: int,
        kept: int,
        present: int,
        signs: Signs,
        line: Line,
        cuff: Cuff,
        suspect: bool,
        arrest: bool,
    ) -> int:
        """A mask of `Seen`. `kept` and `arrest`, a state of the heart, are the last tick's.

        `present` is a mask of sources. `suspect`: the ECG may show a ventricular rhythm.
        """
        lethal, self.conditions = self.conditions & kept & LETHAL, conditions
        own_rhythm = signs.returned & LEADS and not (suspect or lethal)

        # Compressions can pass for the patient's pulse, but they come after it has stopped.
        flowing = signs.beating & LINE and not line.lifeless
        self.flowed = self.flowed + (not kept & RENEWED) if flowing else 0
        waves = suspect or signs.alive & LEADS & ~signs.returned
        trusted = PULSES
        if waves or signs.quiet & LEADS:
            trusted = LINE * (self.flowed >= STALE_TICKS and bool(kept & ARREST or not waves))
        unbroken = signs.unchanged & trusted and not line.lifeless

        pulse, telling = signs.beating & PULSES, own_rhythm or not arrest
        felt = signs.unchanged & PULSES or (signs.returned & PULSES and not line.lifeless)
        damped = line.pressed and not signs.silent & LINE  # still, but at a sound pressure
        sensors = present & PULSES or line.lifeless
        still = (signs.silent | signs.quiet * cuff.released) & FINGERS
        wanting = not (pulse or cuff.occluding)
        stopped = (still and wanting and not damped) or (
            line.collapsed and not signs.unchanged & FINGERS
        )
        seen = (
            lethal >> Alarm.VTACH & 1,
            lethal >> Alarm.VFIB & 1,
            not lethal >> Alarm.VFIB & 1,
            lethal >> Alarm.ASYSTOLE & 1,
            own_rhythm,
            not own_rhythm,
            signs.beating and not lethal,
            unbroken,
            not unbroken,
            pulse and not arrest,
            wanting,
            present & PULSES and wanting,
            felt and telling,
            not felt and telling,
            stopped,
            line.lifeless and not signs.beating & FINGERS,
            arrest,
            arrest and signs.quiet & PULSES and not pulse,
            telling and not sensors,
            own_rhythm and not sensors,
        )
        return sum(1 << bit for bit, holds in enumerate(seen) if holds)
