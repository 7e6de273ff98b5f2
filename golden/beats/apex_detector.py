"""The second QRS detector: morphology and a decaying threshold, with no noise level or rhythm."""

import numpy as np

from ..arith.moving_sum import moving_sum
from ..series import delayed
from ..spec import beats
from ..spec import monitor as spec
from ..spec.formats import Floats
from .beat_picker import Beats, Detection, no_beats
from .intake import Samples, intake
from .peak_picker import Peaks, peak_picker


def apex_detector(samples: Samples) -> Detection:
    slope, health = intake(samples, beats.ECG)
    first, second = spec.APEX_SUMS
    smooth = moving_sum(moving_sum(slope, first), second)
    found = decaying_threshold(peak_picker(apex_height(smooth)))
    return Detection(found, health, smooth / 2**beats.QRS_WAVE_SHIFT)


def apex_height(smooth_slope: Floats) -> Floats:
    """How far a point stands above both its neighbours at APEX_REACH, or below both."""
    after = moving_sum(smooth_slope, spec.APEX_REACH) / 2**beats.FILTER_SHIFT
    before = delayed(after, spec.APEX_REACH)
    return np.where(before * after < 0, np.minimum(np.abs(before), np.abs(after)), 0)


def decaying_threshold(peaks: Peaks) -> Beats:
    result, level, last = no_beats(len(peaks.found)), spec.APEX_FLOOR, -spec.APEX_LONGEST
    previous = 0.0
    at = np.flatnonzero(peaks.found)
    for frame, height in zip(at.tolist(), peaks.height[at].tolist(), strict=True):
        since = min(frame - last, spec.APEX_LONGEST)
        lost = since > beats.LOST_FRAMES
        drop = min(spec.APEX_FIRST_DROP + max(since - spec.APEX_HOLD, 0) / 64, spec.APEX_DROP)
        drop += max(since - spec.APEX_WAIT, 0) / 256
        reference = max(level, previous) if since < spec.APEX_ECHO else level
        if height >= max(reference - drop, spec.APEX_START_FLOOR if lost else spec.APEX_FLOOR):
            pull = min(height - level, beats.LEVEL_CLIP) / 2**spec.APEX_LEVEL_SHIFT
            level, previous, last = height if lost else level + pull, height, frame
            result.found[frame] = True
    return result
