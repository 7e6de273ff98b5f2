"""Signals that break other detectors, through all four of ours in the Verilog."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.signal import resample_poly

from vitalvote.golden.spec.timing import frames
from vitalvote.verif.recordings.recording import Recording, Signal
from vitalvote.verif.replay.results import replay
from vitalvote.verif.replay.wiring import wire
from vitalvote.verif.scoring.matching import match_beats
from vitalvote.verif.stimulus.faults import Fault, inject
from vitalvote.verif.stimulus.synthetic import WIDE_QRS, beat_times, ecg_mv, patient, pulse
from vitalvote.verif.tests.helpers import right, steady, vitals

SECONDS = 45
BEATS = beat_times(SECONDS, 72)
CLEAN = patient(SECONDS, BEATS)
ECG, PPG = ("a", "ecg2"), ("b", "ppg2")


def detect(recording, faults=()):
    """Beat times by detector, with each signal fed to both of its algorithms."""
    wiring = wire(recording)
    traces = {port: inject(trace, faults) for port, trace in wiring.traces.items()}
    traces |= {"ecg2": traces["ecg1"], "ppg2": traces["ppg1"]}
    beats = replay(replace(wiring, traces=traces)).beats
    return {name: beats.time_s[beats.channel == name].to_numpy() for name in ECG + PPG}


def assert_found(found, after_s, beats=BEATS, detectors=ECG + PPG):
    """Every beat from then on, once. A pulse comes at a steady lag, which depends on its shape."""
    true = beats[(beats > after_s) & (beats < SECONDS - 2)]
    for name in detectors:
        times = found[name]
        assert len(times), name
        if name in PPG:
            times = times - np.median(times - beats[np.searchsorted(beats, times - 0.2) - 1])
        times = times[(times > true[0] - 0.1) & (times < true[-1] + 0.1)]
        assert len(times) == len(true) == len(match_beats(true, times, 0.1).found), name


def changed(change):
    return Recording("x", tuple(replace(s, values=change(s.values.copy())) for s in CLEAN.signals))


def both(kind, start, end=None, **options):
    return [Fault(name, kind, start, end, **options) for name in ("II", "PLETH")]


def with_signals(ecg=None, ppg=None):
    values = (ecg, ppg)
    signals = (
        s if v is None else replace(s, values=v) for s, v in zip(CLEAN.signals, values, strict=True)
    )
    return Recording("x", tuple(signals))


def test_clean_signals_are_followed_from_the_third_second():
    assert_found(detect(CLEAN), 3)


def test_inverted_signals():
    assert_found(detect(changed(np.negative)), 10)


@pytest.mark.parametrize("level", [0, 250, -3.3])
def test_a_constant_has_no_beats(level):
    assert not any(map(len, detect(changed(lambda x: 0 * x + level)).values()))


def test_a_long_flat_start():
    found = detect(changed(lambda x: np.r_[np.full(frames(25), x[frames(25)]), x[frames(25) :]]))
    assert min(map(min, found.values())) > 24.8
    assert_found(found, 28)


@pytest.mark.parametrize("kind", ["motion", "lead_off"])
def test_a_noisy_start(kind):
    assert_found(detect(CLEAN, both(kind, 0, 12, amount=5)), 22)


def test_one_missing_sample_loses_no_beat():
    faults = both("missing", BEATS[20], BEATS[20] + 0.004)
    assert_found(detect(CLEAN, faults + both("missing", BEATS[25] + 0.34, BEATS[25] + 0.344)), 3)


@pytest.mark.parametrize("at_s", [0.2, 15])
@pytest.mark.parametrize("width", [1, 10, 200])
def test_a_huge_spike(at_s, width):
    def spiked(x):
        x[frames(at_s) :][:width] += 200
        return x

    assert_found(detect(changed(spiked)), at_s + 10)


@pytest.mark.parametrize("gain", [0.2, 5, 20])
def test_a_sudden_change_of_amplitude(gain):
    assert_found(detect(CLEAN, both("gain", 15, amount=gain)), 25)


@pytest.mark.parametrize("hz", [49.8, 50, 60, 60.2])
def test_heavy_mains(hz):
    assert_found(detect(CLEAN, both("mains", 0, amount=4, hz=hz)), 5)


@pytest.mark.parametrize("fs", [100, 128, 360, 1000, 2000])
def test_sampling_rates(fs):
    signals = (
        Signal(s.name, resample_poly(s.values, fs, 250, padtype="edge"), fs) for s in CLEAN.signals
    )
    assert_found(detect(Recording("x", tuple(signals))), 3)


def test_wide_complexes():
    assert_found(detect(with_signals(ecg_mv(SECONDS, BEATS, qrs=WIDE_QRS))), 5, detectors=ECG)


def test_low_complexes():
    assert_found(detect(with_signals(0.17 * ecg_mv(SECONDS, BEATS))), 5, detectors=ECG)


@pytest.mark.parametrize("spikes_s", [(-0.06,), (-0.26, -0.06)])
def test_paced_complexes_count_once_and_lone_spikes_not_at_all(spikes_s):
    ecg = ecg_mv(SECONDS, BEATS[BEATS < SECONDS - 1.5], qrs=WIDE_QRS)
    spikes = np.zeros(len(ecg))
    spikes[[frames(beat + lead) for beat in BEATS for lead in spikes_s]] = 5
    assert_found(detect(with_signals(ecg + spikes)), 5, detectors=ECG)
    assert not any(
        len(times) for name, times in detect(with_signals(spikes)).items() if name in ECG
    )


def test_pulses_that_weaken_to_a_twenty_fifth():
    assert_found(detect(CLEAN, both("gain", 15, amount=0.04)), 25, detectors=PPG)


@pytest.mark.parametrize("bpm", [30, 45, 100])
def test_a_large_dicrotic_wave(bpm):
    beats = beat_times(SECONDS, bpm)
    found = detect(with_signals(ppg=pulse(SECONDS, beats, dicrotic=0.45)))
    assert_found(found, 10, beats, PPG)


@pytest.mark.parametrize("bpm", [150, 200, 240])
@pytest.mark.parametrize("alternans", [1, 0.7])
def test_fast_beats_are_not_read_at_half_their_rate(bpm, alternans):
    beats = beat_times(SECONDS, lambda t: 72 if t < 15 else bpm)
    heights = np.interp(
        np.arange(frames(SECONDS)) / 250, beats, np.resize([1, alternans], len(beats))
    )
    ppg = pulse(SECONDS, beats) * np.roll(heights, frames(0.3))
    found = detect(with_signals(ecg_mv(SECONDS, beats) * heights, ppg))
    for name, times in found.items():
        counted, true = (np.count_nonzero((t > 25) & (t < 43)) for t in (times, beats))
        assert abs(counted - true) <= 1, name


@pytest.mark.parametrize("top", ["core", "monitor"])
@pytest.mark.parametrize("from_s", [0, 20])
def test_noise_far_past_any_ecg_is_a_technical_fault(top, from_s):
    """As before the electrodes are on, or under diathermy. It is blanked, like a pacer pulse."""
    lead, noisy = steady(60).signals[0], slice(250 * from_s, 250 * 40)
    lead.values[noisy] += np.random.default_rng(0).normal(0, 30, 250 * (40 - from_s))
    table = vitals(Recording("r", (lead,)), top=top)
    assert table.evidence_a.loc[from_s + 2 : 39].str.contains("railed").all()
    assert "standstill" not in set(table.heart) and table.alarm.loc[from_s + 10 : 39].all()
    assert right(table.hr.loc[52:], 75).all()
