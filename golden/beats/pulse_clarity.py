"""Whether a pulse can be told from a limb's motion, which two sensors on one body share."""

import numpy as np

from ..series import since_last
from ..spec import pulses as spec
from ..spec.formats import OCTAVE, Flags
from ..spec.monitor import UNLIKENESS
from .traits import Traits


def pulse_clarity(
    found: Flags, good: Flags, punctual: Flags, traits: Traits, rising: Flags, afresh: Flags
) -> Flags:
    """True while too few of the latest pulses have been clear. `afresh` forgets them."""
    vague, at = np.zeros(len(found), dtype=bool), np.flatnonzero(found)
    up, down = (
        np.minimum(np.diff(np.cumsum(phase)[at], prepend=0), spec.LONGEST_PHASE)
        for phase in (rising != 0, rising == 0)
    )
    short, long = spec.LOPSIDED
    lopsided = long * np.minimum(up, down) < short * np.maximum(up, down)
    repeats = (traits.unlikeness[at] < UNLIKENESS.code(spec.PRISTINE)) | (punctual[at] != 0)
    narrow = traits.width[at] < spec.WIDEST_PULSE * OCTAVE
    clear = np.sum([narrow, lopsided, repeats], axis=0) >= 2
    moves = np.where(good[at], np.where(clear, 1, -1), -2)
    forgotten = np.diff(np.cumsum(afresh)[at], prepend=0) > 0
    clarity = spec.FIRST_CLARITY
    for frame, move, forget in zip(at, moves.tolist(), forgotten.tolist(), strict=True):
        clarity = spec.FIRST_CLARITY if forget else clarity
        moved = clarity if afresh[frame] else clarity + move
        clarity = min(max(moved, 0), spec.MOST_CLARITY)
        vague[frame] = clarity < spec.CLEAR
    return since_last((found != 0) | (afresh != 0), vague)
