"""The waves that heart-rate meters are tested with, modelled on AAMI EC13. All are in mV."""

import numpy as np

from ...golden.spec.formats import Floats
from ...golden.spec.timing import FRAME_HZ
from ..recordings.recording import Recording, Signal
from ..recordings.resampling import resample

FS = 1000
QT_S, T_WAVE_S = 0.35, 0.18


def timeline(seconds: float) -> Floats:
    return np.arange(round(seconds * FS)) / FS


def _since_beat(seconds: float, beats: Floats) -> Floats:
    time, starts = timeline(seconds), np.r_[-np.inf, beats]
    return time - starts[np.searchsorted(starts, time, "right") - 1]


def triangles(seconds: float, beats: Floats, mv: float = 1, ms: float = 100) -> Floats:
    """A triangular QRS that starts at each beat."""
    return np.interp(_since_beat(seconds, beats), np.array([0, 0.5, 1]) * ms / 1000, [0, mv, 0])


def rectangles(seconds: float, beats: Floats, mv: float, ms: float) -> Floats:
    return np.where(_since_beat(seconds, beats) < ms / 1000, float(mv), 0.0)


def t_waves(seconds: float, beats: Floats, mv: float) -> Floats:
    phase = (_since_beat(seconds, beats) - (QT_S - T_WAVE_S)) / T_WAVE_S
    return mv * np.sin(np.pi * np.clip(phase, 0, 1))


def mains(seconds: float, hz: float, mv: float) -> Floats:
    """`mv` is peak to peak, here and in `drift`."""
    return mv / 2 * np.sin(2 * np.pi * hz * timeline(seconds))


def drift(seconds: float, hz: float, mv: float) -> Floats:
    return 2 * mv * np.abs(timeline(seconds) * hz % 1 - 0.5)


def as_recording(mv: Floats) -> Recording:
    return Recording("test wave", (Signal("II", mv, FS),))


def as_frames(mv: Floats, added: Floats) -> Recording:
    """With a wave added that is already at the frame rate."""
    return Recording("test wave", (Signal("II", resample(mv, FS)[:] + added, FRAME_HZ),))
