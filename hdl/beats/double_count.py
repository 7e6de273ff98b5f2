"""Finds a second peak that comes with every beat, so that the two are counted as one."""

from ...golden.spec import beats as spec
from ...golden.spec.formats import LEVEL
from ..arith.compiler import State

ALIKE = LEVEL.code(spec.ALIKE_OCTAVES)


class DoubleCount(State):
    def __init__(self) -> None:
        self.habit = spec.HABIT_MOST
        self.second = 0  # the frames from the last beat to such a peak; negative if it was counted

    def is_second(self, since: int, over_level: int) -> bool:
        alike = over_level >= -ALIKE and over_level < ALIKE
        if self.second or since >= (spec.REFRACTORY_FRAMES if alike else spec.T_WAVE_FRAMES):
            return False
        self.second = since
        return self.habit >= spec.HABITUAL

    def beat(self, interval: int) -> None:
        if interval == self.second:
            self.second = -interval
            return
        rest = interval - max(self.second, 0)
        if self.second and rest >= max(self.second, -self.second) + spec.REST_FRAMES:
            self.habit = min(self.habit + 1, spec.HABIT_MOST)
        else:
            self.habit = max(self.habit - 1, 0)
        self.second = 0
