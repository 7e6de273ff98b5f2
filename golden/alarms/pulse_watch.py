"""A pulse that has stopped, and one that its sensor has lost."""

from ..spec import alarms as spec
from ..spec.alarm_codes import Alarm
from ..spec.witnesses import FINGERS, LINE, PULSES
from .continuity import Signs
from .findings import Pulses
from .line_watch import Line


class PulseWatch:
    def __init__(self) -> None:
        self.armed, self.age = False, 0  # ticks since a credible pulse

    def step(self, pulses: Pulses, signs: Signs, line: Line) -> int:
        """A mask of alarms. A line that goes still at a sound pressure is only damped."""
        credible = any(pulse.credible for pulse in pulses)
        self.armed, self.age = self.armed or credible, 0 if credible else self.age + 1
        flowing = signs.beating & PULSES or (line.pressed and not signs.silent & LINE)
        stopped = (signs.silent & FINGERS and not flowing) or (
            line.collapsed and not signs.unchanged & FINGERS
        )
        if stopped:
            return 1 << Alarm.NO_PULSE
        return (self.armed and self.age >= spec.LOST_TICKS) << Alarm.PULSE_LOST
