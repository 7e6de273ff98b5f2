"""QRS complexes in an ECG."""

from myhdl import block

from ...golden.spec import beats as spec
from ...golden.spec.formats import WordLengths
from ..ports import Beat, Health, Peak, Sample
from ..signals import Clock, Instances, Wire, fixed, flags, signed
from .beat_picker import beat_picker
from .intake import intake
from .peak_picker import peak_picker
from .qrs_filter import qrs_filter


@block
def qrs_detector(
    clock: Clock,
    start: Wire,
    sample: Sample,
    done: Wire,
    beat: Beat,
    health: Health,
    wave: Wire,
    *,
    words: WordLengths,
    checked: bool = True,
) -> Instances:
    """One frame of ECG in µV for each `start`. The QRS was QRS_DELAY + `beat.late` frames ago.

    `sample` is read in the cycle of `start` only. Takes 12 cycles, and up to 31 on a peak.
    `wave` is the smoothed slope, for the template engine.
    """
    slope, peak = signed(spec.ECG.slope_bits), Peak(words)
    band, envelope = map(fixed, spec.qrs_formats(words))
    sloped, filtered, rising, picked = flags(4)
    corrupt = flags(5)
    return (
        intake(
            clock, start, sample, sloped, slope, health, corrupt, sensor=spec.ECG, checked=checked
        ),
        qrs_filter(
            clock, sloped, slope, filtered, band, envelope, rising, wave, corrupt, words=words
        ),
        peak_picker(clock, filtered, envelope, rising, picked, peak, corrupt[-1], words=words),
        beat_picker(clock, picked, peak, done, beat, rules=spec.QRS_THRESHOLDS, words=words),
    )
