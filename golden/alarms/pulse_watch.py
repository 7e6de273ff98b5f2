"""A pulse that stops while the ECG goes on, and one that its sensor has lost."""

from ..spec import alarms as spec
from ..spec.alarm_codes import Alarm
from .findings import Pulses


class PulseWatch:
    def __init__(self) -> None:
        self.last: int | None = None  # which pulse was credible last
        self.age = self.strays = 0  # since then: ticks, and those with a beat in that pulse
        self.silent = False
        self.ecg_age = spec.OLDEST_TICKS

    def step(self, pulses: Pulses, ecg_credible: bool) -> int:
        """A mask of alarms."""
        self.ecg_age = 0 if ecg_credible else self.ecg_age + 1
        if credible := [index for index, pulse in enumerate(pulses) if pulse.credible]:
            self.last, self.age, self.strays, self.silent = credible[-1], 0, 0, False
        elif self.last is not None:
            self.age += 1
            self.strays += pulses[self.last].beats > 0
            if self.age == spec.SILENCE_TICKS:
                self.silent = self.strays <= spec.SILENCE_PULSES
            self.silent = self.silent and pulses[self.last].present
        if self.silent and self.ecg_age < spec.WITNESS_TICKS:
            return 1 << Alarm.NO_PULSE
        return (self.age >= spec.LOST_TICKS and not self.silent) << Alarm.PULSE_LOST
