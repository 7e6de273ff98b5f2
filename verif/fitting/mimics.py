"""Rhythms that pass for atrial fibrillation, laid over real intervals that are not."""

import numpy as np
from numpy.random import Generator

from ...golden.spec.formats import Floats

SPELL = 128  # beats with one strength and one rate


def _spells(random: Generator, beats: int, low: float, high: float) -> Floats:
    return np.repeat(random.uniform(low, high, beats // SPELL + 1), SPELL)[:beats]


def sinus_arrhythmia(interval: Floats, random: Generator) -> Floats:
    """A swing of 3 to 20%, over uneven breaths of 4 to 16 beats."""
    ranges = ((0.7, 1.3), (0.03, 0.2), (4, 16))
    pace, swing, breath = (_spells(random, len(interval), *ends) for ends in ranges)
    phase = np.cumsum(2 * np.pi / breath * random.uniform(0.7, 1.3, len(interval)))
    return interval * pace * (1 + swing * np.sin(phase))


def atrial_ectopics(interval: Floats, random: Generator) -> Floats:
    """A tenth to a half of the beats come early, and a longer interval follows them."""
    ranges = ((0.8, 1.2), (0.1, 0.5), (0.55, 0.8), (0, 0.06), (0, 0.3))
    pace, share, coupling, spread, pause = (_spells(random, len(interval), *x) for x in ranges)
    early = random.random(len(interval)) < share
    coupling += spread * random.normal(size=len(interval))
    return interval * pace * np.where(early, coupling, 1 + pause * np.roll(early, 1))
