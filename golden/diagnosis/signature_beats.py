"""The first lead's beats against the signature's template."""

from ..beats.beat_shapes import Examined
from ..beats.template_engine import TemplateEngine
from ..spec import signature as spec
from ..spec.alarms import LONGEST
from ..spec.codes import Shape
from ..spec.formats import WAVE, Floats
from ..spec.monitor import QRS_WINDOW
from .signature import BeatSummary


class SignatureBeats:
    def __init__(self, wave: Floats) -> None:
        self.engine, self.last = TemplateEngine(wave, QRS_WINDOW), -LONGEST
        self.intervals: list[int] = []
        self.distorted = False

    def beat(self, beat: Examined, learning: bool, ready: bool) -> None:
        self.intervals.append(min(beat.frame - self.last, LONGEST))
        self.last = beat.frame
        if ready:
            self.distorted |= self.engine.compare(beat.frame, 0).unlikeness >= spec.MATCH
        elif learning and beat.shape == Shape.SAME:
            self.engine.aligned = beat.aligned
            self.engine.learn()

    def tick(self, frame: int) -> BeatSummary:
        longest = max([*self.intervals, min(frame - self.last, LONGEST)])
        summary = BeatSummary(min(self.intervals, default=0), longest, self.distorted)
        self.intervals, self.distorted = [], False
        return summary

    def write(self, point: int, word: int) -> None:
        self.engine.template[point] = (word - WAVE.lowest) % (1 << WAVE.bits) + WAVE.lowest

    def read(self, point: int) -> float:
        return self.engine.template[point]
