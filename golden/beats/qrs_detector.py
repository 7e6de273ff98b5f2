"""QRS complexes in an ECG, by the method of Pan and Tompkins (1985)."""

from ..arith.moving_sum import moving_sum
from ..spec import beats as spec
from ..spec.formats import Flags, Floats
from .beat_picker import EcgDetection, beat_picker
from .intake import Health, Samples, at_rail, intake
from .pacer_filter import pacer_filter
from .peak_picker import peak_picker
from .qrs_filter import qrs_band


def qrs_detector(
    samples: Samples, marked: Flags | None = None, *, screened: bool = True
) -> EcgDetection:
    """Unless it is `screened`, pacer pulses are judged like any other peak."""
    slope, health = intake(samples, spec.ECG)
    if screened:
        return pan_tompkins(pacer_filter(slope, at_rail(samples, spec.ECG), marked)[0], health)
    return pan_tompkins(moving_sum(slope, spec.QRS_SUMS[0]), health)


def pan_tompkins(
    rise: Floats, health: Health, rules: spec.Thresholds = spec.QRS_THRESHOLDS
) -> EcgDetection:
    _, envelope, wave = qrs_band(rise)
    peaks = peak_picker(envelope)
    return EcgDetection(beat_picker(peaks, rules), health, wave, peaks.found)
