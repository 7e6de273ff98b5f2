"""Each kind of arrest, and of fault that looks like one, on several patients."""

from dataclasses import replace

import numpy as np
import pytest

from vitalvote.golden.spec.alarm_codes import Alarm
from vitalvote.golden.spec.settings import Settings
from vitalvote.golden.spec.timing import frames
from vitalvote.verif.recordings.readers import read_recording
from vitalvote.verif.recordings.recording import Signal
from vitalvote.verif.recordings.resampling import resample
from vitalvote.verif.replay.controls import Host
from vitalvote.verif.replay.results import replay
from vitalvote.verif.replay.wiring import wire
from vitalvote.verif.stimulus.arrests import LEADS, Bed
from vitalvote.verif.stimulus.synthetic import WIDE_QRS, beat_times, ecg_mv, pulse
from vitalvote.verif.tests.helpers import right, vitals

VERIFIES = ("SM-04",)
ONSET_S, SECONDS = 25, 65
PULSES = ("PLETH", "ABP")
SYNTHETIC = {"slow": (52, 0.6), "fast": (104, 2.0)}  # bpm and mV


# Real patients, and where their stretches begin. bidmc23 moves at 25 s, and lies still from 400.
PATIENTS = {**dict.fromkeys(SYNTHETIC, 0), "bidmc09": 0, "bidmc23": 400}


def patient(request, name, start_s):
    if name in SYNTHETIC:
        return Bed.synthetic(SECONDS, *SYNTHETIC[name])
    recording = read_recording(request.getfixturevalue("data") / "bidmc" / name)
    span = slice(frames(start_s), frames(start_s + SECONDS))
    signals = map(recording.find, (*LEADS, *PULSES))
    return Bed.of({s.name: resample(s.values, s.fs)[span] for s in signals})


@pytest.fixture(params=PATIENTS)
def still_bed(request):
    return patient(request, request.param, PATIENTS[request.param])


@pytest.fixture(params=PATIENTS)
def bed(request):
    return patient(request, request.param, 0)


def run(recording, *queries, **settings):
    host = Host({frames(at_s): alarm for alarm, at_s in queries})
    return replay(wire(recording), Settings(**settings), host=host)


def high(results, start_s=0, end_s=SECONDS):
    """For each second, whether an alarm of high priority is kept."""
    alarms = results.alarms.query("verdict == 'kept' and priority == 'high'")
    time_s = np.arange(start_s, end_s)[:, None]
    return ((alarms.start_s.to_numpy() <= time_s) & (time_s < alarms.end_s.to_numpy())).any(axis=1)


def kept(results):
    return set(results.alarms.query("verdict == 'kept'").alarm)


def asystole(bed, **until):
    return bed.stop(*LEADS, *PULSES, at_s=ONSET_S, **until)


def fibrillation(bed, hz, size):
    bed = asystole(bed).add("II", size * bed.fibrillation(hz), ONSET_S)
    return bed.add("V", size * bed.fibrillation(0.9 * hz), ONSET_S)


def moved(bed, per_minute=100, size=0.5):
    return bed.add("PLETH", size * bed.rocking(per_minute), ONSET_S)


def pumped(bed):
    return asystole(bed).add("ABP", 0.35 * bed.strokes(80), ONSET_S)


def pea(bed):
    return bed.stop(*PULSES, at_s=ONSET_S)


ARRESTS = {
    "motion": lambda bed: moved(asystole(bed)).recording(*LEADS, "PLETH"),
    "motion as tall as the pulse": lambda bed: moved(asystole(bed), 70, 1).recording("II", "PLETH"),
    "motion over a flat line": lambda bed: moved(asystole(bed), 90, 1).recording(),
    "balloon pump": lambda bed: pumped(bed).recording(*LEADS, "ABP"),
    "compressions": lambda bed: asystole(bed).compress(110, ONSET_S + 12).recording(),
    "fibrillation, compressions": lambda bed: (
        fibrillation(bed, 5, 0.8).compress(104, ONSET_S + 12).recording()
    ),
    "fine fibrillation, motion": lambda bed: moved(fibrillation(bed, 6, 0.25)).recording(
        *LEADS, "PLETH"
    ),
    "only a finger": lambda bed: pea(bed).recording("PLETH"),
    "only a finger, compressions": lambda bed: (
        pea(bed).compress(118, ONSET_S + 12).recording("PLETH")
    ),
    "leads off before": lambda bed: pea(bed).hold("II", np.nan, 15).recording("II", "PLETH", "ABP"),
}


@pytest.mark.parametrize("kind", ARRESTS)
@pytest.mark.verifies("RQ-08")
def test_an_arrest_sounds_within_ten_seconds_and_no_rate_is_shown(bed, kind):
    results = run(ARRESTS[kind](bed), (Alarm.ASYSTOLE, ONSET_S + 8), (Alarm.VFIB, ONSET_S + 8.1))
    assert not high(results, 0, ONSET_S).any() and high(results, ONSET_S + 10).all()
    late = results.vitals[ONSET_S + 10 :]
    assert late[["hr", "hr_confirmed", "pr_confirmed"]].isna().all(axis=None) and late.alarm.all()
    assert [answer["verdict"] for answer in results.answers] == ["kept", "kept"]


@pytest.mark.parametrize(
    ("name", "per_minute"), [("bidmc27", 116), ("bidmc31", 100), ("bidmc53", 144)]
)
def test_motion_that_follows_the_last_pulse_at_once_does_not_pass_for_it(data, name, per_minute):
    recording = read_recording(data / "bidmc" / name)
    signals = map(recording.find, ("II", "PLETH"))
    bed = Bed.of({s.name: resample(s.values, s.fs)[: frames(SECONDS)] for s in signals})
    assert high(run(moved(asystole(bed), per_minute, 0.8).recording()), ONSET_S + 10).all()


def test_a_false_asystole_that_a_line_has_ended_does_not_come_back_with_the_leads():
    bed = Bed.synthetic(SECONDS, 75).stop(*LEADS, at_s=ONSET_S, until_s=ONSET_S + 18)
    bed = bed.add("ABP", (bed.signals["ABP"] - 65) / 48, ONSET_S - 1, ONSET_S + 4)
    results = run(bed.recording("II", "ABP"))
    assert "asystole" in kept(results) and not high(results, ONSET_S + 17).any()


def test_compressions_do_not_pass_for_a_rhythm_to_be_shocked(bed):
    assert not kept(run(ARRESTS["compressions"](bed))) & {"vfib", "vtach"}


PULSELESS = {
    "motion over a flat line": (lambda bed: moved(pea(bed), 84).recording(), 10),
    "a line alone": (lambda bed: pea(bed).recording("II", "ABP"), 10),
    "fading": (lambda bed: bed.fade(*PULSES, at_s=ONSET_S, over_s=25).recording(), 33),
    "a fading finger": (
        lambda bed: bed.fade("PLETH", at_s=ONSET_S, over_s=25).recording("II", "PLETH"),
        33,
    ),
}


@pytest.mark.parametrize("kind", PULSELESS)
def test_a_pulse_that_stops_under_a_beating_ecg_is_an_arrest(bed, kind):
    make, due_s = PULSELESS[kind]
    results = run(make(bed))
    assert "no_pulse" in kept(results) and high(results, ONSET_S + due_s).all()


@pytest.mark.parametrize("signals", [("II", "PLETH"), (*LEADS, *PULSES)])
@pytest.mark.parametrize("moving", [0, 0.5])
def test_a_rhythm_that_comes_back_with_no_pulse_is_still_an_arrest(bed, signals, moving):
    bed = moved(pea(bed), 133, moving).stop(*LEADS, at_s=ONSET_S, until_s=ONSET_S + 15)
    results = run(bed.recording(*signals))
    assert high(results, ONSET_S + 10).all()
    assert results.vitals.iloc[-1][["heart", "circulation"]].tolist() == ["organised", "stopped"]


def test_a_pulse_beside_leads_that_have_never_had_a_beat_is_no_witness(bed):
    """It may be compressions that began before power-up."""
    results = run(bed.stop(*LEADS, at_s=0).recording(*LEADS, "PLETH"))
    assert high(results, 12).all() and results.vitals.hr[12:].isna().all()


ON_CORE = {
    "no pulse": (pea, "organised"),
    "compressions": (lambda bed: asystole(bed).compress(110, ONSET_S + 12), "standstill"),
    "fibrillation, motion": (lambda bed: moved(fibrillation(bed, 5, 0.8)), "fibrillation"),
    "a rhythm with no pulse": (
        lambda bed: pea(bed).stop(*LEADS, at_s=ONSET_S, until_s=ONSET_S + 15),
        "organised",
    ),
}


@pytest.mark.parametrize("kind", ON_CORE)
def test_core_tells_which_arrest_it_is(bed, kind):
    make, heart = ON_CORE[kind]
    table = vitals(make(bed).recording("II", "PLETH"), top="core")
    assert not table.alarm.loc[12:ONSET_S].any() and table.alarm.loc[ONSET_S + 10 :].all()
    assert table.heart.iloc[-1] == heart
    assert table.hr.iloc[-10:].isna().all() == (kind != "no pulse")


def test_a_fit_does_not_hide_a_pulse_that_has_stopped(still_bed):
    bed = pea(still_bed).add("PLETH", 2 * still_bed.rocking(230), ONSET_S + 4, ONSET_S + 9)
    assert high(run(bed.recording("II", "PLETH")), ONSET_S + 10).all()


def test_a_line_that_is_left_open_is_an_alarm_of_its_own(still_bed):
    results = run(still_bed.hold("ABP", 2, ONSET_S).recording())
    assert high(results, ONSET_S + 12).all() and "line_open" in kept(results)
    assert "no_pulse" not in kept(results)


@pytest.mark.parametrize("stopped", [(*LEADS, *PULSES), LEADS])
def test_a_pause_is_heard_unless_the_pulse_goes_on(stopped):
    last_s = (beats := beat_times(SECONDS, 75))[beats < ONSET_S][-1]
    bed = Bed.synthetic(SECONDS, 75).stop(*stopped, at_s=last_s + 0.55, until_s=last_s + 3)
    results = run(bed.recording())
    assert ("pause" in results.summary["audible"]) == (stopped != LEADS) and not high(results).any()


def pulled_off(bed):
    jerk = np.convolve(
        np.random.default_rng(0).normal(size=len(bed.time_s)), np.hanning(40), "same"
    )
    return bed.stop("PLETH", at_s=ONSET_S).add("PLETH", jerk / 4, ONSET_S, ONSET_S + 2)


FAULTS = {
    "flush": lambda bed: bed.hold("ABP", 300, ONSET_S, ONSET_S + 8).recording("II", "ABP"),
    "damped line": lambda bed: bed.hold("ABP", 80, ONSET_S).recording("II", "ABP"),
    "line zeroed": lambda bed: bed.hold("ABP", 0, ONSET_S, ONSET_S + 8).recording("II", "ABP"),
    "line alone fails": lambda bed: bed.stop("ABP", at_s=ONSET_S).recording(),
    "cuff": lambda bed: bed.stop("PLETH", at_s=ONSET_S, until_s=ONSET_S + 30).recording(),
    "probe pulled off": lambda bed: pulled_off(bed).recording("II", "PLETH"),
    "leads go quiet": lambda bed: bed.stop(*LEADS, at_s=ONSET_S).recording(),
    "one lead goes quiet": lambda bed: bed.stop("II", at_s=ONSET_S).recording(*LEADS),
}


@pytest.mark.parametrize("kind", FAULTS)
def test_a_sensor_that_fails_alone_is_no_arrest(still_bed, kind):
    assert not high(run(FAULTS[kind](still_bed))).any()


def cuffed(bed, **back):
    """A cuff on the probe's arm is up for 25 s."""
    recording = bed.stop("PLETH", at_s=ONSET_S, **back).recording("II", "PLETH")
    up = np.abs(np.arange(SECONDS) - ONSET_S - 11.5) < 13
    return run(replace(recording, signals=(*recording.signals, Signal("CUFF", 160.0 * up, 1))))


def test_an_inflated_cuff_is_no_lost_pulse(still_bed):
    assert not kept(cuffed(still_bed, until_s=ONSET_S + 25)) & {"no_pulse", "pulse_lost"}


def test_a_pulse_that_does_not_come_back_after_a_cuff_has_stopped(bed):
    assert high(cuffed(bed), ONSET_S + 35).all()


def test_a_cuff_hides_no_asystole(bed):
    assert high(cuffed(bed.stop(*LEADS, at_s=ONSET_S + 5)), ONSET_S + 15).all()


@pytest.mark.parametrize("signals", [LEADS, ("PLETH",), (*LEADS, *PULSES)])
def test_the_alarm_ends_when_the_patients_own_rhythm_is_back(bed, signals):
    back_s = ONSET_S + 20
    revived = asystole(bed, until_s=back_s).compress(115, ONSET_S + 8, back_s)
    results = run(revived.recording(*signals))
    assert high(results, ONSET_S + 8, back_s).all() and not high(results, back_s + 15).any()
    assert right(results.vitals.hr.iloc[-1], results.vitals.hr[ONSET_S - 2])


def test_a_line_that_never_stopped_ends_a_false_fibrillation():
    """The leads writhe for good, and the pulse is twice as tall for a few beats."""
    bed = Bed.synthetic(SECONDS, 75, 1).stop(*LEADS, at_s=ONSET_S)
    bed = bed.add("II", 0.8 * bed.fibrillation(5), ONSET_S)
    bed = bed.add("ABP", (bed.signals["ABP"] - 65) / 48, ONSET_S + 2, ONSET_S + 6)
    results = run(bed.recording("II", "ABP"))
    assert "vfib" in kept(results) and not high(results, ONSET_S + 27).any()
    assert right(results.vitals.hr.iloc[-1], 75)


SMALL_QRS = ((0.1, -0.03, 0.012), (-0.5, 0.005, 0.016))
OTHER_QRS = ((1.0, -0.01, 0.024), (-0.5, 0.05, 0.02), (-0.3, 0.22, 0.06))


def with_run(bpm, beats, shapes, onset_s=ONSET_S, seconds=45):
    """Sinus rhythm at 72 and a run, whose pulses are half as strong."""
    sinus = beat_times(seconds, 72)
    ectopic = sinus[sinus < onset_s].max(initial=0) + 60 / bpm * np.arange(1, beats + 1)
    ectopic = ectopic[ectopic < seconds]
    sinus = sinus[(sinus < onset_s) | (sinus > ectopic[-1] + 0.6)]
    lead, wave = ecg_mv(seconds, sinus), pulse(seconds, sinus) + pulse(seconds, ectopic) / 2
    for turn, shape in enumerate(shapes):
        lead += ecg_mv(seconds, ectopic[turn :: len(shapes)], t_wave_mv=0.1, qrs=shape, p_wave_mv=0)
    noise = np.random.default_rng(0).normal(size=(3, len(lead))) * [[0.008], [0.008], [0.002]]
    signals = dict(zip((*LEADS, "PLETH"), np.add([lead, -0.6 * lead, wave], noise), strict=True))
    return Bed.of(signals).recording(), ectopic


@pytest.mark.parametrize(
    ("bpm", "beats", "shapes"),
    [
        (170, 5, [WIDE_QRS]),
        (130, 6, [OTHER_QRS]),
        (150, 7, [SMALL_QRS]),
        (190, 10, [SMALL_QRS]),
        (105, 30, [WIDE_QRS]),
        (108, 30, [WIDE_QRS, OTHER_QRS]),
        (160, 8, [OTHER_QRS, SMALL_QRS]),
    ],
)
def test_short_small_slow_and_alternating_runs_are_raised_and_kept(bpm, beats, shapes):
    recording, ectopic = with_run(bpm, beats, shapes)
    results = run(recording, (Alarm.VTACH, min(ectopic[-1] + 3, 44)))
    raised = results.alarms.query("alarm == 'vtach' and verdict == 'kept'")
    assert len(raised) == 1 and ectopic[0] < raised.start_s.item() <= ectopic[0] + 7
    assert raised.end_s.item() >= ectopic[-1] and results.answers[0]["verdict"] == "kept"
    assert "asystole" not in kept(results)


@pytest.mark.parametrize(("bpm", "shape"), [(125, WIDE_QRS), (180, WIDE_QRS), (150, OTHER_QRS)])
def test_tachycardia_that_is_there_at_power_up_is_raised(bpm, shape):
    results = run(with_run(bpm, 200, [shape], onset_s=0)[0])
    assert "vtach" in kept(results) and high(results, 12, 45).all()


def test_p_waves_in_one_lead_do_not_hide_an_escape_rhythm_in_the_other():
    sinus, bed = beat_times(SECONDS, 80), Bed.synthetic(SECONDS, 80)
    escapes = np.arange(ONSET_S + 1, SECONDS, 60 / 32)
    lead = ecg_mv(SECONDS, escapes, t_wave_mv=0, qrs=WIDE_QRS)
    sharp = ecg_mv(SECONDS, sinus, t_wave_mv=0, qrs=((0.4, 0, 0.012),))
    bed = bed.stop(*LEADS, at_s=ONSET_S).add("II", sharp, ONSET_S).add("V", lead, ONSET_S)
    results = run(bed.recording(*LEADS), (Alarm.BRADYCARDIA, ONSET_S + 12))
    assert "bradycardia" in kept(results) and high(results, ONSET_S + 12).all()
    assert results.answers[0]["verdict"] == "kept"


def test_a_reason_names_only_a_witness_that_held_for_the_whole_window():
    bed = Bed.synthetic(SECONDS, 75).hold("II", np.nan, 20).hold("ABP", np.nan, 30)
    queries = [(Alarm.ASYSTOLE, at_s) for at_s in (29, 38, 60)]
    reasons = [x["reason"] for x in run(bed.recording("II", *PULSES), *queries).answers]
    assert reasons[0].endswith("ABP") and reasons[2].endswith("PLETH")
    assert "one signal or another" in reasons[1] and reasons[1].endswith(("ABP", "PLETH"))


def test_the_published_rules_hold_no_alarm_and_withhold_no_rate():
    bed = asystole(Bed.synthetic(SECONDS, 75), until_s=ONSET_S + 15)
    published, ours = (run(bed.recording(), rules=rules) for rules in ("published", "default"))
    ends_s = [x.alarms.query("alarm == 'asystole'").end_s.max() for x in (published, ours)]
    assert ends_s[0] < ONSET_S + 20 < ends_s[1]
