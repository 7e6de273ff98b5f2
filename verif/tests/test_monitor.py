"""The five configurations, quality in the vote, beat kinds and pressures, in the Verilog."""

from dataclasses import replace

import numpy as np
import pytest

from vitalvote.golden.spec.errors import VitalvoteError
from vitalvote.verif.recordings.recording import Recording, Signal
from vitalvote.verif.replay.results import replay
from vitalvote.verif.replay.wiring import wire
from vitalvote.verif.stimulus.faults import Fault
from vitalvote.verif.stimulus.synthetic import WIDE_QRS, beat_times, ecg_mv, patient, pulse
from vitalvote.verif.tests.helpers import right, steady, vitals

BEATS = beat_times(60, 75)
II, PLETH = patient(60, BEATS).signals
WAVE = pulse(60, BEATS)
SIGNALS = {
    "V": replace(II, name="V", values=-0.6 * II.values),
    "II": II,
    "ABP": Signal("ABP", 70 + 50 * WAVE / WAVE.max(), 250),
    "PLETH": PLETH,
    "PPG2": replace(PLETH, name="PPG2", values=-PLETH.values),
    "RESP": Signal("RESP", WAVE, 250, "mV"),
}


def recording(names="V II ABP PLETH PPG2 RESP"):
    return Recording("r", tuple(SIGNALS[name] for name in names.split()))


@pytest.mark.parametrize(
    ("names", "ports"),
    [
        ("V II ABP PLETH RESP", "ecg1=II ppg1=PLETH ecg2=V abp=ABP"),
        ("V II ABP", "ecg1=II abp=ABP ecg2=V"),
        ("V II", "ecg1=II ecg2=V"),
        ("V RESP", "ecg1=V ecg2=V"),
        ("PLETH PPG2", "ppg1=PLETH ppg2=PPG2"),
        ("ABP", "abp=ABP ppg2=ABP"),
    ],
)
def test_the_default_channels(names, ports):
    wiring = wire(recording(names))
    assert " ".join(f"{port}={trace.name}" for port, trace in wiring.traces.items()) == ports
    assert wiring.voted == (*wiring.traces,)[:2]


def test_what_cannot_be_wired_is_named():
    with pytest.raises(VitalvoteError, match="no known ECG, PPG or pressure among RESP"):
        wire(recording("RESP"))
    with pytest.raises(VitalvoteError, match="RESP, which is not replayed"):
        wire(recording(), faults=[Fault("resp", "hold", 3)], top="core")
    with pytest.raises(VitalvoteError, match="core takes an ECG on A"):
        wire(recording(), b="V", top="core")


@pytest.mark.parametrize(
    ("a", "b"), [("II", "PLETH"), ("II", "V"), ("PLETH", "PPG2"), ("ABP", "II")]
)
@pytest.mark.parametrize("lost", [0, 1])
def test_two_sensors_vote_and_either_carries_on_alone(a, b, lost):
    table = replay(wire(recording(), a, b, [Fault((a, b)[lost], "lead_off", 40)])).vitals
    assert (table["mode"][25:40] == "2oo2").all() and (table["mode"][46:] == "1oo1").all()
    assert right(table.hr[20:], 75).all()


@pytest.mark.parametrize("signal", ["II", "PLETH"])
def test_one_sensor_through_two_algorithms(signal):
    results = replay(wire(recording(signal)))
    assert (results.vitals["mode"][20:] == "2oo2").all() and right(results.vitals.hr[20:], 75).all()
    first, second = (results.beats.reported_s[results.beats.channel == name] for name in "ab")
    assert set(first) != set(second)


@pytest.mark.parametrize("channel", "ab")
def test_quality_names_the_noisy_channel_even_with_no_earlier_agreement(channel):
    name = {"a": "II", "b": "PLETH"}[channel]
    table = vitals(steady(), [Fault(name, "motion", 0)]).loc[20:]
    assert table[f"evidence_{channel}"].str.contains("noisy").mean() > 0.9
    assert right(table.hr, 75).mean() > 0.9


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("voted", [("ppg1", "ppg1"), ("abp", "abp"), ("ppg1", "abp")])
def test_two_noisy_channels_that_agree_are_not_vouched_for(voted, seed):
    """The same noise on two fingers: the rates agree and correlate, and mean nothing."""
    noisy = wire(recording("PLETH"), faults=[Fault("PLETH", "motion", 20, amount=2, seed=seed)])
    same_algorithm = replace(noisy, traces=dict.fromkeys(("ppg1", "abp"), noisy.traces["ppg1"]))
    table = replay(replace(same_algorithm, voted=voted)).vitals[28:]
    assert (table.hr_a == table.hr_b).all() == (voted[0] == voted[1])  # a line has no surplus
    assert table.hr.isna().all() and table.alarm.all()


def test_ventricular_beats_are_named_in_each_lead_and_in_the_pair():
    ectopic = np.array([20, 31, 32, 50])
    early = BEATS[ectopic] - 0.25
    lead = ecg_mv(60, np.delete(BEATS, ectopic)) + ecg_mv(60, early, qrs=WIDE_QRS, p_wave_mv=0)
    other = -0.7 * lead
    other[10_000:12_000] = np.nan
    beats = replay(wire(Recording("r", (Signal("II", lead, 250), Signal("V", other, 250))))).beats
    for channel, count in (("a", 4), ("b", 3), ("leads", 3)):
        own = beats[(beats.channel == channel) & (beats.time_s > 8)]
        np.testing.assert_allclose(own.time_s[own.kind == "V"], early[:count], atol=0.05)
        assert (own.kind != "Q").all()
    assert not beats.time_s[beats.channel == "leads"].between(40, 48).any()


def test_a_long_run_of_fast_wide_beats_is_never_learned_as_normal():
    normal, run = beat_times(30, 75), np.arange(30, 179, 0.35)
    lead = ecg_mv(180, normal) + ecg_mv(180, run, qrs=WIDE_QRS)
    beats = replay(wire(Recording("r", (Signal("II", lead, 250),)))).beats
    kinds = beats.kind[(beats.channel == "a") & (beats.time_s > 31)]
    assert len(kinds) == pytest.approx(len(run), abs=5) and (kinds == "V").all()


def test_each_pressure_pulse_has_its_three_pressures():
    beats = replay(wire(recording("II ABP"))).beats.query("channel == 'b' and 5 < time_s < 58")
    np.testing.assert_allclose(beats.systolic, 120, atol=0.5)
    np.testing.assert_allclose(beats.diastolic, SIGNALS["ABP"].values[2000:].min(), atol=0.5)
    np.testing.assert_allclose(beats["mean"], SIGNALS["ABP"].values.mean(), atol=1.5)
    assert (beats.quality == "good").all()
