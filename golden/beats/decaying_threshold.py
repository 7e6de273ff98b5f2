"""Which peaks of the second QRS detector are beats: a threshold that sinks after each."""

import numpy as np

from ..spec import beats
from ..spec import monitor as spec
from ..spec.double_count import ALIKE_OCTAVES
from ..spec.pacing import LOW_VOLTAGE_DROP
from .beat_picker import Beats, no_beats
from .double_count import DoubleCount
from .peak_picker import Peaks
from .peak_screen import PeakScreen


def decaying_threshold(peaks: Peaks, screen: PeakScreen) -> Beats:
    result, level, last = no_beats(len(peaks.found)), spec.APEX_FLOOR, -spec.APEX_LONGEST
    previous, doubles = 0.0, DoubleCount(screen.steep, spec.APEX_DROP)
    at = np.flatnonzero(peaks.found)
    for frame, height in zip(at.tolist(), peaks.height[at].tolist(), strict=True):
        barred, since = screen.bars(frame, height), min(frame - last, spec.APEX_LONGEST)
        if doubles.is_second(frame, since, height - level) or barred:
            continue
        lost = since > beats.LOST_FRAMES
        start_floor = spec.APEX_START_FLOOR - LOW_VOLTAGE_DROP * screen.favours(frame)
        reference = max(level, previous) if since < spec.APEX_ECHO else level
        threshold = reference - _drop(since, screen.steep[frame])
        if height >= max(threshold, start_floor if lost else spec.APEX_FLOOR):
            doubles.beat(frame, doubtful=not lost and height - level < -ALIKE_OCTAVES)
            pull = min(height - level, beats.LEVEL_CLIP) / 2**spec.APEX_LEVEL_SHIFT
            level, previous, last = height if lost else level + pull, height, frame
            result.found[frame] = True
            screen.learn(height)
    return result


def _drop(since: int, steep: bool) -> float:
    """How far the threshold is under the beat level, so many frames after a beat."""
    drop = spec.APEX_FIRST_DROP + max(since - spec.APEX_HOLD, 0) * spec.APEX_FAST_FALL
    drop = min(drop, spec.APEX_DROP) + max(since - spec.APEX_WAIT, 0) * spec.APEX_SLOW_FALL
    return drop + spec.APEX_STEEP_DROP * (steep and since >= spec.APEX_STEEP_FROM)
