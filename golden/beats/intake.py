"""A raw sample's slope, and the state of its sensor."""

import math
from typing import NamedTuple

import numpy as np

from ..series import delayed, run_lengths, since_last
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
    usable = samples.valid & ~at_rail(samples, sensor)
    limit = 2 ** (sensor.slope_bits - 1)
    change = np.clip(value - delayed(value, 1), -limit, limit - 1)
    slope = np.where(usable & delayed(usable, 1), change, 0.0)
    clipped = sensor.blanked & ((slope == -limit) | (slope == limit - 1))
    missing, railed = _gaps(usable & ~clipped, samples.valid)
    return slope, Health(missing, railed, run_lengths(slope == 0) >= spec.FLAT_FRAMES)


def at_rail(samples: Samples, sensor: spec.Sensor) -> Flags:
    return samples.valid & ((samples.value < -sensor.rail) | (samples.value >= sensor.rail))


def _gaps(usable: Flags, valid: Flags) -> tuple[Flags, Flags]:
    """A leaky count of lost samples: a gap opens when it is full and closes when it is empty."""
    gap = np.zeros(len(usable), dtype=bool)
    edges = np.flatnonzero(np.diff(usable, prepend=True, append=True)).tolist()
    count, is_open = 0, False
    for start, end, following in zip(
        edges[::2], edges[1::2], [*edges[2::2], len(gap)], strict=False
    ):
        filling = 0 if is_open else math.ceil((spec.GAP_LIMIT - count) / spec.GAP_WEIGHT) - 1
        count = min(count + (end - start) * spec.GAP_WEIGHT, spec.GAP_LIMIT)
        is_open = is_open or count == spec.GAP_LIMIT
        if is_open:
            gap[start + filling : min(end - 1 + count, following)] = True
        count = max(count - (following - end), 0)
        is_open = is_open and count > 0
    railed = since_last(~usable, valid) != 0  # as the latest lost sample was
    return gap & ~railed, gap & railed
