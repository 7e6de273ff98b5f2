"""A converter's samples, low-pass filtered and taken at the frame rate."""

import numpy as np

from ..beats.intake import Samples
from ..spec.formats import SAMPLE, Flags, Ints
from ..spec.resampling import Resampling
from ..spec.timing import FRAME_HZ


def frame_places(length: int, plan: Resampling) -> tuple[Ints, Ints]:
    """For each frame, the newest sample that it uses, and its phase."""
    frames = np.arange(-(-length * FRAME_HZ // plan.sample_hz))
    places = (frames * plan.sample_hz * plan.phases + FRAME_HZ // 2) // FRAME_HZ
    return np.divmod(places[places < length * plan.phases], plan.phases)


def resampler(samples: Samples, plan: Resampling) -> Samples:
    """The nearest sample, plus the weighted differences from it of the valid ones around it.

    So an electrode's offset passes exactly, and does not ring at the edge of a gap. A frame is
    valid if its nearest sample is.
    """
    taps = 2 * plan.delay
    value, valid = (np.r_[np.zeros(taps), column] for column in samples)
    newest, phase = frame_places(len(samples.value), plan)
    nearest = taps + newest - plan.delay + (2 * phase >= plan.phases)
    total = value[nearest]
    for age in range(taps):
        at, weight = taps + newest - age, plan.weights(plan.delay - age - phase / plan.phases)
        total = total + weight * valid[at] * (value[at] - value[nearest])
    return Samples(np.clip(total, SAMPLE.lowest, SAMPLE.highest), valid[nearest] != 0)


def resampled_marker(marked: Flags, plan: Resampling) -> Flags:
    """A sample's pacer marker goes with the first frame that is not before that sample."""
    newest, _ = frame_places(len(marked), plan)
    so_far = np.r_[np.zeros(plan.delay), np.cumsum(marked)][newest]
    return np.diff(so_far, prepend=0) != 0
