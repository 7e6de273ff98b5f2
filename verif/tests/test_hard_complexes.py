"""Complexes that are easily counted twice or not at all, through both tops in the Verilog."""

from itertools import product

import numpy as np
import pytest

from vitalvote.golden.spec.timing import FRAME_HZ, frames
from vitalvote.verif.recordings.recording import Recording, Signal
from vitalvote.verif.replay.results import replay
from vitalvote.verif.replay.wiring import wire
from vitalvote.verif.stimulus.synthetic import NARROW_QRS, WIDE_QRS, beat_times, ecg_mv
from vitalvote.verif.tests.helpers import right

SECONDS = 36
NOISE = 0.005 * np.random.default_rng(0).normal(size=frames(SECONDS))


def replayed(lead, top="monitor"):
    return replay(wire(Recording("x", (Signal("II", lead + NOISE, FRAME_HZ),)), top=top))


def assert_reads(lead, bpm):
    """Never a wrong rate, the right one from 12 s on, and in `monitor` no alarm."""
    for top in ("core", "monitor"):
        results = replayed(lead, top)
        hr = results.vitals.hr
        assert right(hr[12:], bpm).all() and right(hr.dropna(), bpm).all(), top
    assert results.alarms[results.alarms.verdict == "kept"].empty


def scaled(waves, height, width=1):
    return tuple((mv * height, at * width, sd * width) for mv, at, sd in waves)


@pytest.mark.parametrize("bpm", [55, 70, 95])
@pytest.mark.parametrize("t_wave_mv", [0.8, 1.1, 1.4, -1.1])
def test_a_t_wave_taller_than_the_r_wave(bpm, t_wave_mv):
    beats = beat_times(SECONDS, bpm)
    assert_reads(ecg_mv(SECONDS, beats, t_wave_mv=t_wave_mv, qrs=scaled(NARROW_QRS, 0.5)), bpm)


@pytest.mark.parametrize("bpm", [55, 90])
@pytest.mark.parametrize("share", [0.3, 0.45])
def test_every_other_complex_is_small(bpm, share):
    beats = beat_times(SECONDS, bpm)
    tall, small = (ecg_mv(SECONDS, beats[first::2], t_wave_mv=0.15) for first in (0, 1))
    vitals = replayed(tall + share * small).vitals[12:]
    assert right(vitals[["hr", "hr_a", "hr_b"]], bpm).all(axis=None)


@pytest.mark.parametrize(("mv", "width"), [(0.15, 1), (0.2, 2.5), (0.25, 3), (0.35, 4)])
def test_low_complexes_narrow_and_wide(mv, width):
    qrs, beats = scaled(NARROW_QRS, mv / 1.1, width), beat_times(SECONDS, 70)
    p_and_t = 0.2 * ecg_mv(SECONDS, beats, qrs=())
    alone = ecg_mv(SECONDS, beats, qrs=qrs) - ecg_mv(SECONDS, beats, qrs=())
    assert_reads(alone + p_and_t, 70)


@pytest.mark.parametrize("bpm", [60, 100])
@pytest.mark.parametrize("av_s", [0.2, 0.22])
def test_an_atrial_spike_that_a_recorder_has_smeared(bpm, av_s):
    spike, beats = ((1.2, -av_s, 0.008), (-0.5, 0.025 - av_s, 0.014)), beat_times(SECONDS, bpm, 0)
    assert_reads(ecg_mv(SECONDS, beats, t_wave_mv=0.1, qrs=(*spike, *NARROW_QRS)), bpm)


@pytest.mark.parametrize(
    ("bpm", "shapes"),
    [
        *product([170, 240, 290], [(NARROW_QRS,), (WIDE_QRS,)]),
        *product([170, 240], [(NARROW_QRS, WIDE_QRS)]),
    ],
)
def test_a_tachycardia_after_tall_t_waves_is_not_halved(bpm, shapes):
    slow = beat_times(15, 70)
    fast = np.arange(slow[-1] + 0.5, SECONDS, 60 / bpm)
    lead = ecg_mv(SECONDS, slow, t_wave_mv=1.6)
    for first, qrs in enumerate(shapes):
        lead += ecg_mv(SECONDS, fast[first :: len(shapes)], t_wave_mv=0, qrs=qrs[:2])
    assert right(replayed(lead).vitals[["hr_a", "hr_b"]][24:], bpm).all(axis=None)


def test_a_ventricular_beat_on_a_t_wave_now_and_then_is_counted():
    beats = beat_times(SECONDS, 70)
    early = beats[8:-3:5] + 0.33
    found = replayed(ecg_mv(SECONDS, beats) + ecg_mv(SECONDS, early, qrs=WIDE_QRS)).beats
    times = found.time_s[found.channel == "a"].to_numpy()
    assert (np.abs(np.subtract.outer(early, times)).min(axis=1) < 0.1).all()
