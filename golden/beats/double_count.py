"""Finds a second peak that comes with every beat, so that the two are counted as one."""

from ..spec import beats as spec


class DoubleCount:
    """Ask `is_second` about each peak that could pass for a beat, and call `beat` for each beat."""

    def __init__(self) -> None:
        self.habit = spec.HABIT_MOST  # so that a double count does not show after power-up
        self.second = 0  # the frames from the last beat to such a peak, if it had one

    def is_second(self, since: int, over_level: float) -> bool:
        alike = -spec.ALIKE_OCTAVES <= over_level < spec.ALIKE_OCTAVES
        if self.second or since >= (spec.REFRACTORY_FRAMES if alike else spec.T_WAVE_FRAMES):
            return False
        self.second = since
        return self.habit >= spec.HABITUAL

    def beat(self, interval: int) -> None:
        if interval == self.second:  # it was taken for a beat, and a rest may yet follow it
            self.second = -interval
        else:
            rest = interval - max(self.second, 0)
            paired = self.second and rest >= abs(self.second) + spec.REST_FRAMES
            self.habit = min(self.habit + 1, spec.HABIT_MOST) if paired else max(self.habit - 1, 0)
            self.second = 0
