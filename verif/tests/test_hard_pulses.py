"""Pulses that are easy to miscount, with no ECG to help, through the Verilog."""

import numpy as np
import pytest
from scipy.signal import butter, sosfilt

from vitalvote.golden.spec.timing import FRAME_HZ, frames
from vitalvote.verif.recordings.recording import Recording, Signal
from vitalvote.verif.stimulus.pulse_waves import reflected, resized, uneven
from vitalvote.verif.stimulus.synthetic import beat_times
from vitalvote.verif.tests.helpers import right, vitals

SECONDS = 30
TIME_S = np.arange(frames(SECONDS)) / FRAME_HZ
TOPS = pytest.mark.parametrize("top", ["core", "monitor"])


def noise(seed=0):
    return np.random.default_rng(seed).normal(size=len(TIME_S))


def shown(*waves, top="monitor", fs=FRAME_HZ):
    signals = (Signal(name, x, fs) for name, x in zip(("PPG1", "PPG2"), waves, strict=False))
    return vitals(Recording("pulses", tuple(signals)), top=top).iloc[:-1]


def assert_counted(table, bpm, from_s=12):
    """Right by each detector from then on, and never wrong."""
    assert right(table[["hr", "hr_b"]].loc[from_s:], bpm).all(axis=None)
    assert right(table.hr_a.loc[from_s:].dropna(), bpm).all()
    assert right(table.hr.dropna(), bpm).all()


@TOPS
@pytest.mark.parametrize(
    ("bpm", "delay_s", "height"),
    [(40, 0.32, 0.55), (60, 0.32, 0.6), (75, 0.4, 0.3), (45, 0.7, 0.15), (110, 0.27, 0.35)],
)
def test_a_second_wave_is_not_counted_even_if_it_comes_first(top, bpm, delay_s, height):
    wave = reflected(SECONDS, beat_times(SECONDS, bpm), delay_s, height)
    assert_counted(shown(wave[frames(0.9) :], top=top), bpm)


@TOPS
@pytest.mark.parametrize("bpm", [120, 150, 180])
def test_an_alternating_pulse_is_not_halved(top, bpm):
    assert_counted(shown(uneven(SECONDS, beat_times(SECONDS, bpm), [1, 0.65]), top=top), bpm)


@TOPS
def test_bigeminy_is_not_halved(top):
    beats = np.sort(np.add.outer(np.arange(0.4, SECONDS, 1.6), [0, 0.55]), axis=None)
    assert_counted(shown(uneven(SECONDS, beats[:-1], [1, 0.65]), top=top), 75)


@TOPS
@pytest.mark.parametrize("bpm", [50, 75, 130])
def test_raw_light_at_25_hz(top, bpm):
    light = 100 - uneven(SECONDS, beat_times(SECONDS, bpm)) + 0.015 * noise()
    table = shown(light[frames(1.1) :: 10], top=top, fs=25)
    assert_counted(table, bpm, from_s=10)


@TOPS
def test_a_symmetric_wave_keeps_its_rate(top):
    wave = np.sin(2 * np.pi * 1.5 * TIME_S) * (1 + 0.1 * np.sin(1.4 * TIME_S)) + 0.01 * noise()
    assert_counted(shown(wave, top=top), 90, from_s=8)


@TOPS
@pytest.mark.parametrize("bpm", [55, 110])
@pytest.mark.parametrize("gain", [0.05, 0.11, 0.3, 15])
def test_a_change_of_size_gives_no_wrong_rate(top, bpm, gain):
    wave = resized(uneven(SECONDS, beat_times(SECONDS, bpm), dicrotic=0.45), 9, gain)
    assert_counted(shown(wave, top=top), bpm, from_s=27)


@TOPS
@pytest.mark.parametrize("hz", [16.7, 49.8, 51, 59.7, 99.7, 119.6])
def test_hum_and_flicker_have_no_rate(top, hz):
    wave = np.sin(2 * np.pi * hz * TIME_S) + 0.004 * noise()
    assert shown(wave[: frames(12)], top=top).hr.isna().all()


@pytest.mark.parametrize("hz", [1, 3, 10])
def test_noise_has_no_rate_from_the_start(hz):
    assert shown(sosfilt(butter(4, hz, fs=FRAME_HZ, output="sos"), noise(1))).hr.isna().all()


def test_a_false_pulse_between_two_true_ones_does_not_raise_the_rate():
    beats = beat_times(SECONDS, 60)
    jolts = sum(np.exp(-(((TIME_S - at - 0.7) / 0.04) ** 2)) for at in beats[12::5])
    assert_counted(shown(uneven(SECONDS, beats) + 1.2 * jolts), 60)


def test_a_rate_that_doubles_is_not_taken_for_false_pulses():
    beats = np.r_[beat_times(12, 70), 12 + beat_times(18, 160)]
    assert right(shown(uneven(SECONDS, beats)).hr.loc[20:], 160).all()


def test_a_smooth_pulse_is_clear_to_both_detectors():
    phase = 2 * np.pi * 1.25 * TIME_S
    table = shown(np.sin(phase) + 0.3 * np.sin(2 * phase))
    assert_counted(table, 75)
    assert table[["evidence_a", "evidence_b"]].loc[15:].fillna("").eq("").all(axis=None)


def test_two_ppgs_that_share_a_runners_stride_do_not_show_it():
    def wrist(seed):
        sway = sosfilt(butter(2, [0.7, 4], "bandpass", fs=FRAME_HZ, output="sos"), noise(seed))
        motion = 2 * np.sin(2 * np.pi * 2.7 * TIME_S) + 0.7 * sway / sway.std()
        return uneven(SECONDS, beat_times(SECONDS, 115)) + motion * (TIME_S > 10)

    table = shown(wrist(1), wrist(2))
    assert right(table.hr.loc[6:10], 115).all() and table.hr.loc[17:].isna().all()
    assert right(table.hr_b.loc[17:], 162).mean() > 0.8


def test_two_clean_ppgs_give_a_rate_in_atrial_fibrillation():
    intervals = np.random.default_rng(0).lognormal(np.log(0.7), 0.2, 60)
    beats = np.cumsum(intervals)[np.cumsum(intervals) < SECONDS]
    wave = uneven(SECONDS, beats, np.minimum(intervals / 0.7, 1.3))
    table = shown(wave + 0.003 * noise(1), 0.6 * wave + 0.003 * noise(2))
    assert right(table.hr.loc[12:], 60 / np.diff(beats).mean()).mean() > 0.9
