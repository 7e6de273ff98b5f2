"""A bundle-branch block that comes and goes, laid over a lead's own beats."""

import numpy as np

from ...golden.spec.formats import Floats, Ints
from ...golden.spec.timing import FRAME_HZ, frames

SPAN = np.arange(-frames(0.06), frames(0.44))  # of a QRS and its T wave, around the beat
ONSET_S = -0.04
QRS_END_S = 0.08


def with_block(lead: Floats, beats: Ints, blocked: Ints, side: str, severity: float) -> Floats:
    """The P waves and the rhythm stay. `beats` are the frames of normal beats, `blocked` some.

    A `right` block adds a slurred last wave, and a `left` one draws the whole QRS out. Each turns
    the T wave against it. `severity` is from 0 to 1.
    """
    time = SPAN / FRAME_HZ
    shapes = lead[beats[:, None] + SPAN]
    usual = np.median(shapes - shapes[:, :1], axis=0)
    qrs = usual[time < QRS_END_S]
    height = np.ptp(qrs) * np.sign(qrs[np.abs(qrs).argmax()])

    def wave(centre_s: float, width_s: float) -> Floats:
        return height * np.exp(-0.5 * ((time - centre_s) / width_s) ** 2)

    if side == "right":
        change = (0.3 + 0.3 * severity) * (wave(0.26, 0.05) / 4 - wave(0.06, 0.018))
    else:
        drawn = np.interp(ONSET_S + (time - ONSET_S) / (1.6 + 0.4 * severity), time, usual)
        fading = (time > ONSET_S) * np.clip((0.2 - time) / 0.08, 0, 1)
        change = (drawn - usual) * fading - wave(0.27, 0.05) / 5
    result = lead.astype(float)
    for frame in blocked:
        result[frame + SPAN] += change
    return result
