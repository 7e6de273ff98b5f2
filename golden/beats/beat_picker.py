"""Which peaks are beats: the rules of Pan and Tompkins (1985), on logarithmic heights."""

from typing import NamedTuple

import numpy as np

from ..spec import beats as spec
from ..spec.formats import Flags, Floats, Ints
from .dicrotic_screen import DicroticScreen
from .double_count import DoubleCount
from .intake import Health
from .peak_picker import Peaks


class Beats(NamedTuple):
    found: Flags
    late: Ints  # frames since the peak was reported, where search-back found it
    faint: Flags


class Detection(NamedTuple):
    """What every detector gives."""

    beats: Beats
    health: Health
    wave: Floats


class EcgDetection(NamedTuple):
    """What a QRS detector gives."""

    beats: Beats
    health: Health
    wave: Floats
    peaks: Flags  # one was judged, whether or not it was a beat


def no_beats(length: int) -> Beats:
    return Beats(np.zeros(length, bool), np.zeros(length, np.int64), np.zeros(length, bool))


class _Candidate(NamedTuple):
    frame: int
    pull: float  # its height over the beat level, clipped
    faint: bool


def beat_picker(
    peaks: Peaks,
    rules: spec.Thresholds,
    pulses: DicroticScreen | None = None,
) -> Beats:
    picker = _Picker(len(peaks.found), rules)
    at = np.flatnonzero(peaks.found)
    for frame, height in zip(at.tolist(), peaks.height[at].tolist(), strict=True):
        if pulses and pulses.hides(frame, height):
            continue
        picker.wait_until(frame)
        picker.judge(frame, height)
        if pulses and picker.beats.found[frame]:
            pulses.learn(frame, height)
    picker.wait_until(len(peaks.found))
    return picker.beats


class _Picker:
    def __init__(self, length: int, rules: spec.Thresholds) -> None:
        self.rules, self.doubles = rules, DoubleCount()
        self.beats = no_beats(length)
        self.level = rules.floor
        self.noise = float(spec.LOWEST_HEIGHT)
        self.usual = spec.FIRST_INTERVAL
        self.last_beat = -2 * spec.LOST_FRAMES
        self.last_event = -1
        self.is_early = self.was_early = False  # an early peak since the last beat; before it
        self.candidate: _Candidate | None = None

    def wait_until(self, frame: int) -> None:
        """The frames without a peak: search back when a beat is overdue, or sink the level."""
        if self.candidate:
            overdue = self.last_beat + self.usual * self.rules.search_eighths // 8 + 1
            report = max(overdue, self.last_event + 1)
            if report >= frame:
                return
            self.level += self.candidate.pull / 2 ** (spec.LEVEL_SHIFT + 1)
            self.accept(self.candidate, report)
            self.last_event = report
        sinking = frame - 1 - max(self.last_event, self.last_beat + spec.LOST_FRAMES)
        if sinking > 0 and self.level > self.rules.floor:
            self.level = max(self.level - sinking * self.rules.fall_per_frame, self.rules.floor)

    def judge(self, frame: int, height: float) -> None:
        rules = self.rules
        self.last_event = frame
        since = frame - self.last_beat
        lost = since > spec.LOST_FRAMES
        tall = height - self.level >= -rules.drop
        if rules.doubles and tall and self.doubles.is_second(since, height - self.level):
            return
        pull = min(height - self.level, spec.LEVEL_CLIP)
        peak = _Candidate(frame, pull, height - self.noise < spec.FAINT_MARGIN)

        threshold = max(self.level - rules.drop, (self.level + self.noise) / 2)
        search_threshold = threshold - rules.search_drop
        echo = since < spec.ECHO_FRAMES and height < self.level - rules.echo_drop
        floor = rules.start_floor if lost else rules.floor
        possible = height >= floor and not echo
        swamped = rules.wary and self.level - self.noise < spec.FAINT_MARGIN
        if since >= self.usual * rules.early_eighths // 8:
            threshold = search_threshold if swamped else threshold
        elif possible and height >= threshold:
            allowed = rules.repeated_drop if self.was_early else -spec.SWAMPED_RISE * swamped
            threshold = min(self.noise + rules.early_margin, self.level - allowed)
            self.is_early = True

        if possible and height >= threshold:
            if lost:
                self.level, self.noise = height, float(spec.LOWEST_HEIGHT)
            else:
                self.level += pull / 2**spec.LEVEL_SHIFT
            self.accept(peak, frame)
            return
        self.noise += (height - self.noise) * (1.5 if rules.wary else 1) / 2**spec.LEVEL_SHIFT
        best = self.candidate is None or pull > self.candidate.pull
        if possible and not lost and height >= search_threshold and best:
            self.candidate = peak

    def accept(self, peak: _Candidate, report: int) -> None:
        interval = peak.frame - self.last_beat
        self.doubles.beat(interval)
        if interval <= spec.LOST_FRAMES:
            self.usual += self.rules.usual_step * (1 if interval > self.usual else -1)
            if self.noise >= spec.LOWEST_HEIGHT:
                self.noise -= self.rules.noise_leak
        self.last_beat, self.candidate = peak.frame, None
        self.was_early, self.is_early = self.is_early, False
        self.beats.found[report] = True
        self.beats.late[report] = report - peak.frame
        self.beats.faint[report] = peak.faint
