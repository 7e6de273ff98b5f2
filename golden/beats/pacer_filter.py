"""Takes a pacemaker's pulses, and their tails, out of an ECG."""

from typing import NamedTuple

import numpy as np

from ..arith.moving_sum import moving_sum
from ..series import delayed
from ..spec import pacing as spec
from ..spec.beats import ECG
from ..spec.formats import Flags, Floats, Ints
from ..spec.pacing import Form, Side


class Waves(NamedTuple):
    pulse: Flags  # where the blanking of a pacer pulse begins
    tall: Flags  # of one that is too tall to be noise


def pacer_filter(
    slope: Floats, at_rail: Flags, marked: Flags | None = None
) -> tuple[Floats, Waves]:
    """The sum of five slopes, PACER_DELAY frames late, without pulses and tails.

    A frame that the front end has `marked` has a pulse, whatever its shape.
    """
    rise = moving_sum(slope, spec.RISE_FRAMES)
    limit = 2 ** (ECG.slope_bits - 1)
    clipped = at_rail | (slope == -limit) | (slope == limit - 1)  # no heart's, and out of shape
    known = np.zeros(len(rise), bool) if marked is None else delayed(marked != 0, spec.LOOK_AHEAD)
    sharp = known | (_forms(rise) != 0)
    blank = (_age(sharp) < spec.BLANK_FRAMES) | (_age(clipped) < spec.RINGING_FRAMES)
    size, pulse = _size(delayed(rise, spec.LOOK_AHEAD)), blank & ~delayed(blank, 1)
    waves = Waves(pulse, tall=pulse & (clipped | known | (size >= spec.TALL_PULSE_UV)))
    return _without_tails(delayed(rise, spec.PACER_DELAY), blank), waves


def _size(x: Floats) -> Floats:
    return np.abs(x + 0.5) - 0.5  # a ones' complement, so that ties fall as in the hardware


def _age(events: Flags) -> Floats:
    """Frames since the last event; infinite before the first."""
    frame = np.arange(len(events), dtype=np.float64)
    return frame - np.maximum.accumulate(np.where(events, frame, -np.inf))


def _forms(rise: Floats) -> Ints:
    """The forms that fit a wave with its top LOOK_AHEAD frames ago."""
    top = delayed(rise, spec.LOOK_AHEAD)
    at = np.flatnonzero(_size(top) >= spec.LEAST_PULSE_UV)
    top, forms = top[at], np.zeros(len(rise), np.int64)
    forms[at] = ~Form(0)
    for test in spec.TESTS:
        point = delayed(rise, spec.LOOK_AHEAD - test.frame)[at]
        way = np.where((point < 0) == (top < 0), Side.WITH, Side.AGAINST)
        side = np.where(_size(point) > _size(top) / 2**test.halvings, way, Side.WITHIN)
        forms[at[side & test.fails != 0]] &= ~test.forms
    return forms


def _without_tails(rise: Floats, blank: Flags) -> Floats:
    """A tail only ever flattens, so the least rise since the blanking is taken to be the tail's."""
    clean = np.where(blank, 0, rise)
    for end in np.flatnonzero(blank[:-1] & ~blank[1:]).tolist():
        tail = rise[end]
        for frame in range(end + 1, len(rise)):
            if blank[frame] or tail == 0 or (rise[frame] < 0) != (tail < 0):
                break
            tail = min(tail, rise[frame], key=abs)
            clean[frame] -= tail
    return clean
