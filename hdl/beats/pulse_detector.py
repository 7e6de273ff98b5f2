"""Pulses in a PPG or an arterial pressure wave."""

from myhdl import block

from ...golden.spec import beats as spec
from ...golden.spec.formats import WordLengths
from ..ports import Beat, Health, Peak, Sample
from ..signals import Clock, Instances, Wire, fixed, flag, flags, signed
from .beat_picker import beat_picker
from .intake import intake
from .peak_picker import peak_picker
from .pulse_filter import pulse_filter


@block
def pulse_detector(
    clock: Clock,
    start: Wire,
    sample: Sample,
    done: Wire,
    beat: Beat,
    health: Health,
    wave: Wire | None,
    *,
    words: WordLengths,
) -> Instances:
    """One frame for each `start`. The upstroke was PULSE_DELAY + `beat.late` frames ago.

    `sample` is read in the cycle of `start` only. Takes 7 cycles, and up to 26 on a peak.
    `wave` is the smoothed slope, for the template engine.
    """
    slope, peak = signed(spec.PULSE.slope_bits), Peak(words)
    envelope = fixed(spec.pulse_formats(words)[1])
    filtered, picked = flags(2)
    corrupt = flags(3)
    return (
        intake(clock, start, sample, flag(), slope, health, corrupt, sensor=spec.PULSE, held=False),
        pulse_filter(
            clock, start, slope, filtered, None, envelope, None, wave, corrupt, words=words
        ),
        peak_picker(clock, filtered, envelope, None, picked, peak, corrupt[-1], words=words),
        beat_picker(clock, picked, peak, done, beat, rules=spec.PULSE_THRESHOLDS, words=words),
    )
