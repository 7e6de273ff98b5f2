"""Removes pulses of under 10 ms, such as a pacemaker's, so that they are not counted."""

import numpy as np

from ..series import delayed
from ..spec import monitor as spec
from .intake import Samples

LARGEST_UV = 2**15  # rises saturate here


def spike_filter(samples: Samples) -> Samples:
    """The input SPIKE_DELAY frames late, holding its last value across each spike."""
    x = np.where(samples.valid, samples.value, 0)
    rise = np.clip(x - delayed(x, 2), -LARGEST_UV + 1, LARGEST_UV - 1)
    before, up, down, after = (delayed(rise, frames) for frames in (6, 4, 2, 0))
    size = np.minimum(np.abs(up), np.abs(down))
    quiet = np.maximum(np.abs(before), np.abs(after)) < size // 2**spec.SPIKE_QUIET_SHIFT
    spike = (up * down < 0) & (size >= spec.SPIKE_UV) & quiet
    blank = np.convolve(spike, np.ones(spec.SPIKE_FRAMES))[: len(x)] > 0
    source = np.maximum.accumulate(np.where(blank, 0, np.arange(len(x))))
    return Samples(*(delayed(column, spec.SPIKE_DELAY)[source] for column in (x, samples.valid)))
