"""Synthetic patients who are well for 30 s, and then are not."""

import numpy as np

from vitalvote.golden.spec.timing import FRAME_HZ, frames
from vitalvote.verif.recordings.recording import Recording, Signal
from vitalvote.verif.stimulus.synthetic import WIDE_QRS, beat_times, ecg_mv, pulse

ONSET_S, SECONDS = 30, 46
TIME_S = np.arange(frames(SECONDS)) / FRAME_HZ
SINUS = beat_times(SECONDS, 75)
BEFORE = SINUS[SINUS < ONSET_S]


def after(*intervals, before=BEFORE):
    """Beats that follow the sinus ones, at these intervals over and over."""
    beats = before[-1] + np.cumsum(np.resize(intervals, 100))
    return beats[beats < SECONDS]


def ward(narrow, wide=(), pulses=None, waves=0, **numbers):
    """Lead II and a PPG. Unless `pulses` says otherwise, every complex has its pulse."""
    wide, noise = np.array(wide), np.random.default_rng(0).normal(size=(2, len(TIME_S)))
    lead = ecg_mv(SECONDS, narrow) + waves * (TIME_S > ONSET_S) + 0.008 * noise[0]
    lead += ecg_mv(SECONDS, wide, qrs=WIDE_QRS) if len(wide) else 0
    felt = np.sort(np.r_[narrow, wide]) if pulses is None else pulses
    pleth = pulse(SECONDS, felt) + 0.002 * noise[1]
    given = (Signal(name, np.full(SECONDS, float(value)), 1) for name, value in numbers.items())
    return Recording("ward", (Signal("II", lead, 250), Signal("PLETH", pleth, 250), *given))


FIBRILLATION = 0.5 * np.sin(2 * np.pi * 5 * TIME_S + 2 * np.sin(5 * TIME_S)) + 0.15 * np.sin(
    21 * TIME_S
)

# Each of the challenge's alarms, when it is true.
TRUE_ALARMS = {
    "asystole": lambda: ward(BEFORE),
    "vfib": lambda: ward(BEFORE, waves=FIBRILLATION),
    "vtach": lambda: ward(BEFORE, after(0.4)),
    "bradycardia": lambda: ward(np.r_[BEFORE, after(1.8)]),
    "tachycardia": lambda: ward(np.r_[BEFORE, after(0.36)]),
}
