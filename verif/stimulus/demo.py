"""The patient that `vitalvote run` replays when it is given no recording."""

import numpy as np

from ..recordings.recording import Recording
from .faults import Fault
from .synthetic import beat_times, patient

SECONDS = 180
DEMO_FAULTS = (
    Fault("II", "missing", 40, 60),
    Fault("PLETH", "motion", 90, 110),
    Fault("II", "missing", 140, 152),
    Fault("PLETH", "hold", 140, 152),
)
DEMO_STORY = (
    "A synthetic patient: the ECG lead is off from 40 to 60 s, the finger moves from 90 to 110 s,\n"
    "and both sensors are lost from 140 to 152 s."
)


def demo_patient() -> Recording:
    return patient(SECONDS, beat_times(SECONDS, lambda t: 75 + 6 * np.sin(2 * np.pi * t / 130)))
