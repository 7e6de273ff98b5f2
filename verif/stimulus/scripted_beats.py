"""Two synthetic leads, from a letter for each beat."""

from typing import NamedTuple

import numpy as np

from ...golden.spec.formats import Floats
from ...golden.spec.timing import FRAME_HZ, frames
from ..recordings.recording import Recording, Signal
from .synthetic import NARROW_QRS, WIDE_QRS, Wave

Waves = tuple[Wave, ...]
P_WAVE: Waves = ((0.12, -0.17, 0.022),)
UPRIGHT_T: Waves = ((0.25, 0.22, 0.04),)
NARROW = (NARROW_QRS + UPRIGHT_T, ((0.25, -0.02, 0.009), (-0.9, 0.012, 0.012), *UPRIGHT_T))
BLOCKED = (
    ((0.8, 0.0, 0.014), (-0.6, 0.055, 0.022), (0.25, 0.24, 0.05)),
    ((0.2, -0.02, 0.009), (-0.7, 0.015, 0.016), (0.8, 0.07, 0.02), (-0.2, 0.24, 0.05)),
)
WIDE = (WIDE_QRS, ((1.3, 0.0, 0.028), (-0.4, 0.2, 0.06)))
OTHER_WIDE = (((1.7, 0.0, 0.026), (-0.5, 0.2, 0.06)), ((-0.5, -0.03, 0.02), (1.0, 0.03, 0.024)))


class Beat(NamedTuple):
    leads: tuple[Waves, Waves]
    conducted: bool  # a P wave comes before it
    early: float = 0  # by this share of the interval
    resets: bool = False  # the sinus node, so that no pause follows


BEATS = {
    "N": Beat(NARROW, True),
    "A": Beat(NARROW, False, 0.3, resets=True),
    "B": Beat(BLOCKED, True),  # a bundle-branch block
    "V": Beat(WIDE, False, 0.3),
    "W": Beat(OTHER_WIDE, False, 0.25),
    "H": Beat((NARROW[0], WIDE[1]), False, 0.25),  # a PVC that the first lead does not show
    "I": Beat(WIDE, False),  # of an idioventricular rhythm
    "S": Beat(WIDE, True),  # the same, in step with the P waves
}


def scripted(script: str, bpm: float | Floats = 72, seed: int = 0) -> tuple[Recording, Floats]:
    """Leads II and V, and the beats' times. `bpm` may be given for each beat."""
    random, due, times = np.random.default_rng(seed), 0.0, []
    for letter, interval in zip(script, np.broadcast_to(60 / bpm, len(script)), strict=True):
        due += interval * random.normal(1, 0.01)
        times.append(due - BEATS[letter].early * interval)
        due = times[-1] if BEATS[letter].resets else due
    time = np.arange(frames(due + 0.6)) / FRAME_HZ
    leads = random.normal(0, 0.008, (2, len(time)))
    for letter, at in zip(script, times, strict=True):
        near, beat = slice(max(frames(at - 0.3), 0), frames(at + 0.5)), BEATS[letter]
        for lead, waves in zip(leads, beat.leads, strict=True):
            for height, centre, width in waves + P_WAVE * beat.conducted:
                lead[near] += height * np.exp(-0.5 * ((time[near] - at - centre) / width) ** 2)
    signals = (Signal(name, lead, FRAME_HZ) for name, lead in zip(("II", "V"), leads, strict=True))
    return Recording("scripted", tuple(signals)), np.array(times)
