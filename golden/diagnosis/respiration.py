"""Breaths a minute, from the impedance wave.

A peak is a breath once the wave has fallen from it by three eighths of its usual swing. It is put
down to the heart if the wave's heights at the QRS complexes span under half of its swing, and
either it is under three quarters of the usual swing, or about six such peaks have come with a beat
to each.
"""

from collections import deque

import numpy as np

from ..beats.intake import Samples
from ..series import held, since_last
from ..spec import vitals as spec
from ..spec.formats import SAMPLE, Flags
from .measure import Measure


def respiration(samples: Samples, beat: Flags, apnoea_s: int) -> Measure:
    """After `apnoea_s` with no breath, the rate is zero. `beat` marks each QRS.

    A sample at either rail is missing, and a lone missing sample repeats the last.
    """
    length, stride = len(samples.value), spec.BREATH_STRIDE
    valid = (
        (samples.valid != 0) & (samples.value > SAMPLE.lowest) & (samples.value < SAMPLE.highest)
    )
    blocks = slice(length // stride * stride)
    means = since_last(valid, samples.value)[blocks].reshape(-1, stride).mean(axis=1)
    heard = valid[blocks].reshape(-1, stride).sum(axis=1)
    beats = {
        at // stride: spec.RIPPLE_QUARTERS[at % stride] for at in np.flatnonzero(beat).tolist()
    }
    breaths: _Breaths | None = None
    rows = []
    for step, (mean, count) in enumerate(zip(means.tolist(), heard.tolist(), strict=True)):
        quarter = beats.get(step) if breaths else None
        if not count:
            breaths = None
        elif count == stride:
            breaths = breaths or _Breaths(mean, apnoea_s * spec.BREATH_HZ)
        rows.append(breaths.step(mean, quarter) if breaths else Measure())
    at = np.arange(stride - 1, length, stride)
    readings, known = np.reshape(rows, (-1, 2)).T
    return Measure(held(at, readings, length), held(at, known != 0, length))


class _Ripple:
    """The wave's height at the last few QRS complexes, back to the one before the last top."""

    def __init__(self, level: float) -> None:
        self.heights = deque([level], maxlen=spec.RIPPLE_BEATS)
        self.since, self.beats, self.run = spec.RIPPLE_WAIT, 0, 0

    def step(self, before: float, level: float, quarter: int | None) -> None:
        self.since = self.since + 1 if quarter is None else 0
        if quarter is not None:
            self.heights.append(before + (level - before) * quarter / 4)
            self.beats += 1

    def explains(self, rise: float, fall: float, usual: float) -> bool:
        """Asked once at each top. A rise that began before the heights is judged by its fall."""
        swing = rise if self.beats < spec.RIPPLE_BEATS else fall
        locked = self.since < spec.RIPPLE_WAIT and np.ptp(self.heights) < swing / 2
        self.run += 1 if locked and self.beats <= 1 else -1
        self.run, self.beats = min(max(self.run, 0), spec.RIPPLE_MOST), 0
        self.heights.extend([self.heights[-1]] * spec.RIPPLE_BEATS)
        return bool(locked and (swing < usual * 3 / 4 or self.run >= spec.RIPPLE_RUN))


class _Breaths:
    def __init__(self, level: float, apnoea: int) -> None:
        self.rough = self.smooth = self.extreme = self.bottom = level
        self.usual, self.since, self.apnoea, self.ripple = 0.0, 0, apnoea, _Ripple(level)
        self.rising = self.begun = self.stopped = False
        self.intervals: deque[int] = deque(maxlen=spec.BREATHS)

    def step(self, mean: float, quarter: int | None) -> Measure:
        """`quarter` says where in this step a QRS came, if one did."""
        before = self.smooth
        self.rough += (mean - self.rough) / 2**spec.BREATH_POLE_SHIFT
        self.smooth += (self.rough - self.smooth) / 2**spec.BREATH_POLE_SHIFT
        self.ripple.step(before, self.smooth, quarter)
        self.since = min(self.since + 1, spec.BREATH_LONGEST)
        back = self.extreme - self.smooth if self.rising else self.smooth - self.extreme
        turned = back > max(self.usual * spec.BREATH_TURN_EIGHTHS / 8, spec.BREATH_FLOOR)
        swing = self.extreme - self.bottom
        if turned and self.rising and not self.ripple.explains(swing, back, self.usual):
            self.breath(swing)
        else:
            self.wait()
        if turned:
            self.rising, self.bottom = not self.rising, self.extreme
        if turned or back < 0:
            self.extreme = self.smooth
        if len(self.intervals) < 2:
            return Measure(0.0, self.stopped)
        return Measure(60 * spec.BREATH_HZ * len(self.intervals) / sum(self.intervals), True)

    def wait(self) -> None:
        if spec.BREATH_WAIT < self.since < spec.BREATH_FADED:
            self.usual *= 1 - 2**-spec.BREATH_FADE_SHIFT
        if self.since > max(self.apnoea, spec.BREATH_WAIT):
            self.begun, self.stopped = False, True
            self.intervals.clear()

    def breath(self, swing: float) -> None:
        if self.begun:
            self.intervals.append(self.since)
        pull = (min(swing, 2 * self.usual) - self.usual) / 2**spec.BREATH_SWING_SHIFT
        self.usual = self.usual + pull if self.usual else swing
        self.since, self.begun = 0, True
