"""Atrial fibrillation in the beats of whichever lead gives the rhythm."""

import numpy as np

from ..beats.beat_timer import intervals
from ..beats.lead_matcher import Complexes
from ..series import held
from ..spec.alarms import LONGEST
from ..spec.codes import BeatKind
from ..spec.formats import Flags
from .afib_detector import afib_detector


def afib_watch(chosen: Flags, qrs1: Complexes, qrs2: Complexes) -> Flags:
    """A row a frame. `chosen` is true while the second lead is the one."""
    qrs = Complexes._make(np.where(chosen, *pair) for pair in zip(qrs2, qrs1, strict=True))
    at = np.flatnonzero(qrs.found)
    interval = intervals(qrs.found, qrs.late, LONGEST)
    return held(at, afib_detector(interval, qrs.kind[at] == BeatKind.NORMAL), len(chosen))
