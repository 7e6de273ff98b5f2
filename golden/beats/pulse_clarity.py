"""Whether a pulse can be told from a limb's motion, which two sensors on one body share."""

import numpy as np

from ..series import since_last
from ..spec import pulses as spec
from ..spec.formats import OCTAVE, Flags
from ..spec.monitor import UNLIKENESS
from .traits import Traits


def pulse_clarity(found: Flags, good: Flags, traits: Traits, rising: Flags, afresh: Flags) -> Flags:
    """True while too few of the latest pulses have been clear. `afresh` forgets them."""
    vague, at = np.zeros(len(found), dtype=bool), np.flatnonzero(found)
    up, down = (
        np.minimum(np.diff(np.cumsum(phase)[at], prepend=0), spec.LONGEST_PHASE)
        for phase in (rising != 0, rising == 0)
    )
    short, long = spec.LOPSIDED
    lopsided = long * np.minimum(up, down) < short * np.maximum(up, down)
    pristine = traits.unlikeness[at] < UNLIKENESS.code(spec.PRISTINE)
    narrow = traits.width[at] < spec.WIDEST_PULSE * OCTAVE
    clear = (good[at] != 0) & (np.sum([narrow, lopsided, pristine], axis=0) >= 2)
    forgotten = np.diff(np.cumsum(afresh)[at], prepend=0) > 0
    clarity = spec.FIRST_CLARITY
    for frame, is_clear, forget in zip(at, clear.tolist(), forgotten.tolist(), strict=True):
        clarity = spec.FIRST_CLARITY if forget else clarity
        moved = clarity if afresh[frame] else clarity + (1 if is_clear else -1)
        clarity = min(max(moved, 0), spec.MOST_CLARITY)
        vague[frame] = clarity < spec.CLEAR
    return since_last((found != 0) | (afresh != 0), vague)
