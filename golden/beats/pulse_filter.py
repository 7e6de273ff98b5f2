"""The slope sum of a pulse wave (Zong et al. 2003), whichever way up the wave is."""

import numpy as np

from ..arith.moving_sum import moving_sum
from ..series import delayed, run_lengths
from ..spec import beats as spec
from ..spec.formats import WAVE, Flags, Floats, Ints
from ..spec.pulses import UPSTROKE_FRAMES
from .polarity import polarity


def pulse_filter(slope: Floats) -> tuple[Floats, Floats, Floats]:
    """The smoothed slope, the moving sum of its systolic part, and the slope again as a WAVE."""
    band = pulse_band(slope)
    return band, pulse_envelope(upright(band)[0]), pulse_wave(band)


def pulse_band(slope: Floats) -> Floats:
    return moving_sum(slope, spec.PULSE_RISE) / 2**spec.FILTER_SHIFT


def upright(band: Floats) -> tuple[Floats, Flags]:
    """The slope with systole positive, and the frames after which it is turned over."""
    inverted = polarity(band)
    before = delayed(inverted, 1)
    return np.where(before, -band, band), inverted != before


def upstrokes(systolic: Floats) -> Ints:
    """How many frames so far have been well into an upstroke, which hum has none of."""
    rising = ~np.signbit(systolic)  # so a zero that was turned over is a fall, as in the hardware
    return np.cumsum(run_lengths(rising) >= UPSTROKE_FRAMES)


def pulse_envelope(systolic: Floats) -> Floats:
    return moving_sum(np.maximum(systolic, 0), spec.PULSE_WINDOW)


def pulse_wave(band: Floats) -> Floats:
    return np.clip(
        band * 2 ** (spec.FILTER_SHIFT - spec.PULSE_WAVE_SHIFT), WAVE.lowest, WAVE.highest
    )
