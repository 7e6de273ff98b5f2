"""Waves that are drawn, as a patient simulator or a standard's test draws them. All are in µV."""

import numpy as np
from numpy.random import Generator

from ...golden.spec.formats import Floats
from ...golden.spec.timing import FRAME_HZ
from .strip import one_of, spread, wander

PLAIN_UV = 400  # a lower wave with no T wave after it may be a P wave, so no QRS is drawn so


def bump(time_s: Floats, at_s: float, deviation_s: float) -> Floats:
    return np.exp(-(((time_s - at_s) / deviation_s) ** 2) / 2)


def hump(random: Generator, time_s: Floats, at_s: float, lasts_s: float) -> Floats:
    """A bell or half a sine wave, one unit high."""
    if random.random() < 0.5:
        return bump(time_s, at_s, lasts_s / 4)
    return np.cos(np.pi * np.clip((time_s - at_s) / lasts_s, -0.5, 0.5))


def triangle(time_s: Floats, lasts_s: float) -> Floats:
    return np.maximum(1 - np.abs(2 * time_s / lasts_s), 0)


def polygon(random: Generator, time_s: Floats, lasts_s: float) -> Floats:
    heights = [0, random.uniform(-0.3, 0.35), 1, random.uniform(-0.8, 0.35), 0]
    return np.interp(time_s, np.array([-0.5, -0.33, 0, 0.3, 0.5]) * lasts_s, heights)


def spike(random: Generator, time_s: Floats) -> Floats:
    """An R wave that is one unit high, between a Q and an S."""
    q_wave = random.uniform(0, 0.2) * bump(time_s, -0.028, 0.008)
    return bump(time_s, 0, 0.011) - q_wave - spread(random, 0.12, 0.8) * bump(time_s, 0.03, 0.009)


def narrow_complex(random: Generator, time_s: Floats) -> Floats:
    """A conducted QRS at time zero, and its T wave."""
    style, size = random.random(), spread(random, 150, 5000) if random.random() < 0.6 else 1100
    if style < 0.3:
        qrs, size = triangle(time_s, random.uniform(0.04, 0.125)), max(size, PLAIN_UV)
    elif style < 0.45:
        qrs = polygon(random, time_s, random.uniform(0.04, 0.11))
    else:
        width = spread(random, 0.6, 1.4) if random.random() < 0.8 else spread(random, 1.4, 4)
        qrs = spike(random, time_s / width)
    t_wave = hump(random, time_s, random.uniform(0.2, 0.33), random.uniform(0.15, 0.24))
    absent = size >= PLAIN_UV and random.random() < (0.6 if style < 0.45 else 0.15)
    return size * (
        qrs + (not absent) * spread(random, 0.15, 0.6) * one_of(random, (1, 1, -1)) * t_wave
    )


def wide_complex(random: Generator, time_s: Floats) -> Floats:
    """A slurred QRS of 120 to 220 ms, and a T wave that points the other way. It is 1 high."""
    width, side = random.uniform(0.02, 0.045), one_of(random, (1, 1, -1))
    uv = bump(time_s, 0, width)
    uv += random.uniform(-0.8, 0.6) * bump(time_s, side * random.uniform(0.04, 0.08), width * 0.7)
    for _ in range(random.integers(3)):
        notch = bump(time_s, random.uniform(-0.06, 0.06), random.uniform(0.008, 0.02))
        uv += random.normal(0, 0.15) * notch
    t_wave = bump(time_s, random.uniform(0.18, 0.32), random.uniform(0.05, 0.08))
    return uv - random.uniform(0, 0.7) * t_wave


def fibrillation(random: Generator, length: int) -> Floats:
    """A few sine waves whose rates and heights wander. Its size is arbitrary."""
    hz, uv = spread(random, 3.5, 9), np.zeros(length)
    for share in (1, *random.uniform(0, 0.7, random.integers(3))):
        sway = random.uniform(0, 0.35) * wander(random, length, spread(random, 0.2, 1))
        phase = 2 * np.pi * hz / FRAME_HZ * np.cumsum(1 + sway)
        uv += share * np.sin(phase) * (1 + random.uniform(0, 0.6) * wander(random, length, 1))
        hz *= spread(random, 0.65, 1.4)
    return uv
