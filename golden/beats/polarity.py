"""Which way up a pulse wave is. A monitor's pleth rises at systole, and raw light falls."""

import numpy as np

from ..series import held
from ..spec import pulses as spec
from ..spec.formats import Flags, Floats


def polarity(band: Floats) -> Flags:
    """True while the steepest parts of a smoothed slope have been falls."""
    whole = np.floor(band).astype(np.int64)
    steepness = np.where(whole < 0, ~whole, whole)
    record, age, settled, inverted, majority = 0, 0, False, False, spec.FIRST_MAJORITY
    flips = []
    for frame, steep in enumerate(steepness.tolist() if steepness.any() else ()):
        votes, due = settled and steep > record, age == spec.RECORD_FRAMES - 1
        settled = record > 0 and (settled or age >= spec.RAMP_FRAMES)
        age = (age + 1) % spec.RECORD_FRAMES if record else 0
        record = steep if steep > record else record >> due
        if not votes or steep < spec.VOTING_SLOPE:
            continue
        if (whole[frame] < 0) == inverted:
            if majority + spec.INCUMBENT_WEIGHT <= spec.MOST_MAJORITY:
                majority += spec.INCUMBENT_WEIGHT
        elif majority:
            majority -= 1
        else:
            inverted, majority = not inverted, spec.FIRST_MAJORITY
            flips.append(frame)
    return held(flips, np.arange(len(flips)) % 2 == 0, len(band))
