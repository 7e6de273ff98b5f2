"""Peaks of an envelope."""

from typing import NamedTuple

import numpy as np

from ..arith.logarithm import logarithm
from ..series import delayed
from ..spec import beats as spec
from ..spec.formats import Flags, Floats


class Peaks(NamedTuple):
    found: Flags
    height: Floats  # in octaves, where found


def peak_picker(envelope: Floats) -> Peaks:
    """Report a peak once nothing higher has followed it for PEAK_HOLD frames."""
    rising = np.flatnonzero((envelope > delayed(envelope, 1)) & (envelope >= 2**spec.LOWEST_HEIGHT))
    reports: list[int] = []
    best, due = 0.0, -1
    for frame, value in zip(rising.tolist(), envelope[rising].tolist(), strict=True):
        if frame > due:
            reports.append(0)
        elif value <= best:
            continue
        best = value
        due = reports[-1] = frame + spec.PEAK_HOLD
    at = np.array([frame for frame in reports if frame < len(envelope)], dtype=np.int64)
    peaks = Peaks(np.zeros(len(envelope), dtype=bool), np.zeros(len(envelope)))
    peaks.found[at] = True
    peaks.height[at] = logarithm(envelope[at - spec.PEAK_HOLD])
    return peaks
