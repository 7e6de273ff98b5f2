"""Formats and constants of the oximeter."""

from collections.abc import Sequence

import numpy as np

from .formats import Floats, Q
from .timing import frames

SPO2 = Q(False, 7, 3)  # percent
PERFUSION = Q(False, 5, 8)  # percent
RATIO = Q(False, 2, 12)  # the ratio of ratios, up to 2
MODULATION = Q(False, -2, 22)  # a pulse over its light, under a quarter

SMOOTH = 10  # frames that are summed, against noise in the extremes
AVERAGE_SHIFT = 2  # each good pulse moves a reading a quarter of the way
FIRST_PULSES = 3  # before there is a reading
STALE_FRAMES = frames(10)  # without a good pulse, after which there is none
LEAST_SWING = 16  # counts
# The host's SpO2 gives way to our own when that is lower by more than an oximeter's error (ISO
# 80601-2-61 allows 4%): the host's may be frozen.
OUTBID_PERCENT = 4

KNOT_SHIFT = 3  # the calibration table has an SpO2 for each eighth of the ratio, from 0 to 2
KNOTS = (2 << KNOT_SHIFT) + 1
TEXTBOOK = ((0.0, 110.0), (2.0, 60.0))  # 110 − 25 R: no real sensor's calibration


def knots(points: Sequence[Sequence[float]]) -> Floats:
    """The table for a curve of (ratio, SpO2) points. Past its ends the curve is level."""
    ratios, values = np.transpose(points)
    return np.interp(np.arange(KNOTS) / 2**KNOT_SHIFT, ratios, values)
