"""A seeded episode with its truth: a patient's course, their sensors, and the sensors' faults."""

from functools import cache, reduce
from pathlib import Path
from typing import NamedTuple

import numpy as np
import scipy
from numpy.random import Generator

from ...golden.spec.formats import Flags, Floats, Ints
from ...golden.spec.inputs import Kind
from ...golden.spec.timing import FRAME_HZ, frames
from ..recordings.recording import Recording, Signal
from ..training import artefacts, strip
from ..training.corpus import Corpus, read_corpus
from ..training.examples import sensed
from ..training.patient import Patient, draw_patient
from ..training.split import Part, split
from ..training.strip import Strip, band, one_of, spread
from .course import NO_CIRCULATION, Spell, State, course
from .real_pulses import pulse_train, usual_pulses

SECONDS = 150
LENGTH = frames(SECONDS)
BEATS_FROM, PULSES_FROM = ("mitdb", "svdb", "vfdb", "cudb"), "bidmc"
SIGNALS = {"II": "ecg", "V": "ecg", "PLETH": "ppg", "ABP": "abp"}  # and their sensors
FITTED = ("II V PLETH", "II V PLETH", "II V PLETH ABP", "II PLETH", "II PLETH", "II ABP", "II")
GAINS = {"ecg": 1000, "ppg": 1000, "abp": 10}  # a converter's counts to the unit
FAULTS, FAULTY_SHARE, FAULT_S = ("missing", "quiet", "motion", "rhythmic"), 0.35, (5, 40)
LEAST_QRS_UV, STILL_MMHG = 400, 18


class Sources(NamedTuple):
    corpus: Corpus
    pulses: dict[str, list[Floats]]  # by sensor


class SensorFault(NamedTuple):
    sensor: str
    kind: str
    start_s: int
    end_s: int


class Episode(NamedTuple):
    recording: Recording
    spells: list[Spell]
    beats_s: Floats
    faults: list[SensorFault]
    acknowledged_s: list[float]

    def during(self, *states: State) -> Flags:
        """For each second."""
        return np.concatenate(
            [np.full((x.end - x.start) // FRAME_HZ, x.state in states) for x in self.spells]
        )

    def sound(self, sensor: str) -> Flags:
        """The seconds in which it is fitted, and has no fault."""
        sound = np.full(SECONDS, any(SIGNALS[x.name] == sensor for x in self.recording.signals))
        for fault in self.faults:
            sound[fault.start_s : fault.end_s] &= fault.sensor != sensor
        return sound


@cache
def sources(data: Path, part: Part) -> Sources:
    """A line has the shape of a finger's pulse if the part has no pressure."""
    corpus = read_corpus(data, (), [part], BEATS_FROM)
    records = [record for record, own in split(data / PULSES_FROM).items() if own == part]
    ppg, abp = ([x for r in records for x in usual_pulses(r, k)] for k in (Kind.PPG, Kind.ABP))
    return Sources(corpus, {"ppg": ppg, "abp": abp or ppg})


def episode(given: Sources, seed: int, number: int) -> Episode:
    random, corpus = np.random.default_rng([seed, number]), given.corpus
    spells, names = course(random, LENGTH), one_of(random, FITTED).split()
    heart_seed = int(random.integers(1 << 32))
    leads = [_lead(heart_seed, corpus, _patient(random, corpus), spells) for _ in range(2)]
    (feet, gains), beats = _strokes(random, leads[0], spells), leads[0].beats / FRAME_HZ
    fitted = dict.fromkeys(SIGNALS[name] for name in names)
    faults = [_fault(random, sensor) for sensor in fitted if random.random() < FAULTY_SHARE]
    signals = []
    for name in names:
        if (sensor := SIGNALS[name]) == "ecg":
            lead, level = leads.pop(0), np.zeros(LENGTH)
            wave = sensed(random, corpus, lead, level).samples.value / 1000
            size = np.percentile(np.abs(band(wave)), 99.5).clip(0.4)
            for spell in (spell for spell in spells if spell.shocked):
                level[spell.start :] += artefacts.shock(random, LENGTH - spell.start) / 1000
        else:
            size, level = _scale(random, sensor, spells)
            late = frames(random.uniform(0.2, 0.35) if sensor == "ppg" else 0.12)
            wave = pulse_train(one_of(random, given.pulses[sensor]), feet + late, gains, LENGTH)
            wave = size * (wave + random.normal(0, 0.003, LENGTH))
        for fault in (fault for fault in faults if fault.sensor == sensor):
            _spoil(random, corpus, wave, float(size), fault)
        counts = np.round((wave + level) * GAINS[sensor])
        signals.append(Signal(name, counts / GAINS[sensor], FRAME_HZ))
    presses = np.sort(random.uniform(5, SECONDS - 1, random.integers(5))).round(1).tolist()
    return Episode(Recording(f"episode{number}", tuple(signals)), spells, beats, faults, presses)


def _patient(random: Generator, corpus: Corpus) -> Patient:
    """A lead that a nurse would choose."""
    while (patient := draw_patient(random, corpus, drawn_share=0)).size_uv < LEAST_QRS_UV:
        pass
    return patient


def _lead(seed: int, corpus: Corpus, patient: Patient, spells: list[Spell]) -> Strip:
    """Leads with one seed have their beats at the same times."""
    parts = (
        x.rhythm(np.random.default_rng([seed, x.start]), corpus, patient, x.end - x.start)
        for x in spells
    )
    return reduce(Strip.then, parts)


def _strokes(random: Generator, lead: Strip, spells: list[Spell]) -> tuple[Ints, Floats]:
    """When blood is driven out, by the heart or by a rescuer, and how strongly."""
    feet, gains = [np.zeros(0, np.int64)], [np.zeros(0)]
    for spell in spells:
        own = lead.cut(spell.start, spell.end)
        if spell.state == State.COMPRESSIONS:
            at, _ = scipy.signal.find_peaks(band(own.uv, 1.2, 2.5))
            gain = np.full(len(at), random.uniform(0.3, 1.2))
        elif spell.state not in NO_CIRCULATION:
            at, gain = own.beats, np.where(own.kinds == strip.Kind.VENTRICULAR, 0.6, 1)
        else:
            continue
        feet.append(at + spell.start)
        gains.append(gain * (1 + 0.08 * np.sin(at / frames(0.6))))
    return np.concatenate(feet), np.concatenate(gains)


def _scale(random: Generator, sensor: str, spells: list[Spell]) -> tuple[float, Floats]:
    """The height of a pulse, and the level that it stands on. A pressure falls away in seconds."""
    if sensor == "ppg":
        return 1, 2 + 0.1 * strip.wander(random, LENGTH, 4)
    diastolic = random.uniform(55, 80)
    goal = np.concatenate(
        [
            np.full(x.end - x.start, STILL_MMHG if x.state in NO_CIRCULATION else diastolic)
            for x in spells
        ]
    )
    kept = np.exp(-1 / frames(1.5))
    return random.uniform(35, 65), goal[0] + scipy.signal.lfilter(
        [1 - kept], [1, -kept], goal - goal[0]
    )


def _fault(random: Generator, sensor: str) -> SensorFault:
    """A finger or a line that goes quiet is left out: nothing tells it from a pulse that stops."""
    kinds = [kind for kind in FAULTS if kind != "quiet" or sensor == "ecg"]
    start = int(random.integers(SECONDS - FAULT_S[0]))
    end = min(start + round(spread(random, *FAULT_S)), SECONDS)
    return SensorFault(sensor, one_of(random, kinds), start, end)


def _spoil(
    random: Generator, corpus: Corpus, wave: Floats, size: float, fault: SensorFault
) -> None:
    span = wave[frames(fault.start_s) : frames(fault.end_s)]
    if fault.kind == "missing":
        span[:] = np.nan
    elif fault.kind == "quiet":
        span[:] = span[0] + random.normal(0, 0.005, len(span))
    else:
        noise = artefacts.brushing(random, len(span))
        if fault.kind == "motion":
            noise = artefacts.real_noise(random, corpus, "em", len(span))
        edges = scipy.signal.windows.tukey(len(span), frames(0.6) / len(span))
        span += size * spread(random, 0.15, 0.8) * noise * edges
