"""Finds a second peak that comes with every beat, so that the two are counted as one."""

from ..spec import double_count as spec
from ..spec.formats import Flags


class DoubleCount:
    """Ask `is_second` about each peak in turn, and call `beat` for each beat that is reported.

    `steep` is true while a peak that is judged would be a steep wave's. A peak more than
    `drop` under the beat level could not pass for a beat.
    """

    def __init__(self, steep: Flags, drop: float) -> None:
        self.steep, self.drop = steep, drop
        self.habit = spec.HABIT_MOST  # so that a double count does not show after power-up
        self.after_steep = self.seen = False
        self.seen_at = self.rested_at = -1

    def is_second(self, frame: int, since: int, over_level: float) -> bool:
        """`since` is the frames from the last beat."""
        alike = self.steep[frame] and -spec.ALIKE_OCTAVES <= over_level < spec.ALIKE_OCTAVES
        soon = since < (spec.REFRACTORY_FRAMES if alike else spec.T_WAVE_FRAMES)
        lesser = self.after_steep or (over_level < -spec.ALIKE_OCTAVES and not self.steep[frame])
        if self.seen or not (soon and lesser and over_level >= -self.drop):
            return False
        self.seen, self.seen_at, self.rested_at = True, frame, frame + since + spec.REST_FRAMES
        t_wave = since < spec.REFRACTORY_FRAMES and self.after_steep and not self.steep[frame]
        return t_wave or self.habit >= spec.HABITUAL

    def beat(self, frame: int, doubtful: bool) -> None:
        """A `doubtful` beat is so low that it may be a P wave or noise, with the QRS to come."""
        paired = self.seen and frame >= self.rested_at
        usual = paired and self.habit >= spec.HABITUAL  # noise may blunt one QRS among many
        self.after_steep = usual or (bool(self.steep[frame]) and not doubtful)
        if frame != self.seen_at:
            self.habit = min(self.habit + 1, spec.HABIT_MOST) if paired else max(self.habit - 1, 0)
            self.seen = False
