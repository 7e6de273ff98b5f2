"""Each pulse good or bad by its likeness to recent ones, and the rhythm regular or not."""

from collections import deque
from typing import NamedTuple

import numpy as np

from ..series import since_last
from ..spec import beats
from ..spec import monitor as spec
from ..spec.formats import Flags
from .beat_picker import Detection
from .beat_timer import sensor_out, spaced_beats, stopped
from .template_engine import TemplateEngine
from .traits import Traits, held_traits


class PulseQuality(NamedTuple):
    good: Flags  # where there is a pulse
    poor: Flags  # half the recent pulses are bad
    regular: Flags
    traits: Traits  # of the latest pulse
    surplus: (
        Flags  # where there is a pulse: it and the last came in the time of one, and either is bad
    )


def pulse_quality(detection: Detection, afresh: Flags | None = None) -> PulseQuality:
    """`afresh` forgets the recent pulses, as an outage does."""
    engine, dead = TemplateEngine(detection.wave, spec.PULSE_WINDOW), sensor_out(detection)
    good, poor, regular, surplus = np.zeros((4, len(dead)), dtype=bool)
    bad: deque[bool] = deque(maxlen=spec.RECENT)
    on_time: deque[bool] = deque(maxlen=spec.RECENT)
    usual, settled, misses = beats.FIRST_INTERVAL, beats.FIRST_INTERVAL, spec.PULSE_MISSES
    afresh = np.zeros_like(dead) if afresh is None else afresh
    rows, begun, before, was_good = [], 0, beats.TIMEOUT_FRAMES, False
    for frame, late, interval, after_outage in spaced_beats(detection.beats, dead):
        forget, begun = after_outage or afresh[begun : frame + 1].any(), frame + 1
        if forget:
            bad.clear()
            on_time.clear()
        on_time.append(abs(interval - usual) <= usual >> spec.REGULAR_SHIFT)

        likeness = engine.compare(frame, late)
        rows.append(Traits(likeness.size, likeness.width, likeness.unlikeness))
        good[frame] = likeness.unlikeness < spec.SAME_PULSE
        bad.append(not good[frame])
        crowded = before + interval - settled < settled >> spec.REGULAR_SHIFT
        surplus[frame] = crowded and not (was_good and good[frame])
        before, was_good = beats.TIMEOUT_FRAMES if surplus[frame] else interval, good[frame]
        misses = 0 if good[frame] else min(misses + 1, spec.PULSE_MISSES)
        if good[frame]:
            engine.learn()
            usual += (interval - usual) >> 1
            settled += (interval - settled) >> spec.SETTLING_SHIFT
        elif misses == spec.PULSE_MISSES:
            engine.replace(frame, late)
        poor[frame] = sum(bad) >= spec.POOR
        regular[frame] = sum(on_time) >= spec.RECENT - spec.MOST_OFF_TIME

    changed = detection.beats.found | dead | afresh
    poor, regular = (since_last(changed, x & ~dead) for x in (poor, regular))
    traits = held_traits(np.flatnonzero(detection.beats.found).tolist(), rows, len(dead))
    return PulseQuality(good, poor, regular & ~stopped(detection.beats), traits, surplus)
