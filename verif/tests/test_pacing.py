"""Pacer pulses are not beats, nor to the network are P waves, and every QRS still is one."""

from functools import partial
from itertools import product

import numpy as np
import pytest
from scipy.signal import resample_poly

from vitalvote.golden.beats.intake import Samples, at_rail, intake
from vitalvote.golden.beats.lead_reader import read_lead
from vitalvote.golden.beats.pacer_filter import pacer_filter
from vitalvote.golden.beats.pacer_watch import pacer_watch
from vitalvote.golden.beats.qrs_detector import qrs_detector
from vitalvote.golden.spec.beats import ECG, QRS_DELAY
from vitalvote.golden.spec.network import BEAT_DELAY, Output, own_weights
from vitalvote.golden.spec.timing import FRAME_HZ, frames
from vitalvote.verif.recordings.readers import read_recording
from vitalvote.verif.recordings.recording import Recording, Signal
from vitalvote.verif.replay.results import replay
from vitalvote.verif.replay.wiring import wire
from vitalvote.verif.stimulus.pacing import Pacer
from vitalvote.verif.stimulus.synthetic import WIDE_QRS, beat_times, ecg_mv

VERIFIES = ("RQ-03",)
NETWORK, CLASSICAL = (
    (partial(read_lead, weights=own_weights()), BEAT_DELAY),
    (qrs_detector, QRS_DELAY),
)
ARREST_S, SECONDS = 50, 110
TIME = np.arange(frames(SECONDS)) / FRAME_HZ
BEATS = beat_times(SECONDS - 1, 73)
BEFORE, AFTER = BEATS[BEATS < ARREST_S], BEATS[BEATS >= ARREST_S]


def samples(mv):
    noise = np.random.default_rng(0).normal(0, 6, len(mv))
    return Samples(np.round(1000 * mv + noise), np.ones(len(mv), bool))


def detect(mv, detectors=(NETWORK, CLASSICAL)):
    """Each detector's beat times."""
    given = samples(mv)
    for detector, delay in detectors:
        beats = detector(given).beats
        at = np.flatnonzero(beats.found)
        yield (at - beats.late[at] - delay) / FRAME_HZ


def assert_beats(mv, true, after_s=3, extra=0, detectors=(NETWORK, CLASSICAL)):
    true = true[true > after_s]
    for found in detect(mv, detectors):
        times = found[found > (true[0] - 0.15 if len(true) else after_s)]
        assert len(true) <= len(times) <= len(true) + extra
        np.testing.assert_allclose(times[: len(true)], true, atol=0.15)


def assert_p_waves_are_passed_over(mv, true):
    """The network may count the first two, and so delay the alarm a little."""
    (found,) = detect(mv, [NETWORK])
    apart = np.abs(np.subtract.outer(found, true))
    false = found[apart.min(axis=1) > 0.15]
    assert (apart.min(axis=0)[3:] < 0.15).all() and len(false) <= 2 and (false < ARREST_S + 4).all()


def waves(times, ms, mv):
    """A wave through these corners at each time."""
    return sum(np.interp(TIME - time, np.divide(ms, 1000), mv) for time in times)


def p_waves(times, mv, ms):
    phase = np.linspace(0, 1, 21)
    return waves(times, ms * phase, mv * np.sin(np.pi * phase))


@pytest.mark.parametrize("hz", [40, 70, 150])
@pytest.mark.parametrize("tail_ms", [0, 15, 100])
def test_pulses_alone_are_not_beats(hz, tail_ms):
    sizes = ((2, 0.1), (2, 2), (-5, 2), (20, 1), (-60, 2), (700, 0.1), (-700, 2))
    for (mv, ms), leads in product(sizes, ([0], [0.15, 0])):
        times = np.subtract.outer(BEATS[:20], leads).ravel()
        assert_beats(Pacer(mv, ms, hz, tail_ms=tail_ms).frames(18, times), BEATS[:0], after_s=0)


def test_pulses_that_ring_from_resampling_are_not_beats():
    """As in records that a monitor stored at 125 Hz."""
    stored = np.zeros(125 * 30)
    stored[100::103] = 1.5
    assert_beats(resample_poly(stored, 2, 1), BEATS[:0], after_s=0)


@pytest.mark.parametrize("mv", [3, -10])
def test_of_smeared_pulses_only_the_first_after_a_broad_qrs_is_a_beat(mv):
    pulses = Pacer(mv, 2, 40, poles=4).frames(SECONDS, AFTER)
    assert_beats(
        ecg_mv(SECONDS, BEFORE, qrs=WIDE_QRS) + pulses, BEFORE, extra=1, detectors=[NETWORK]
    )


@pytest.mark.parametrize(
    "pacer", [Pacer(5, 2, 40), Pacer(-50, 0.5, 100, tail_ms=30), Pacer(700, 1)]
)
def test_a_paced_qrs_is_one_beat(pacer):
    times = np.subtract.outer(BEATS, [0.22, 0.07]).ravel()
    mv = ecg_mv(SECONDS, BEATS, qrs=WIDE_QRS) + pacer.frames(SECONDS, times)
    assert_beats(mv, BEATS)


@pytest.mark.parametrize("mv", [0.5, 5])
@pytest.mark.parametrize("corners", [(0, 0.3, 1, 0.3, 0), (0, -0.15, 1, -0.4, 0)])
def test_a_qrs_of_40_ms_is_always_a_beat(mv, corners):
    beats = beat_times(SECONDS, 157)
    wave = mv * waves(beats, (-20, -14, 0, 12, 20), corners)
    assert_beats(wave, beats[beats < SECONDS - 0.6], extra=1)  # the last may be reported in time


@pytest.mark.parametrize(("mv", "ms", "bpm"), [(0.15, 100, 60), (0.25, 100, 75), (0.25, 70, 120)])
@pytest.mark.parametrize("qrs_mv", [0.8, 2])
def test_p_waves_alone_are_not_beats(mv, ms, bpm, qrs_mv):
    atrial = p_waves(np.arange(BEFORE[-1] + 0.7, SECONDS, 60 / bpm), mv, ms)
    assert_p_waves_are_passed_over(qrs_mv * ecg_mv(SECONDS, BEFORE) + atrial, BEFORE)


def test_p_waves_between_escape_beats_are_not_beats():
    escapes = np.arange(ARREST_S + 2, SECONDS - 1, 2.4)
    ventricular = ecg_mv(SECONDS, BEFORE) + ecg_mv(SECONDS, escapes, qrs=WIDE_QRS)
    atrial = p_waves(np.r_[escapes + 0.8, escapes + 1.6], 0.25, 80)
    assert_p_waves_are_passed_over(ventricular + atrial, np.r_[BEFORE, escapes])


@pytest.mark.parametrize("share", [0.5, 0.25])
def test_a_qrs_that_shrinks_is_found_again(share):
    mv = 1.5 * (ecg_mv(SECONDS, BEFORE) + share * ecg_mv(SECONDS, AFTER))
    assert_beats(mv, BEATS, after_s=ARREST_S + 5)


@pytest.mark.parametrize(("hz", "mv"), [(3, 1.2), (5, 0.6), (5, 0.4)])
@pytest.mark.parametrize("qrs_mv", [0, 1])
def test_small_waves_that_never_rest_are_a_lethal_rhythm(hz, mv, qrs_mv):
    flutter = (TIME > ARREST_S) * mv / 2 * np.sin(2 * np.pi * hz * TIME)
    lead = read_lead(samples(qrs_mv * ecg_mv(SECONDS, BEFORE) + flutter), own_weights())
    assert lead.says(Output.VT)[frames(ARREST_S + 4) :].mean() > 0.95


@pytest.mark.parametrize("top", ["core", "monitor"])
def test_the_verilog_counts_nothing_once_capture_is_lost(top):
    """Sharp pulses, then smeared ones, then P waves."""
    sharp = Pacer(8, 2, 100, tail_ms=40).frames(SECONDS, BEATS[BEATS < 65] - 0.07)
    smeared = Pacer(4, 2, 40, poles=4).frames(SECONDS, BEATS[(BEATS > 65) & (BEATS < 85)])
    mv = ecg_mv(SECONDS, BEFORE, qrs=WIDE_QRS) + sharp + smeared + p_waves(AFTER[-25:], 0.25, 90)
    names = ("II", "V") if top == "monitor" else ("II", "PLETH")
    signals = (Signal(name, mv * (name != "PLETH"), FRAME_HZ) for name in names)
    results = replay(wire(Recording("x", tuple(signals)), top=top))
    times = results.beats.time_s[results.beats.channel == "a"]
    assert len(BEFORE) <= len(times) <= len(BEFORE) + 1 and (times > 66.5).sum() == 0
    assert results.vitals.hr[ARREST_S + 5 :].isna().all()  # whatever the second opinion counts
    if top == "monitor":
        assert results.vitals.paced[15:65].all() and not results.vitals.paced[100:].any()


@pytest.mark.parametrize("record", ["mitdb/203", "mitdb/108", "nstdb/118e00", "bidmc/bidmc17"])
def test_an_unpaced_patient_is_not_called_paced(data, record):
    given = wire(read_recording(data / record)).samples()
    for lead in ("ecg1", "ecg2"):
        _, seen = pacer_filter(intake(given[lead], ECG)[0], at_rail(given[lead], ECG))
        assert not pacer_watch(seen.tall).any()
