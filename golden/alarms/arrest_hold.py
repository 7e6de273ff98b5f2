"""Keeps a lethal alarm on until a rhythm of the patient's own is back."""

from ..spec import witnesses as spec
from ..spec.alarm_codes import ARREST, LETHAL, MOOT_IN_ARREST, MOOT_IN_VTACH, Alarm
from ..spec.witnesses import LEADS, LINE, PULSES
from .continuity import Signs
from .line_watch import Line

ASYSTOLE, VFIB, VTACH = (1 << alarm for alarm in list(Alarm)[: Alarm.BRADYCARDIA])
NO_PULSE, PULSE_LOST = 1 << Alarm.NO_PULSE, 1 << Alarm.PULSE_LOST


class ArrestHold:
    """Each count is of ticks in a row."""

    def __init__(self) -> None:
        self.rhythm = 0  # of the patient's own beats in a lead
        self.pulse = 0  # of a pulse of the patient's own
        self.unchanged = 0  # of a pulse as it was before, that cannot be compressions
        self.flowed = 0  # of a line that beats at a sound pressure; no arrest's ticks are counted
        self.waited = 0  # of any beats at all, or of no sensors
        self.lasted, self.lethal = 0, 0  # of the same lethal conditions; and those
        self.sustained = False  # the tachycardia was more than a short run

    def step(
        self, conditions: int, kept: int, present: int, signs: Signs, line: Line, suspect: bool
    ) -> int:
        """The conditions, with those added that are held. `kept` is the last tick's.

        `present` is a mask of sources. `suspect`: the ECG may show a ventricular rhythm.
        """
        lethal = conditions & kept & LETHAL
        own = signs.returned & LEADS and not (suspect or lethal)
        self.rhythm = self.rhythm + 1 if own else 0
        waves = suspect or signs.alive & LEADS & ~signs.returned  # as compressions make
        # Compressions can pass for the patient's pulse, but they come after it has stopped.
        flowing = signs.beating & LINE and not line.lifeless
        self.flowed = self.flowed + (not kept & (LETHAL | NO_PULSE)) if flowing else 0
        trusted = PULSES
        if waves or signs.quiet & LEADS:
            trusted = LINE * (self.flowed >= spec.STALE_TICKS and bool(kept & ARREST or not waves))
        unchanged = signs.unchanged & trusted and not line.lifeless
        self.unchanged = self.unchanged + 1 if unchanged else 0
        felt = signs.unchanged & PULSES or (signs.returned & PULSES and not line.lifeless)
        taken_off = own and not (present & PULSES or line.lifeless)
        self.pulse = self.pulse + 1 if felt or taken_off else 0
        going = signs.beating & (LEADS | PULSES if kept & LETHAL else PULSES) or not present
        self.waited = self.waited + 1 if going and kept & (LETHAL | NO_PULSE) and not lethal else 0
        self.lasted, self.lethal = self.lasted + 1 if lethal == self.lethal else 0, lethal
        long_run = lethal & VTACH and self.lasted >= spec.SUSTAINED_TICKS
        self.sustained = bool(kept & VTACH and (self.sustained or long_run))

        circulating = self.unchanged >= spec.PULSE_RETURN_TICKS
        succeeded = lethal & ARREST and self.lasted >= spec.SUCCESSION_TICKS
        if self.waited < spec.PATIENCE_TICKS:
            if not (self.rhythm >= spec.RETURN_TICKS or circulating or succeeded):
                conditions |= kept & (ARREST | VTACH * self.sustained)
            if self.pulse < spec.FELT_TICKS:
                conditions |= kept & NO_PULSE
        if circulating:  # it is the leads that are at fault
            conditions &= ~(kept & ARREST)
        if kept & ARREST:
            conditions &= ~MOOT_IN_ARREST
        if conditions & kept & VTACH:
            conditions &= ~MOOT_IN_VTACH
        return conditions & ~PULSE_LOST if conditions & NO_PULSE else conditions
