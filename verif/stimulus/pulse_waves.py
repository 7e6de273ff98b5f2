"""Pulse waves that are hard to count."""

import numpy as np
from numpy.typing import ArrayLike

from ...golden.spec.formats import Floats
from ...golden.spec.timing import FRAME_HZ, frames
from .synthetic import TRANSIT_S, pulse_shape

WEAK_DELAY_S = 0.04  # the weakest beat takes this much longer to open the aortic valve


def uneven(seconds: float, beats: Floats, heights: ArrayLike = 1, dicrotic: float = 0.3) -> Floats:
    """Pulses of one shape, whose `heights` are taken in turn."""
    time, pace = np.arange(frames(seconds)) / FRAME_HZ, min(np.diff(beats).mean(), 1)
    wave = np.zeros(len(time))
    for beat, size in zip(beats, np.resize(heights, len(beats)), strict=True):
        near = slice(frames(beat), frames(beat + 1.6))
        since = time[near] - beat - TRANSIT_S - WEAK_DELAY_S * max(1 - size, 0)
        for height, at, width in pulse_shape(dicrotic):
            wave[near] += size * height * np.exp(-0.5 * ((since / pace - at) / width) ** 2)
    return wave


def reflected(seconds: float, beats: Floats, delay_s: float, height: float) -> Floats:
    """Each pulse has a second wave, as steep for its `height` as the first."""
    wave = uneven(seconds, beats, dicrotic=0.1)
    return wave + height * np.r_[np.zeros(frames(delay_s)), wave[: -frames(delay_s)]]


def resized(wave: Floats, at_s: float, gain: float) -> Floats:
    time = np.arange(len(wave)) / FRAME_HZ
    return (wave - wave.mean()) * np.interp(time, [at_s, at_s + 0.3], [1, gain])
