"""The boards from pin to pin: signals go in through the chips' models, and come out of the UART."""

import numpy as np
import pandas as pd
import pytest

from vitalvote.golden.beats.intake import Samples
from vitalvote.golden.spec.alarm_codes import Alarm
from vitalvote.golden.spec.telemetry import FRONT_END_FLAGS
from vitalvote.golden.spec.timing import FRAME_HZ, TICK_HZ
from vitalvote.hdl.systems import BOARDS
from vitalvote.scripts.run import run
from vitalvote.scripts.watch import watch
from vitalvote.verif.benches.io.playing import (
    BOTH,
    SETTINGS,
    played,
    signals_of,
    taken,
    through,
)
from vitalvote.verif.benches.io.rig import (
    CLOCK_HZ,
    FINGER,
    STEP_HZ,
    FastRig,
    during,
    plain_rig,
    play,
    smooth,
    uart_bytes,
)
from vitalvote.verif.conversion.convert import simulated
from vitalvote.verif.recordings.readers import read_recording
from vitalvote.verif.replay.wiring import wire
from vitalvote.verif.stimulus.synthetic import beat_times, light, patient


def same_rates_as_run(record, board, seconds, out):
    voted = run(record, out, SETTINGS[board], top=BOARDS[board].top).vitals.set_index("time_s")
    _, table = played(board, seconds, **signals_of(read_recording(record, None)))
    assert list(table.ticks) == list(range(1, seconds * TICK_HZ + 1))
    # The board misses the beats of the second in which its chips start, and a rate is a mean.
    late = table.loc[list(range(17, seconds + 1))]
    for column, port in (("hr", "vote"), ("hr_a", "a"), ("hr_b", "b")):
        assert late[f"{port}_valid"].all()
        replayed = np.round(16 * voted[column][late.index]) / 16  # as before it was printed
        np.testing.assert_allclose(late[f"{port}_bpm"], replayed, atol=0.25)


@pytest.mark.parametrize("board", BOTH)
def test_a_real_recording_gives_the_rates_of_run(board, data, tmp_path):
    same_rates_as_run(data / "bidmc" / "bidmc01", board, 26, tmp_path)


@pytest.mark.parametrize("board", BOTH)
def test_a_synthetic_patient_gives_the_rates_of_run(board, tmp_path):
    recording = patient(24, beat_times(24, lambda time: 70 + time))
    table = pd.DataFrame({signal.name: signal.values for signal in recording.signals})
    table.insert(0, "time_s", table.index / FRAME_HZ)
    table.to_csv(tmp_path / "patient.csv", index=False)
    same_rates_as_run(tmp_path / "patient.csv", board, 22, tmp_path / "out")


def sent_as_replayed(seen, board, folder, **wired):
    """The capture has what the design was given, and a replay of it gives what the board sent."""
    (folder / "board.bin").write_bytes(uart_bytes(seen))
    packets = list(watch(folder / "board.bin"))
    waves = pd.concat(pd.DataFrame(packet.waves) for packet in packets)
    for port, name in wired.items():
        for field, values in taken(seen, name)._asdict().items():
            np.testing.assert_array_equal(waves[f"{port}_{field}"], values[: len(waves)])
    check = run(folder / "board.bin", settings=SETTINGS[board]).summary["board"]
    assert check["from_reset"] and (check["packets"], check["differing"]) == (len(packets), 0)
    return waves


def test_an_alarm_shows_and_sounds_until_it_is_acknowledged(tmp_path):
    """The burst has pulses from 0, 0.4 and 0.8 s. A bouncing contact is no press."""
    signals = signals_of(patient(10, beat_times(10, 130)))
    began = np.flatnonzero(played("icebreaker", 7, **signals)[0]["buzzing"])[0] / STEP_HZ
    bouncing = during(10, began, began + 0.35) * (np.arange(10 * STEP_HZ) // 25 % 2)
    button = bouncing | during(10, began + 0.65, began + 0.7)
    seen, table = played("icebreaker", 9, button_acknowledge=button, **signals)
    assert table.vote_alarm[7.0:].all() and abs(table.vote_bpm[9.0] - 130) < 2
    lit, sounds = (np.flatnonzero(seen[name]) / STEP_HZ for name in ("lamp_yellow", "buzzing"))
    assert lit.max() > 8 and sounds.max() - began == pytest.approx(0.62, abs=0.01)
    assert seen["lamp_rate"][-1] and not seen["lamp_red"].any()
    assert np.count_nonzero(np.diff(seen["heartbeat"])) == len(table)

    waves = sent_as_replayed(seen, "icebreaker", tmp_path, ecg="ecg", ppg="infrared")
    assert waves.panel_sound.argmax() / FRAME_HZ == pytest.approx(began, abs=0.02)
    assert 12 < waves.beat_a_found.sum() < 20
    differing = run(tmp_path / "board.bin").summary["board"]["fields"]  # under the default limits
    assert differing == ["vote_alarm", "vote_case", "vote_severity"]


@pytest.mark.long
def test_the_ulx3s_measures_saturation_and_breathing_with_its_own_tables(tmp_path):
    seconds, beats = 40, beat_times(41, 75)
    wiring = wire(patient(41, beats))
    breath = 400_000 + 1000 * np.sin(2 * np.pi * 0.3 * np.arange(41 * STEP_HZ) / STEP_HZ)
    lights = {"red": through(light(41, beats, 1)), "infrared": through(light(41, beats, 2))}
    ecg = smooth(wiring.traces["ecg1"].values)
    seen, table = played("ulx3s", seconds, ecg_uv=ecg, resp=breath, **lights)
    last = table.loc[seconds]
    assert last.oximetry_spo2_valid and abs(last.oximetry_spo2 - 85) < 1  # a ratio of a half
    assert last.vitals_respiration_valid and abs(last.vitals_respiration_reading - 18) < 1
    assert int(last.panel_shown) >> Alarm.SPO2 & 1 and seen["lamp_yellow"][-3 * STEP_HZ :].any()
    assert last.status_patient < 50

    wired = {"ecg1": "ecg", "ppg1": "infrared", **{name: name for name in (*lights, "resp")}}
    sent_as_replayed(seen, "ulx3s", tmp_path, **wired)


@pytest.mark.parametrize("ppm", [-15_000, 15_000])
def test_the_ecg_is_in_microvolts_and_drift_makes_no_steps_of_hum(ppm):
    time = np.arange(3 * STEP_HZ) / STEP_HZ
    offset = np.sign(ppm) * 300_000
    seen, _ = played(
        "icebreaker", 2, ecg_uv=offset + 1000 * np.sin(100 * np.pi * time), ads_ppm=ppm
    )
    ecg = Samples(*(column[FRAME_HZ:] for column in taken(seen, "ecg")))
    assert ecg.valid.all() and abs(ecg.value.mean() / offset - 1) < 5e-4
    # Five frames span a cycle of the hum. A sample dropped or repeated would leave 0.6 mV of it.
    assert np.ptp(np.convolve(ecg.value, np.ones(5), "valid")) / 2 < 250


@pytest.mark.parametrize(
    ("fault", "flag", "spoiled"),
    [
        ({"ads_powered": 0}, "ecg_chip_down", "ecg"),
        ({"lead_off": 1}, "lead_off", "ecg"),
        ({"afe_powered": 0}, "ppg_chip_down", "infrared"),
        ({"afe_stuck": 0x80}, "ppg_chip_down", "infrared"),
        ({"infrared": 200 * FINGER}, "probe_off", "infrared"),
        ({"infrared": 0}, "probe_off", "infrared"),
    ],
)
def test_a_fault_spoils_one_signal_and_no_frame_and_the_chip_comes_back(fault, flag, spoiled):
    sound = {"ads_powered": 1, "afe_powered": 1, "infrared": FINGER}
    inputs = {
        name: np.where(during(6, 2.1, 2.6), value, sound.get(name, 0))
        for name, value in fault.items()
    }
    seen, table = played("icebreaker", 5, **inputs)
    assert list(table.ticks) == list(range(1, 11))
    assert [table[name][2.5] for name in FRONT_END_FLAGS] == [n == flag for n in FRONT_END_FLAGS]
    assert not table.loc[[2.0, 5.0], list(FRONT_END_FLAGS)].any(axis=None)
    for name in ("ecg", "infrared"):
        valid = taken(seen, name).valid
        assert valid[2 * FRAME_HZ : 525].all() and valid[-25:].all()
        assert not valid[533:650].any() if name == spoiled else valid[2 * FRAME_HZ :].all()


def test_with_the_wrong_chips_frames_go_on_and_the_board_alarms():
    """An ADS1292 has no R in its identity."""
    seen, table = played("icebreaker", 10, ads_id=0x53, afe_stuck=0x800000)
    assert len(table) == 20 and table.ecg_chip_down.all() and table.ppg_chip_down.all()
    assert not taken(seen, "ecg").valid.any() and not taken(seen, "infrared").valid.any()
    assert seen["lamp_red"].any() and seen["buzzing"].any() and not seen["lamp_rate"].any()


def test_the_reset_button_starts_the_board_again():
    _, table = played("icebreaker", 2, button_reset=during(3, 0.9, 1))
    assert list(table.ticks) == [1, 1, 2]


def test_the_fast_rig_gives_the_pins_of_the_plain_one_in_every_cycle():
    signals, settings = signals_of(patient(3, beat_times(3, 90))), SETTINGS["icebreaker"]
    plain = plain_rig("icebreaker", simulated("icebreaker", settings, clock_hz=CLOCK_HZ).text)
    want, got = (play(rig, 2, **signals) for rig in (plain, FastRig("icebreaker", settings)))
    assert uart_bytes(got) and np.array_equal(got["pins"], want["pins"])


def test_the_tone_has_its_harmonics_and_its_envelope_and_a_pause_has_its_lamp():
    """With no sensors the alarm is high, and its pulses last 100 ms."""
    seen, _ = played("icebreaker", 11, button_pause=during(12, 10, 10.1))
    first, period = np.flatnonzero(seen["buzzing"])[0], STEP_HZ // 500
    widths_us = seen["buzzing"][first:][: 90 * period].reshape(-1, period).sum(axis=1)
    harmonics = np.abs(np.sinc(np.arange(1, 6) * widths_us.max() / 2000))
    assert (20 * np.log10(harmonics[1:] / harmonics[0]) > -15).all()
    tenth, most = (np.flatnonzero(widths_us >= share * widths_us.max()) for share in (0.1, 0.9))
    assert 10 <= 2 * (most[0] - tenth[0]) <= 40 and 10 <= 2 * (tenth[-1] - most[-1]) <= 40  # ms
    paused = np.flatnonzero(seen["lamp_paused"]) / STEP_HZ
    assert 10 < paused[0] < 10.1 and paused[-1] > 11
    assert seen["lamp_red"][-STEP_HZ // 2 :].any() and not seen["buzzing"][-STEP_HZ // 2 :].any()
