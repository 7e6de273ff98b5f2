"""The second pulse detector: turning points with hysteresis."""

import numpy as np
import scipy

from ..series import delayed, since_last
from ..spec import beats, pulses
from ..spec import monitor as spec
from ..spec.formats import Flags, Floats, Ints
from .beat_picker import Beats, no_beats
from .dicrotic_screen import Cycle, Shortfall
from .intake import Samples, intake
from .pulse_detector import PulseDetection, for_counting
from .pulse_filter import pulse_band, pulse_wave, upright, upstrokes


def swing_detector(samples: Samples) -> PulseDetection:
    slope, health = intake(samples, beats.PULSE)
    band = pulse_band(slope)
    systolic, turned = upright(band)
    level = np.asarray(scipy.signal.lfilter([1], [1, 2**-spec.SWING_LEAK_SHIFT - 1], systolic))
    found, mistaken, usual = turning_points(level, upstrokes(systolic))
    steep, falling = systolic >= pulses.FADED_SLOPE, systolic < 0
    ended = falling & delayed(since_last(steep | falling, steep), 1)
    faded = ended & (np.abs(level) < usual / 2**pulses.FADED_SHIFT)
    counted = for_counting(health, turned | mistaken, faded)
    return PulseDetection(found, health, pulse_wave(band), counted)


def turning_points(level: Floats, risen: Ints) -> tuple[Beats, Flags, Floats]:
    """A pulse is a top that the wave has since fallen from by a share of its usual swing.

    Also gives the pulses that cast doubt on those before them, and that swing in each frame.
    """
    result, mistaken, usuals = no_beats(len(level)), np.zeros(len(level), bool), []
    usual = extreme = bottom = lesser = 0.0  # `lesser` is three quarters of the last main wave
    rising, top, rose, last, cycle = False, 0, 0, -2 * beats.LOST_FRAMES, Cycle()
    fade = 1 - 2**-spec.SWING_FADE_SHIFT
    turns = [2 ** -(spec.SWING_TURN_SHIFT + n) for n in range(spec.SWING_TURNS)]
    for frame, value in enumerate(level.tolist() if level.any() else ()):
        usuals.append(usual)
        beyond = value - extreme if rising else extreme - value
        if beyond > 0:
            extreme, top = value, frame
        elif -beyond > spec.SWING_FLOOR and -beyond > usual * turns[min(frame - last, 1023) >> 8]:
            swing, since = extreme - bottom, top - last
            height = extreme - bottom / 2**pulses.TROUGH_SHIFT
            under = Shortfall(height < lesser, height < lesser / 2, height < lesser / 4)
            echo = since <= beats.PEAK_HOLD or cycle.dicrotic(top, under)
            hum, rose = risen[frame] == rose, risen[frame] if rising else rose
            if rising and not (echo or hum) and frame - top <= beats.LOST_FRAMES:
                result.found[frame], result.late[frame], last = True, frame - top, top
                # A swing this small passes only a lowered threshold, so others were missed.
                shrunk = swing < usual * turns[0]
                mistaken[frame] = cycle.pulse(top, under, height >= 2 * lesser) or shrunk
                lesser = height * 3 / 4 if cycle.start == top else lesser
                shift = spec.SWING_UP_SHIFT if swing >= usual else spec.SWING_DOWN_SHIFT
                usual = swing if since > beats.LOST_FRAMES else usual + (swing - usual) / 2**shift
            rising, bottom, extreme, top = not rising, extreme, value, frame
            continue
        if frame - last > spec.SWING_WAIT:
            usual *= fade
    return result, mistaken, np.array(usuals) if usuals else np.zeros(len(level))
