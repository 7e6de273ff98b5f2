"""Breaths a minute, from the impedance wave."""

from collections import deque

import numpy as np

from ..beats.intake import Samples
from ..series import held, since_last
from ..spec import vitals as spec
from .measure import Measure


def respiration(samples: Samples) -> Measure:
    """A lone missing sample repeats the last. After APNOEA with no breath, the rate is zero."""
    length, stride = len(samples.value), spec.BREATH_STRIDE
    valid = samples.valid != 0
    blocks = slice(length // stride * stride)
    means = since_last(valid, samples.value)[blocks].reshape(-1, stride).mean(axis=1)
    heard = valid[blocks].reshape(-1, stride).sum(axis=1)
    breaths, rows = None, []
    for mean, count in zip(means.tolist(), heard.tolist(), strict=True):
        if not count:
            breaths = None
        elif count == stride:
            breaths = breaths or _Breaths(mean)
        rows.append(breaths.step(mean) if breaths else Measure())
    at = np.arange(stride - 1, length, stride)
    readings, known = np.reshape(rows, (-1, 2)).T
    return Measure(held(at, readings, length), held(at, known != 0, length))


class _Breaths:
    def __init__(self, level: float) -> None:
        self.rough = self.smooth = self.extreme = self.bottom = level
        self.usual, self.since = 0.0, 0
        self.rising = self.begun = self.stopped = False
        self.intervals: deque[int] = deque(maxlen=spec.BREATHS)

    def step(self, mean: float) -> Measure:
        self.rough += (mean - self.rough) / 2**spec.BREATH_POLE_SHIFT
        self.smooth += (self.rough - self.smooth) / 2**spec.BREATH_POLE_SHIFT
        self.since = min(self.since + 1, spec.APNOEA)
        back = self.extreme - self.smooth if self.rising else self.smooth - self.extreme
        turned = back > max(self.usual * spec.BREATH_TURN_EIGHTHS / 8, spec.BREATH_FLOOR)
        if turned and self.rising:
            self.breath(self.extreme - self.bottom)
        elif self.since == spec.APNOEA:
            self.begun, self.stopped = False, True
            self.intervals.clear()
        elif self.since > spec.BREATH_WAIT:
            self.usual *= 1 - 2**-spec.BREATH_FADE_SHIFT
        if turned:
            self.rising, self.bottom = not self.rising, self.extreme
        if turned or back < 0:
            self.extreme = self.smooth
        if len(self.intervals) < 2:
            return Measure(0.0, self.stopped)
        return Measure(60 * spec.BREATH_HZ * len(self.intervals) / sum(self.intervals), True)

    def breath(self, swing: float) -> None:
        if self.begun:
            self.intervals.append(self.since)
        pull = (min(swing, 2 * self.usual) - self.usual) / 2**spec.BREATH_SWING_SHIFT
        self.usual = self.usual + pull if self.usual else swing
        self.since, self.begun = 0, True
