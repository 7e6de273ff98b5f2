"""Pulses in a PPG or an arterial pressure wave."""

from ..spec import beats as spec
from .beat_picker import Beats, beat_picker
from .intake import Health, Samples, intake
from .peak_picker import peak_picker
from .pulse_filter import pulse_filter


def pulse_detector(samples: Samples) -> tuple[Beats, Health]:
    slope, health = intake(samples, spec.PULSE)
    _, envelope = pulse_filter(slope)
    return beat_picker(peak_picker(envelope), spec.PULSE_THRESHOLDS), health
