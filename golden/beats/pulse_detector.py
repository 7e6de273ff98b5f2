"""Pulses in a PPG or an arterial pressure wave."""

from typing import NamedTuple

import numpy as np

from ..spec import beats as spec
from ..spec.formats import Flags, Floats
from .beat_picker import Beats, beat_picker
from .dicrotic_screen import DicroticScreen
from .intake import Health, Samples, intake
from .peak_picker import peak_picker
from .pulse_filter import pulse_band, pulse_envelope, pulse_wave, upright, upstrokes


class PulseDetection(NamedTuple):
    beats: Beats
    health: Health
    wave: Floats
    counted: Health  # as the count of intervals is to take it


def pulse_detector(samples: Samples) -> PulseDetection:
    slope, health = intake(samples, spec.PULSE)
    band, screen = pulse_band(slope), DicroticScreen(len(slope))
    systolic, turned = upright(band)
    peaks = peak_picker(pulse_envelope(systolic))
    at = np.flatnonzero(peaks.found)
    peaks.found[at] = np.diff(upstrokes(systolic)[at], prepend=0) > 0
    beats = beat_picker(peaks, spec.PULSE_THRESHOLDS, pulses=screen)
    counted = for_counting(health, turned | screen.mistaken, screen.faded)
    return PulseDetection(beats, health, pulse_wave(band), counted)


def for_counting(health: Health, mistaken: Flags, faded: Flags) -> Health:
    """The count starts afresh if the pulses so far were `mistaken`, as it does after a gap.

    It also does if one is overdue and there is a wave too `faded` to count, as on a flat line.
    """
    return Health(health.missing | mistaken, health.railed, health.flat | faded)
