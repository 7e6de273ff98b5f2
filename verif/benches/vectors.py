"""Stimulus that several benches use."""

import numpy as np

from vitalvote.golden.beats.beat_picker import Beats, Detection
from vitalvote.golden.beats.intake import Health, Samples
from vitalvote.golden.series import held, tick_flags
from vitalvote.golden.spec import beats as spec
from vitalvote.golden.spec.codes import Severity
from vitalvote.golden.spec.formats import SAMPLE
from vitalvote.golden.spec.timing import TICK_FRAMES, frames
from vitalvote.golden.voting.degradation import A_ALONE, B_ALONE, BOTH, EITHER, SAFE
from vitalvote.verif.benches.bench import full_scale, seeded, sticky
from vitalvote.verif.benches.under_test import WORDS
from vitalvote.verif.recordings.framing import to_trace
from vitalvote.verif.replay.columns import columns
from vitalvote.verif.stimulus.pulse_waves import reflected, resized, uneven
from vitalvote.verif.stimulus.synthetic import WIDE_QRS, beat_times, ecg_mv, patient


def patient_samples(seconds, bpm=110):
    """A synthetic ECG and PPG."""
    return [to_trace(s).samples() for s in patient(seconds, beat_times(seconds, bpm)).signals]


def hard_pulses():
    """Raw light that starts on a strong second wave. Then faint ones, fast and slow; and a drop."""
    parts = [
        reflected(6.4, beat_times(6, 62), 0.32, 0.6)[frames(0.88) :],
        reflected(7.6, beat_times(7, 90), 0.29, 0.22),
        reflected(5.4, beat_times(5, 45), 0.7, 0.2),
        resized(uneven(11, beat_times(11, 120), [1, 0.6]), 3, 0.09),
        8 * reflected(3, beat_times(3, 90), 0.29, 0.22),
    ]
    value = np.round(-(2**16) * np.concatenate(parts))
    return Samples(value, np.ones(len(value), dtype=bool))


def with_gap(samples, start_s, end_s):
    valid = samples.valid.copy()
    valid[frames(start_s) : frames(end_s)] = False
    return Samples(samples.value, valid)


def full_scale_samples(steps, sensor):
    """Square waves between the rails, and then beyond them."""
    wave = full_scale(SAMPLE, steps)
    wave[: -steps // 4] = np.clip(wave[: -steps // 4], -sensor.rail, sensor.rail - 1)
    return Samples(wave, np.ones(steps, dtype=bool))


def where_found(**groups):
    """Columns for groups of events, whose other ports may be anything while `found` is low."""
    table = {}
    for name, group in groups.items():
        table |= {k: np.where(group.found, v, np.nan) for k, v in columns(**{name: group}).items()}
        table[f"{name}_found"] = group.found
    return table


def beat_train(intervals, tail=5):
    """Beats at these spacings in frames, and no sensor trouble."""
    at = 3 + np.concatenate([[0], np.cumsum(intervals)])
    flags = ("beat_found", "beat_faint", "health_missing", "health_railed", "health_flat")
    table = {name: np.zeros(at[-1] + tail, dtype=bool) for name in flags}
    table["beat_found"][at] = True
    return table | {"beat_late": np.zeros(at[-1] + tail, dtype=int)}


def eventful_beats():
    """Steady beats, ectopics, steps up and down, scatter, a pause, and each sensor fault."""
    random = seeded()
    intervals = [70] * 16 + [45, 95] + [70] * 3 + [170] * 8 + [60] * 18 + [20, 60, 500, 400, 400]
    intervals += [*random.integers(46, 200, 30), spec.TIMEOUT_FRAMES + 40, *[100] * 24]
    table = beat_train(intervals, tail=1000)
    at = np.flatnonzero(table["beat_found"])
    table["beat_late"][:] = random.integers(0, 1000, len(table["beat_late"]))
    table["beat_late"][at] = np.where(np.arange(len(at)) % 11 == 10, 12, 0)
    table["beat_faint"][at[55] : at[75]] = True
    table["health_missing"][at[-20] - 5 : at[-20] + 60] = True
    table["health_railed"][at[-12] + 10 : at[-12] + 20] = True
    table["health_flat"][at[-3] :] = True
    return table


def readings(steps, seed=0):
    """Two channels on one wandering heart, each with spells of every kind of trouble."""
    random = seeded(seed)
    heart = 90 + 55 * np.sin(np.arange(steps) / 70) + 12 * np.sin(np.arange(steps) / 3)
    heart = np.where(sticky(random, steps, spell=150), heart, 78)
    table = {}
    for name in "ab":
        valid = ~sticky(random, steps, 0.05, 12)
        factor = np.select([sticky(random, steps, 0.04, 15) for _ in range(3)], [2, 0.5, 1.15], 1)
        bpm = valid * (heart * factor + random.normal(0, 0.7, steps))
        faults = np.where(sticky(random, steps, 0.03), 1 << random.integers(6, size=steps), 0)
        table |= {
            f"{name}_bpm": WORDS.rate.values(WORDS.rate.codes(bpm)),
            f"{name}_valid": valid,
            f"{name}_steady": sticky(random, steps, 0.75, 3),
            f"{name}_erratic": sticky(random, steps, 0.3),
            f"{name}_faults": faults | 8 * ~valid,
        }
    return table


def services(random, steps):
    choices = [SAFE, A_ALONE, B_ALONE, EITHER, BOTH]
    return columns(service=[choices[i] for i in random.integers(5, size=steps)])


def with_ectopics(seconds, bpm, ectopic):
    """An ECG in µV in which the beats with these numbers come early and are wide."""
    beats = beat_times(seconds, bpm)
    early = beats[ectopic] - 0.3 * 60 / bpm
    wave = ecg_mv(seconds, np.delete(beats, ectopic)) + ecg_mv(seconds, early, qrs=WIDE_QRS)
    noise = seeded().normal(0, 8, len(wave))
    return Samples(np.round(1000 * wave + noise), np.ones(len(wave), dtype=bool))


def detection_columns(detection):
    return columns(beat=detection.beats, health=detection.health, wave=np.floor(detection.wave))


def detection_from(given):
    beats = Beats(*(given[f"beat_{name}"] for name in Beats._fields))
    health = Health(*(given[f"health_{name}"] for name in Health._fields))
    return Detection(beats, health, given.get("wave"))


def each_frame(top, length, **more):
    """A golden top's readings and votes, held from tick to tick as the ports hold them."""
    tick, each_tick = tick_flags(length), columns(a=top.a, b=top.b, vote=top.vote, **more)
    table = {name: held(np.flatnonzero(tick), values, length) for name, values in each_tick.items()}
    before_any_vote = {"case": 8, "code": 4008, "severity": Severity.CRITICAL, "fault": True}
    for name, value in before_any_vote.items():
        table[f"vote_{name}"][: TICK_FRAMES - 1] = value
    return table | {"tick": tick}
