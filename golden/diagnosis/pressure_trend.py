"""Systolic and diastolic pressure, averaged over a few beats."""

import numpy as np

from ..beats.pressure_meter import Pressures
from ..series import held
from ..spec import vitals as spec
from .measure import Measure


def pressure_trend(pressure: Pressures) -> tuple[Measure, Measure]:
    length, at = len(pressure.found), np.flatnonzero(pressure.found)
    beats = np.maximum([pressure.systolic[at], pressure.diastolic[at]], 0).T
    for beat in np.flatnonzero(np.diff(at) <= spec.PRESSURE_STALE) + 1:
        beats[beat] += (beats[beat - 1] - beats[beat]) * (1 - 2**-spec.PRESSURE_SHIFT)
    valid = np.arange(length) < held(at, at + spec.PRESSURE_STALE, length)
    systolic, diastolic = (Measure(valid * held(at, row, length), valid) for row in beats.T)
    return systolic, diastolic
