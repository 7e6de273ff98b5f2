"""Systolic, diastolic and mean pressure for each beat."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ..spec.beats import TIMEOUT_FRAMES
from ..spec.formats import Flags, Floats
from ..spec.monitor import PRESSURE
from .intake import Samples


class Pressures(NamedTuple):
    found: Flags
    systolic: Floats
    diastolic: Floats
    mean: Floats


def pressure_meter(samples: Samples, beat: Flags) -> Pressures:
    """Over the frames since the last beat's report, which hold this beat's foot and its peak.

    There is no result if any of those samples is missing or out of range.
    """
    result = Pressures(np.zeros_like(beat), *np.zeros((3, len(beat))))
    usable = (
        samples.valid & (samples.value >= PRESSURE.lowest) & (samples.value <= PRESSURE.highest)
    )
    for last, frame in pairwise(np.flatnonzero(beat).tolist()):
        cycle = slice(last + 1, frame + 1)
        if frame - last <= TIMEOUT_FRAMES and usable[cycle].all():
            mmhg = samples.value[cycle] * PRESSURE.lsb
            for column, value in zip(
                result, (True, mmhg.max(), mmhg.min(), mmhg.mean()), strict=True
            ):
                column[frame] = value
    return result
