"""QRS complexes in an ECG."""

from ..spec import beats as spec
from .beat_picker import Detection, beat_picker
from .intake import Samples, intake
from .peak_picker import peak_picker
from .qrs_filter import qrs_filter


def qrs_detector(samples: Samples) -> Detection:
    slope, health = intake(samples, spec.ECG)
    _, envelope, wave = qrs_filter(slope)
    return Detection(beat_picker(peak_picker(envelope), spec.QRS_THRESHOLDS), health, wave)
