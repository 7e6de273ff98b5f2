"""Labelled beats to fit the kinds on: each record as it is, and made harder."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ...golden.beats.apex_detector import apex_detector
from ...golden.beats.beat_classifier import beat_classifier
from ...golden.beats.beat_picker import Detection
from ...golden.beats.beat_sorter import sort
from ...golden.beats.beat_timer import sensor_out
from ...golden.beats.intake import Samples
from ...golden.beats.lead_matcher import Complexes
from ...golden.beats.qrs_detector import qrs_detector
from ...golden.spec.formats import Flags, Floats
from ...golden.spec.monitor import DELAYS, QRS_WINDOW
from ...golden.spec.timing import FRAME_HZ, frames
from ..recordings.readers import read_recording
from ..recordings.resampling import resample
from ..replay.wiring import wire
from ..scoring.annotations import LEARNING_S, NEITHER, VENTRICULAR, Reference, read_reference
from ..stimulus.conduction import SPAN, with_block

# `evaluate qrs` gives one lead to both detectors. `first pass` is what `beat_classifier` says.
FIRST_PASS, TWO_LEADS, ONE_LEAD = "first pass", "two leads", "one lead"
SWAPPED, NOISY, BLOCKED = "leads swapped", "added noise", "added block"
SLOW_VT = "added ventricular rhythm"
NARROW = list("NASJj")
NOISE_SPELL = frames(20)
NOISE_SHARE, NOISE_HEIGHTS = 0.3, (0.04, 0.25)  # of the spells; its RMS, over the QRS's height
COMPLEX = np.arange(-frames(0.11), frames(0.46))  # a ventricular beat and its T wave
LEAST_PVCS, RUN_EVERY_S = 25, 150


class Beats(NamedTuple):
    features: Floats
    ventricular: Flags
    counted: Flags  # it is scored
    labelled: int  # ventricular beats in the record, found or not
    flags: Flags  # `unknown`, and for the sorter's beats `ectopic` and `lasting`


def of_record(record: Path, noise: Path) -> dict[str, Beats]:
    """By variant. A lone lead is taken twice, and only a record with PVCs has SLOW_VT."""
    reference, given = read_reference(record), wire(read_recording(record)).samples()
    first = given["ecg1"]
    second = given["ecg2"] if given["ecg2"].valid.any() else first
    random = np.random.default_rng(list(record.name.encode()))
    variants = {
        TWO_LEADS: (first, second),
        ONE_LEAD: (first, first),
        SWAPPED: (second, first),
        NOISY: [_noisy(lead, reference, noise, random) for lead in (first, second)],
        BLOCKED: list(_blocked((first, second), reference, random)),
    }
    references, beats = dict.fromkeys(variants, reference), {}
    if with_runs := _with_runs((first, second), reference, random):
        variants[SLOW_VT], references[SLOW_VT] = with_runs
    for name, (one, other) in variants.items():
        detection = Detection(*qrs_detector(one)[:3])
        classes, dead = beat_classifier(detection, QRS_WINDOW), sensor_out(detection)
        qrs, waves = Complexes(*detection.beats[:2], classes.kind), apex_detector(other).wave
        found = sort(qrs, dead, (detection.wave, waves), np.zeros_like(dead))
        beats[name] = _labelled(list(found), references[name], ("unknown", "ectopic", "lasting"))
        if name == TWO_LEADS:
            beats[FIRST_PASS] = _labelled(classes.beats, reference, ("unknown",))
    return beats


def _labelled(beats: Sequence[Any], reference: Reference, flags: tuple[str, ...]) -> Beats:
    at = np.array([beat.frame - beat.late for beat in beats])
    labels = reference.labels((at - DELAYS["ecg1"]) / FRAME_HZ)
    return Beats(
        np.array([beat.features for beat in beats], dtype=float),
        np.isin(labels, VENTRICULAR),
        ~np.isin(labels, [*NEITHER, "-"]),
        int(np.isin(reference.symbol[reference.scored(reference.time_s)], VENTRICULAR).sum()),
        np.array([[getattr(beat, flag) for flag in flags] for beat in beats]),
    )


def _noisy(
    lead: Samples, reference: Reference, noise: Path, random: np.random.Generator
) -> Samples:
    """Spells of electrode motion and of muscle noise."""
    at = np.round(reference.time_s[5:-5] * FRAME_HZ).astype(int)
    height = np.median(np.ptp(lead.value[at[:, None] + np.arange(-15, 15)], axis=1))
    sources = [read_recording(noise / name).signals[0] for name in ("em", "ma")]
    noises = [np.nan_to_num(resample(source.values, source.fs)[:]) for source in sources]
    value = lead.value.copy()
    fading = np.minimum(np.minimum(np.arange(NOISE_SPELL), np.arange(NOISE_SPELL)[::-1]) / 100, 1)
    for start in range(0, len(value) - NOISE_SPELL, NOISE_SPELL):
        if random.random() < NOISE_SHARE:
            source = noises[random.integers(len(noises))]
            piece = source[random.integers(len(source) - NOISE_SPELL) :][:NOISE_SPELL]
            gain = height * random.uniform(*NOISE_HEIGHTS) / source.std()
            value[start : start + NOISE_SPELL] += gain * fading * (piece - piece.mean())
    return Samples(np.round(value), lead.valid)


def _blocked(
    leads: tuple[Samples, Samples], reference: Reference, random: np.random.Generator
) -> Iterator[Samples]:
    """Stretches of 10 to 300 beats with a bundle-branch block."""
    at = np.round(reference.time_s * FRAME_HZ).astype(int)
    narrow = np.isin(reference.symbol, NARROW)
    narrow &= (at + SPAN[0] >= 0) & (at + SPAN[-1] < len(leads[0].value))
    blocked, start = np.zeros(len(at), bool), random.integers(100, 400)
    while start < len(at):
        length = int(np.exp(random.uniform(np.log(10), np.log(300))))
        blocked[start : start + length] = True
        start += length + random.integers(30, 400)
    side = random.choice(["left", "right"])
    for lead in leads:
        if narrow.mean() < 0.1:  # the patient has a block already
            yield lead
        else:
            value = with_block(lead.value, at[narrow], at[narrow & blocked], side, random.random())
            yield Samples(np.round(value), lead.valid)


def _with_runs(
    leads: tuple[Samples, Samples], reference: Reference, random: np.random.Generator
) -> tuple[tuple[Samples, Samples], Reference] | None:
    """Runs of 8 to 40 beats at 50 to 105 bpm, each of one form of PVC. No others count as V."""
    values = np.array([lead.value for lead in leads])
    at = np.round(reference.time_s * FRAME_HZ).astype(int)
    apart = np.diff(at, append=0) > COMPLEX[-1] + frames(0.06)
    pvcs = at[(reference.symbol == "V") & apart & (at + COMPLEX[0] >= 0)]
    if len(pvcs) < LEAST_PVCS:
        return None
    shapes = values[:, pvcs[:, None] + COMPLEX]
    shapes -= np.linspace(shapes[..., 0], shapes[..., -1], len(COMPLEX), axis=-1)
    alike = np.argsort(-np.corrcoef(np.concatenate(shapes, axis=1)))[:, :6]
    symbol = np.where(np.isin(reference.symbol, VENTRICULAR), "Q", reference.symbol)
    for start_s in np.arange(LEARNING_S, reference.time_s[-1] - RUN_EVERY_S, RUN_EVERY_S):
        start = at[np.searchsorted(at, frames(start_s))] + frames(0.4)
        interval, count = frames(60 / random.uniform(50, 105)), random.integers(8, 40)
        run = start + frames(0.25) + interval * np.arange(count)
        end = at[np.searchsorted(at, run[-1] + frames(0.8))] - frames(0.3)
        baseline = np.linspace(values[:, start], values[:, end], end - start, axis=-1)
        values[:, start:end] = baseline + random.normal(0, 8, baseline.shape)
        for frame, pvc in zip(run, random.choice(random.choice(alike), count), strict=True):
            values[:, frame + COMPLEX] += shapes[:, pvc]
        before, after = at < start, at >= end
        symbol = np.r_[symbol[before], ["V"] * count, symbol[after]]
        at = np.r_[at[before], run, at[after]]
    first, second = (
        Samples(np.round(x), lead.valid) for x, lead in zip(values, leads, strict=True)
    )
    return (first, second), Reference(at / FRAME_HZ, symbol, reference.flutter_s)
