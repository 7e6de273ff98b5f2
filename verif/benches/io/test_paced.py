"""A paced patient from pin to pin, with the pulses of AAMI EC13."""

from itertools import product

import numpy as np
import pytest

from vitalvote.golden.spec.settings import DEFAULT_SETTINGS
from vitalvote.golden.spec.timing import FRAME_HZ
from vitalvote.verif.benches.io.playing import BOTH, played, taken, through
from vitalvote.verif.benches.io.rig import STEP_HZ, STEP_NS, smooth
from vitalvote.verif.replay.engines import Inputs, run_top
from vitalvote.verif.stimulus.pacing import LARGEST_TAIL_MV
from vitalvote.verif.stimulus.synthetic import WIDE_QRS, ecg_mv, light

VERIFIES = ("SM-14",)
STEP_US = STEP_NS // 1000
# Height in mV, width in ms, and the time constant of a tail that returns the charge.
PULSES = list(product((2, -2, 10, -60, 700, -700), (0.1, 0.5, 2), (0, 4, 25, 100)))


def paced(seconds, times, pulses, ecg_uv=0):
    """The rig's inputs for one of `pulses` at each of `times`."""
    height, width, lead = np.zeros((3, round(seconds * STEP_HZ)))
    for time_s, (mv, ms, tail_ms) in zip(times, pulses, strict=False):
        first, left_us = round(time_s * STEP_HZ), np.arange(round(1000 * ms), 0, -STEP_US)
        end = first + len(left_us)
        height[first:end], width[first:end] = 1000 * mv, np.minimum(left_us, STEP_US)
        if tail_ms:
            depth = np.clip(mv * ms / tail_ms, -LARGEST_TAIL_MV, LARGEST_TAIL_MV)
            lead[end:] -= (
                1000 * depth * np.exp(-np.arange(len(lead) - end) * STEP_US / 1000 / tail_ms)
            )
    return {"pacer_uv": height, "pacer_us": width, "ecg_uv": lead + ecg_uv}


@pytest.mark.parametrize("board", BOTH)
def test_no_pulse_is_counted_as_a_beat(board):
    """Each kind once, in asystole. The frames that the board took are replayed to see its beats."""
    times = 2 + 0.4013 * np.arange(len(PULSES))
    seconds = int(times[-1]) + 2
    seen, table = played(board, seconds, **paced(seconds + 1, times, PULSES, 50_000))
    marked = seen["taken_pacer_pulse"][seen["taken_strobes_frame"] != 0]
    large = times[[abs(mv * ms) >= 1 for mv, ms, _ in PULSES]]
    assert all(marked[round(at * FRAME_HZ) - 2 :][:4].any() for at in large)
    assert not table.a_valid.any()
    samples = {"ecg": taken(seen, "ecg"), "ppg": taken(seen, "infrared")}
    beats = run_top("core", Inputs(samples, DEFAULT_SETTINGS, pacer_pulse=marked), "rtl").events
    assert not len(beats["beat_a"]["frame"])


@pytest.mark.parametrize("board", BOTH)
@pytest.mark.parametrize("pulse", [(2, 0.1, 0), (-2, 2, 4), (60, 0.5, 100), (-700, 2, 25)])
def test_losing_capture_sounds_a_high_alarm_within_10_s(board, pulse):
    lost_s, times = 12, np.arange(0.5, 22.5, 60 / 70)
    beats = times[times < lost_s] + 0.08
    complexes = smooth(1000 * ecg_mv(23, beats, qrs=WIDE_QRS, t_wave_mv=0))
    infrared = through(np.r_[light(13, beats, 2), np.full(10 * FRAME_HZ, light(13, beats, 2)[-1])])
    seen, table = played(board, 22, infrared=infrared, **paced(23, times, [pulse] * 99, complexes))
    assert table.a_valid.loc[8:12].all() and (table.a_bpm.loc[8:12] - 70).abs().max() < 3
    red = np.flatnonzero(seen["lamp_red"]) / STEP_HZ
    assert lost_s < red[0] <= lost_s + 10 and red[-1] > 21.5
    assert seen["buzzing"][round(red[0] * STEP_HZ) :].any() and not table.a_valid.loc[19:].any()


@pytest.mark.parametrize("mv", [5, -5])
def test_the_tallest_and_steepest_qrs_is_no_pacer_pulse(mv):
    """A neonate's, 40 ms wide, with 1 mV of mains."""
    time_s = np.arange(4 * STEP_HZ) / STEP_HZ
    lead = mv * np.clip(1 - np.abs(time_s % 0.4003 - 0.2) / 0.02, 0, 1) + np.sin(377 * time_s) / 2
    seen, _ = played("icebreaker", 3, ecg_uv=1000 * lead)
    assert (
        np.ptp(taken(seen, "ecg").value[FRAME_HZ:]) > 4000 and not seen["taken_pacer_pulse"].any()
    )
