"""Pulses in a PPG or an arterial pressure wave."""

from ..spec import beats as spec
from .beat_picker import Detection, beat_picker
from .intake import Samples, intake
from .peak_picker import peak_picker
from .pulse_filter import pulse_filter


def pulse_detector(samples: Samples) -> Detection:
    slope, health = intake(samples, spec.PULSE)
    _, envelope, wave = pulse_filter(slope)
    return Detection(beat_picker(peak_picker(envelope), spec.PULSE_THRESHOLDS), health, wave)
