"""The second pulse detector: turning points with hysteresis. It needs no polarity."""

import numpy as np
from scipy.signal import lfilter

from ..arith.moving_sum import moving_sum
from ..spec import beats
from ..spec import monitor as spec
from ..spec.formats import Floats
from .beat_picker import Beats, Detection, no_beats
from .intake import Samples, intake
from .pulse_filter import pulse_wave


def swing_detector(samples: Samples) -> Detection:
    slope, health = intake(samples, beats.PULSE)
    band = moving_sum(slope, beats.PULSE_RISE) / 2**beats.FILTER_SHIFT
    level = lfilter([1], [1, 2**-spec.SWING_LEAK_SHIFT - 1], band)
    return Detection(turning_points(np.asarray(level)), health, pulse_wave(band))


def turning_points(level: Floats) -> Beats:
    """A pulse is a top that the wave has since fallen from by a share of its usual swing."""
    result = no_beats(len(level))
    usual = extreme = bottom = 0.0
    rising, top, last = False, 0, -2 * beats.LOST_FRAMES
    fade, turns = 1 - 2**-spec.SWING_FADE_SHIFT, [2**-shift for shift in spec.SWING_TURN_SHIFTS]
    for frame, value in enumerate(level.tolist() if level.any() else ()):
        beyond = value - extreme if rising else extreme - value
        if beyond > 0:
            extreme, top = value, frame
        elif -beyond > spec.SWING_FLOOR and -beyond > usual * turns[min(frame - last, 1023) >> 8]:
            swing, since = extreme - bottom, top - last
            echo = since <= beats.PEAK_HOLD or (since < spec.SWING_ECHO and swing < usual / 2)
            if rising and not echo and frame - top <= beats.LOST_FRAMES:
                result.found[frame], result.late[frame], last = True, frame - top, top
                shift = spec.SWING_UP_SHIFT if swing >= usual else spec.SWING_DOWN_SHIFT
                usual = swing if since > beats.LOST_FRAMES else usual + (swing - usual) / 2**shift
            rising, bottom, extreme, top = not rising, extreme, value, frame
            continue
        if frame - last > spec.SWING_WAIT:
            usual *= fade
    return result
