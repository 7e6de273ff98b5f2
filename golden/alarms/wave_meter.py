"""What an ECG's waveform is like, whether or not beats can be counted in it."""

from typing import Any, NamedTuple

import numpy as np
from scipy.signal import lfilter

from ..arith.comb import comb
from ..arith.moving_sum import moving_sum
from ..series import delayed, held
from ..spec import alarms as spec
from ..spec.formats import Floats

DELAY = 3  # frames from a sample of the meter to its result


class Means(NamedTuple):
    """Of magnitudes, at the meter's rate."""

    voltage: Floats
    slope: Floats
    curvature: Floats
    peak: Floats  # of the slope


class Waveform(NamedTuple):
    """Each field is one value, or an array of them."""

    live: Any
    slowness: Any
    oscillating: Any  # slow waves, with no quiet baseline between them


def wave_meter(wave: Floats) -> Waveform:
    """`wave` is a detector's smoothed slope."""
    findings = classify(means(wave))
    at = np.arange(spec.METER_STRIDE - 1, len(wave), spec.METER_STRIDE)
    return Waveform(*(delayed(held(at, column, len(wave)), DELAY) for column in findings))


def means(wave: Floats) -> Means:
    slope = moving_sum(wave, spec.METER_STRIDE - 1)[spec.METER_STRIDE - 1 :: spec.METER_STRIDE]
    voltage = lfilter([1], [1, 2**-spec.METER_LEAK_SHIFT - 1], slope)
    peak, decay = np.abs(slope), 1 - 2**-spec.METER_PEAK_SHIFT
    for reach in (1 << power for power in range(9)):
        peak = np.maximum(peak, delayed(peak, reach) * decay**reach)
    share = 2**-spec.METER_MEAN_SHIFT
    sizes = np.abs([voltage, slope, comb(slope, 1), peak])
    return Means(*lfilter([share], [1, share - 1], sizes))


def classify(mean: Means) -> Waveform:
    live = mean.slope >= spec.LIVE_SLOPE
    halves = np.array(spec.SLOWNESS_HALVES)[:, None]
    slowness = live * (2 * mean.voltage > halves * mean.curvature).sum(axis=0)
    strong = mean.slope >= spec.FIBRILLATION_SLOPE
    return Waveform(live, slowness, strong & (2 * mean.slope >= mean.peak) & (slowness > 0))
