"""Light from pin to pin: fingers of every thickness, the sun, and probes that fail."""

import numpy as np
import pytest

from vitalvote.golden.spec.alarm_codes import Alarm
from vitalvote.golden.spec.settings import DEFAULT_SETTINGS
from vitalvote.golden.spec.timing import FRAME_HZ
from vitalvote.verif.benches.io.playing import BOTH, played, taken, through
from vitalvote.verif.benches.io.rig import FINGER, STEP_HZ, during, smooth
from vitalvote.verif.replay.engines import Inputs, run_top
from vitalvote.verif.stimulus.synthetic import beat_times, ecg_mv, light

VERIFIES = ("SM-14",)
BPM, SPO2 = 75, 85  # the ULX3S's curve gives this for a ratio of a half
BREATH_HZ = 0.3
SUN_NA = 20_000  # forty times what an ordinary finger lets through at 10 mA
CABLES_SHORT, PHOTODIODE_OPEN = 1 << 0, 1 << 5  # flags of the chip's diagnostics


def bedside(seconds, thinness=1, perfusion=2, until_s=np.inf):
    """A patient who breathes. Red is absorbed three times as much. The pulse may stop."""
    beats = beat_times(seconds + 1, BPM)
    lights = (light(seconds + 1, beats, perfusion * share) for share in (0.5, 1))
    red, infrared = (np.where(np.arange(len(x)) < until_s * FRAME_HZ, x, 2**20) for x in lights)
    return {
        "ecg_uv": smooth(1000 * ecg_mv(seconds + 1, beats)),
        "resp": 2000 * np.sin(2 * np.pi * BREATH_HZ * np.arange((seconds + 1) * STEP_HZ) / STEP_HZ),
        "red": through(red) * thinness / 3,
        "infrared": through(infrared) * thinness,
    }


def errors(table):
    return (table.oximetry_spo2 - SPO2).abs()[table.oximetry_spo2_valid != 0]


@pytest.mark.long
@pytest.mark.parametrize(
    ("thinness", "ambient_na", "perfusion", "shown"),
    [
        *((thinness, 50, 2, True) for thinness in (0.1, 1, 10)),
        (0.1, 50, 0.4, True),
        (10, SUN_NA, 2, True),
        (10, SUN_NA, 0.4, True),
        (1, SUN_NA, 0.4, False),
        (1, 3 * SUN_NA, 2, False),
    ],
)
def test_spo2_is_right_or_not_shown(thinness, ambient_na, perfusion, shown):
    _, table = played("ulx3s", 14, ambient_na=ambient_na, **bedside(14, thinness, perfusion))
    assert table.oximetry_spo2_valid[14.0] == shown and (errors(table) <= 2).all()


@pytest.mark.long
def test_spo2_and_the_rate_hold_while_the_light_grows_a_hundredfold_and_the_sun_comes_out():
    time_s = np.arange(41 * STEP_HZ) / STEP_HZ
    thinness = np.select([time_s < 18.1, time_s < 24.3], [0.1, 1], 10)
    sun = np.interp(time_s, (8, 11, 14, 28, 36), (0, 400, 0, 0, SUN_NA))
    seen, table = played("ulx3s", 40, ambient_na=sun, **bedside(40, thinness))
    assert np.count_nonzero(np.diff(taken(seen, "infrared").valid[8 * FRAME_HZ :])) >= 2 * 5
    assert table.oximetry_spo2_valid.loc[10:].all()
    assert (errors(table) <= 2).all() and (table.vote_bpm.loc[8:] - BPM).abs().max() < 5


def test_steps_of_gain_make_no_pulses():
    """The heart is still, and the sun comes and goes. The board's frames are replayed for beats."""
    time_s = np.arange(17 * STEP_HZ) / STEP_HZ
    sun = 20 * 1000 ** np.interp(time_s, (3, 6, 9, 12, 15), (0, 1, 0, 1, 0))
    seen, table = played("icebreaker", 16, ambient_na=sun)
    samples = {"ecg": taken(seen, "ecg"), "ppg": taken(seen, "infrared")}
    assert np.count_nonzero(np.diff(samples["ppg"].valid[3 * FRAME_HZ :])) >= 2 * 8
    beats = run_top("core", Inputs(samples, DEFAULT_SETTINGS), "rtl").events["beat_b"]
    assert not (beats["frame"] > 3 * FRAME_HZ).any() and not table.probe_off.any()


@pytest.mark.parametrize("thinness", [0.1, 10])
def test_a_thick_or_a_thin_finger_gives_the_pulse_rate(thinness):
    seen, table = played("icebreaker", 8, **bedside(8, thinness))
    assert table.b_valid[8.0] and abs(table.b_bpm[8.0] - BPM) < 3
    assert (np.abs(taken(seen, "infrared").value[3 * FRAME_HZ :] / 2**21 - 0.45) < 0.3).all()


def test_clipped_light_is_never_taken_as_good():
    """The sun and the LED together clip at the lowest gain, though their difference is small."""
    seen, table = played("icebreaker", 3, ambient_na=49_500, **bedside(3))
    assert not taken(seen, "infrared").valid.any() and table.probe_off[3.0]


@pytest.mark.parametrize("board", BOTH)
@pytest.mark.parametrize("fault", ["pulled off", PHOTODIODE_OPEN, CABLES_SHORT])
def test_a_probe_that_fails_is_a_technical_alarm_and_no_arrest(board, fault):
    """With its cables shorted the light looks sound, but for having no pulse."""
    broken, signals = during(26, 12, 26), bedside(25, until_s=12)
    if fault == "pulled off":
        signals |= {x: np.where(broken, 200 * FINGER, signals[x]) for x in ("red", "infrared")}
    else:
        signals["probe_fault"] = fault * broken
    seen, table = played(board, 25, **signals)
    assert table.probe_off.loc[18:].all() and not table.probe_off.loc[3:12].any()
    assert table.vote_valid.loc[10:].all() and table.vote_fault.loc[18:].all()
    assert not seen["lamp_red"].any()
    if board == "ulx3s":
        assert int(table.alarms_kept[25.0]) >> Alarm.PULSE_LOST & 1 and table.panel_technical[25.0]
    else:
        assert seen["lamp_cyan"][-1]
