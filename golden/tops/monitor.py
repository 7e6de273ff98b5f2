"""Five sources, each with its detector, quality and rate, and the voter on two of them."""

from typing import NamedTuple

import numpy as np

from ..beats.apex_detector import apex_detector
from ..beats.beat_classifier import beat_classifier
from ..beats.beat_picker import Detection
from ..beats.intake import Samples
from ..beats.lead_matcher import Complexes, lead_matcher
from ..beats.pressure_meter import Pressures, pressure_meter
from ..beats.pulse_detector import pulse_detector
from ..beats.pulse_quality import pulse_quality
from ..beats.qrs_detector import qrs_detector
from ..beats.rate_counter import Reading, rate_counter
from ..beats.spike_filter import spike_filter
from ..beats.swing_detector import swing_detector
from ..series import delayed, tick_flags
from ..spec import monitor as spec
from ..spec.codes import Evidence, Source
from ..spec.formats import Flags, Ints
from ..spec.settings import Settings
from ..voting.voter import Vote, Voter


class Pulses(NamedTuple):
    found: Flags
    late: Ints
    good: Flags


class Quality(NamedTuple):
    ecg1: Ints
    ecg2: Ints
    ppg1_poor: Flags
    ppg1_regular: Flags
    ppg2_poor: Flags
    ppg2_regular: Flags
    abp_poor: Flags
    abp_regular: Flags


class Monitor(NamedTuple):
    """The lists have a row a tick; the rest have one a frame."""

    beat_ecg1: Complexes
    beat_ecg2: Complexes
    beat_ppg1: Pulses
    beat_ppg2: Pulses
    beat_abp: Pulses
    pair: Complexes
    pressure: Pressures
    quality: Quality
    a: list[Reading]
    b: list[Reading]
    vote: list[Vote]


def monitor(
    ecg1: Samples,
    ecg2: Samples,
    ppg1: Samples,
    ppg2: Samples,
    abp: Samples,
    *,
    source_a: int,
    source_b: int,
    settings: Settings,
) -> Monitor:
    leads = (qrs_detector(clean_lead(ecg1)), apex_detector(clean_lead(ecg2)))
    classes = list(map(beat_classifier, leads, (spec.QRS_WINDOW, spec.APEX_WINDOW)))
    qrs1, qrs2 = (Complexes(*d.beats[:2], c.kind) for d, c in zip(leads, classes, strict=True))

    waves = (pulse_detector(ppg1), swing_detector(ppg2), pulse_detector(abp))
    qualities = list(map(pulse_quality, waves))
    first, second, arterial = (
        Pulses(*d.beats[:2], q.good) for d, q in zip(waves, qualities, strict=True)
    )

    poor = [c.level >= spec.ECG_LEVELS[spec.POOR] for c in classes] + [q.poor for q in qualities]
    a, b = (_readings((*leads, *waves)[source], poor[source]) for source in (source_a, source_b))
    ecg_a, ecg_b, voter = source_a <= Source.ECG2, source_b <= Source.ECG2, Voter()
    votes = [
        voter.step(*pair, settings, ecg_a and not ecg_b, ecg_b and not ecg_a)
        for pair in zip(a, b, strict=True)
    ]
    quality = Quality(*(c.level for c in classes), *(flag for q in qualities for flag in q[1:]))
    pair, pressure = lead_matcher(qrs1, qrs2), pressure_meter(abp, arterial.found)
    return Monitor(qrs1, qrs2, first, second, arterial, pair, pressure, quality, a, b, votes)


def clean_lead(samples: Samples) -> Samples:
    """An ECG as its detector gets it."""
    clean, wait = spike_filter(samples), spec.LEAD_DELAY - spec.SPIKE_DELAY
    return Samples(delayed(clean.value, wait), delayed(clean.valid, wait))


def _readings(detection: Detection, poor: Flags) -> list[Reading]:
    """Poor quality is evidence against a channel that has a rate."""
    tick = tick_flags(len(poor))
    readings = rate_counter(detection.beats, detection.health, tick)
    return [
        reading._replace(faults=reading.faults | Evidence.NOISY * (noisy and reading.valid))
        for reading, noisy in zip(readings, np.asarray(poor)[tick].tolist(), strict=True)
    ]
