"""A heart as simulators draw it: bells for its waves, and no change from one beat to the next."""

import numpy as np
from numpy.random import Generator

from ...golden.spec.timing import FRAME_HZ
from ..stimulus.synthetic import NARROW_QRS, WIDE_QRS, Wave, ecg_mv
from .corpus import Corpus
from .patient import Patient
from .strip import Kind, Known, Strip, one_of, spread

WIDEST_CONDUCTED = 2  # times the narrow QRS; a wider one with no P wave could be ventricular


def _varied(
    random: Generator, waves: tuple[Wave, ...], height: float, width: float
) -> tuple[Wave, ...]:
    return tuple(
        (mv * height * spread(random, 0.8, 1.25), at * width, sd * width) for mv, at, sd in waves
    )


def _course(random: Generator, seconds: float) -> tuple[list[float], list[bool]]:
    """The time of each beat, and whether it is ventricular. Sinus rhythm comes between the rest."""
    own, times, wide = 60 / spread(random, 45, 115), [random.uniform(0.1, 0.8)], [False]

    def add(count: int, interval: float, ventricular: bool = False) -> None:
        times.extend(times[-1] + interval * np.arange(1, count + 1))
        wide.extend([ventricular] * count)

    while times[-1] < seconds:
        add(int(spread(random, 3, 30)), own)
        style = random.random()
        if style < 0.3:
            add(int(spread(random, 8, 60)), 60 / spread(random, 120, 220))
        elif style < 0.45:
            add(int(spread(random, 5, 50)), 60 / spread(random, 105, 240), True)
        elif style < 0.55:
            add(int(spread(random, 4, 40)), 60 / spread(random, 40, 88), True)
        else:
            add(1, own * random.uniform(0.55, 0.8), True)
            add(int(random.integers(3)), random.uniform(0.45, 0.8), True)
            add(1, own * random.uniform(1, 1.7))
    return times, wide


def simulated(random: Generator, _: Corpus, __: Patient, length: int) -> Strip:
    seconds = length / FRAME_HZ
    times, wide = map(np.array, _course(random, seconds))
    times, wide = times[times < seconds - 0.1], wide[times < seconds - 0.1]
    width = one_of(random, (1, 1, spread(random, 0.7, 1.3), spread(random, 1, 4.4)))
    height, others = spread(random, 0.45, 2.2), spread(random, 0.7, 1.4)
    if width > WIDEST_CONDUCTED:  # and low, in sinus rhythm alone
        times = np.arange(times[0], seconds - 0.1, 60 / spread(random, 45, 100))
        wide, height, others = np.zeros(len(times), bool), spread(random, 0.07 * width, 0.5), 0.2
    qrs = _varied(random, NARROW_QRS, height, width)
    mv = ecg_mv(seconds, times[~wide], qrs=qrs, t_wave_mv=0.3 * others, p_wave_mv=0.12 * others)
    if wide.any():
        qrs = _varied(random, WIDE_QRS, height * spread(random, 0.6, 1.4), spread(random, 0.9, 1.2))
        mv += ecg_mv(seconds, times[wide], qrs=qrs, p_wave_mv=one_of(random, (0, 0.12)))
    kinds = np.where(wide, Kind.VENTRICULAR, Kind.NORMAL)
    beats = np.round(times * FRAME_HZ).astype(np.int64)
    return Strip(1000 * mv, np.full(length, Known.PLAIN, np.uint8), beats, kinds)
