"""Which peaks of the second QRS detector are beats: a threshold that sinks after each."""

import numpy as np

from ..spec import beats
from ..spec import monitor as spec
from ..spec.pacing import LOW_VOLTAGE_DROP
from .beat_picker import Beats, no_beats
from .double_count import DoubleCount
from .peak_picker import Peaks
from .peak_screen import PeakScreen


def decaying_threshold(peaks: Peaks, screen: PeakScreen) -> Beats:
    result, level, last = no_beats(len(peaks.found)), spec.APEX_FLOOR, -spec.APEX_LONGEST
    noise, doubles = float(beats.LOWEST_HEIGHT), DoubleCount(screen.brisk)
    at = np.flatnonzero(peaks.found)
    for frame, height in zip(at.tolist(), peaks.height[at].tolist(), strict=True):
        barred, since = screen.bars(frame, height), min(frame - last, spec.APEX_LONGEST)
        if doubles.is_second(frame, since, height >= level - spec.APEX_DROP):
            continue
        lost = since > beats.LOST_FRAMES
        if lost:
            floor = spec.APEX_START_FLOOR - LOW_VOLTAGE_DROP * screen.favours(frame)
        else:
            over_noise = min(noise + spec.APEX_MARGIN, level - spec.APEX_FIRST_DROP)
            floor = max(spec.APEX_FLOOR, over_noise)
        if height >= max(level - _drop(since), floor) and not barred:
            pull = min(height - level, beats.LEVEL_CLIP) / 2**spec.APEX_LEVEL_SHIFT
            level, noise = (height, beats.LOWEST_HEIGHT) if lost else (level + pull, noise)
            result.found[frame], last = True, frame
            screen.learn(height)
            doubles.beat(frame)
        elif since >= spec.APEX_ECHO:
            noise += (height - noise) / 2**beats.LEVEL_SHIFT
    return result


def _drop(since: int) -> float:
    """How far the threshold is under the beat level, so many frames after a beat."""
    drop = spec.APEX_FIRST_DROP + max(since - spec.APEX_HOLD, 0) * spec.APEX_FAST_FALL
    return min(drop, spec.APEX_DROP) + max(since - spec.APEX_WAIT, 0) * spec.APEX_SLOW_FALL
