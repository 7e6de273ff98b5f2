"""QRS complexes in an ECG."""

from ..spec import beats as spec
from .beat_picker import Beats, beat_picker
from .intake import Health, Samples, intake
from .peak_picker import peak_picker
from .qrs_filter import qrs_filter


def qrs_detector(samples: Samples) -> tuple[Beats, Health]:
    slope, health = intake(samples, spec.ECG)
    _, envelope = qrs_filter(slope)
    return beat_picker(peak_picker(envelope), spec.QRS_THRESHOLDS), health
