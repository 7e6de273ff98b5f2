"""Whether a patient is being paced."""

import numpy as np

from ..series import held
from ..spec import pacing as spec
from ..spec.formats import Flags


def pacer_watch(pulse: Flags) -> Flags:
    """A leaky count of pulses: the flag rises when it is full and falls when it is empty."""
    leak = np.arange(1, len(pulse) + 1) % spec.PACED_LEAK_FRAMES == 0
    at = np.flatnonzero(pulse != leak)
    pulses, paced, flags = 0, False, []
    for up in pulse[at].tolist():
        pulses = min(pulses + 1, spec.PACED_PULSES) if up else max(pulses - 1, 0)
        paced = pulses == spec.PACED_PULSES or (paced and pulses > 0)
        flags.append(paced)
    return held(at, np.array(flags, bool), len(pulse))
