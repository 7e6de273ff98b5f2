"""A raw sample's slope, and the state of its sensor."""

from typing import NamedTuple

import numpy as np

from ..series import delayed, run_lengths
from ..spec import beats as spec
from ..spec.formats import Flags, Floats


class Samples(NamedTuple):
    value: Floats
    valid: Flags


class Health(NamedTuple):
    missing: Flags
    railed: Flags
    flat: Flags


def intake(samples: Samples, sensor: spec.Sensor) -> tuple[Floats, Health]:
    """The first difference, which has no baseline. It is zero at the edges of a gap."""
    value = np.asarray(samples.value, dtype=np.float64)
    usable = samples.valid & (-sensor.rail <= value) & (value < sensor.rail)
    limit = 2 ** (sensor.slope_bits - 1)
    change = np.clip(value - delayed(value, 1), -limit, limit - 1)
    slope = np.where(usable & delayed(usable, 1), change, 0.0)
    missing, railed = _gaps(usable, samples.valid)
    return slope, Health(missing, railed, run_lengths(slope == 0) >= spec.FLAT_FRAMES)


def _gaps(usable: Flags, valid: Flags) -> tuple[Flags, Flags]:
    """A leaky count of lost samples: a gap opens when it is full and closes when it is empty."""
    missing, railed = np.zeros((2, len(usable)), dtype=bool)
    losses = np.flatnonzero(~usable).tolist()
    count, previous, is_open = 0, 0, False
    for frame, following in zip(losses, [*losses[1:], len(usable)], strict=False):
        count = max(count - (frame - previous - 1), 0)
        is_open = is_open and count > 0
        count = min(count + spec.GAP_WEIGHT, spec.GAP_LIMIT)
        is_open = is_open or count == spec.GAP_LIMIT
        if is_open:
            (railed if valid[frame] else missing)[frame : min(frame + count, following)] = True
        previous = frame
    return missing, railed
