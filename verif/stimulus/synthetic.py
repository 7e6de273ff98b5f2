"""A synthetic patient: an ECG and a pulse wave from the same beats, at the frame rate."""

from collections.abc import Callable

import numpy as np

from ...golden.spec.formats import Floats
from ...golden.spec.timing import FRAME_HZ, frames
from ..recordings.recording import Recording, Signal

TRANSIT_S = 0.25  # from the QRS to the foot of the pulse
BREATH_HZ = 0.23

# Waves as (height, centre in seconds from the beat, standard deviation in seconds).
Wave = tuple[float, float, float]
NARROW_QRS: tuple[Wave, ...] = ((-0.1, -0.028, 0.008), (1.1, 0.0, 0.011), (-0.25, 0.03, 0.009))
WIDE_QRS: tuple[Wave, ...] = ((0.4, -0.04, 0.016), (-1.6, 0.01, 0.026), (0.4, 0.2, 0.06))


def beat_times(
    seconds: float, bpm: float | Callable[[float], float], variation: float = 0.03
) -> Floats:
    """Beats at a rate that may be a function of time, and that varies with each breath."""
    times = [0.4]
    while times[-1] < seconds:
        now = times[-1]
        rate = bpm(now) if callable(bpm) else bpm
        times.append(now + 60 / rate * (1 + variation * np.sin(2 * np.pi * BREATH_HZ * now)))
    return np.array(times[:-1])


def ecg_mv(
    seconds: float,
    beats: Floats,
    *,
    t_wave_mv: float = 0.3,
    qrs: tuple[Wave, ...] = NARROW_QRS,
    p_wave_mv: float = 0.12,
) -> Floats:
    def waves(interval: float) -> list[Wave]:
        pace = min(interval, 1.2) ** 0.75  # P and T close in on the QRS as the rate rises
        return [(p_wave_mv, -0.17 * pace, 0.022), *qrs, (t_wave_mv, 0.29 * pace, 0.05 * pace)]

    return _render(seconds, beats, waves)


def pulse_shape(dicrotic: float) -> list[Wave]:
    """At 60 bpm, from the foot."""
    return [(0.8, 0.13, 0.045), (0.5, 0.22, 0.07), (dicrotic, 0.43, 0.055), (0.2, 0.45, 0.17)]


def pulse(seconds: float, beats: Floats, *, dicrotic: float = 0.3) -> Floats:
    """About one unit high: a steep upstroke, a long run-off, and a dicrotic wave on it."""

    def waves(interval: float) -> list[Wave]:
        pace, shape = min(interval, 1.0), pulse_shape(dicrotic)
        return [(height, TRANSIT_S + at * pace, width * pace) for height, at, width in shape]

    return _render(seconds, beats, waves)


def light(seconds: float, beats: Floats, modulation_percent: float | Floats) -> Floats:
    """Raw light through a finger, in counts: it dims with each pulse."""
    wave = pulse(seconds, beats)
    settled = wave[len(wave) // 2 : -frames(1)]
    return 2**20 * (1 - modulation_percent / 100 * (wave - settled.min()) / np.ptp(settled))


def _render(seconds: float, beats: Floats, waves: Callable[[float], list[Wave]]) -> Floats:
    time = np.arange(frames(seconds)) / FRAME_HZ
    signal = np.zeros(len(time))
    intervals = np.diff(beats, prepend=2 * beats[0] - beats[1]) if len(beats) > 1 else [1.0]
    for beat, interval in zip(beats, intervals, strict=False):
        near = slice(max(frames(beat - 0.5), 0), frames(beat + 1.6))
        for height, at, width in waves(interval):
            signal[near] += height * np.exp(-0.5 * ((time[near] - beat - at) / width) ** 2)
    return signal


def patient(
    seconds: float, ecg_beats: Floats, pulse_beats: Floats | None = None, seed: int = 0
) -> Recording:
    """Lead II and a PPG, each with an offset, baseline wander and noise."""
    noise = np.random.default_rng(seed).normal(size=(2, frames(seconds)))
    breath = np.sin(2 * np.pi * BREATH_HZ * np.arange(frames(seconds)) / FRAME_HZ)
    lead = ecg_mv(seconds, ecg_beats) + 120 + 0.1 * breath + 0.008 * noise[0]
    wave = pulse(seconds, ecg_beats if pulse_beats is None else pulse_beats)
    pleth = wave * (1 + 0.1 * breath) + 50 + 0.05 * breath + 0.002 * noise[1]
    return Recording("synthetic", (Signal("II", lead, FRAME_HZ), Signal("PLETH", pleth, FRAME_HZ)))
