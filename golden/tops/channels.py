"""One source of `monitor`: a detector, then its quality, its rate and its history."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from ..alarms.arrhythmia import arrhythmia
from ..alarms.findings import Lead
from ..alarms.judge import Sensed
from ..alarms.limit_intervals import Intervals, limit_intervals
from ..alarms.line_watch import Line
from ..beats.beat_picker import Detection
from ..beats.beat_shapes import Examined, Told, beat_shapes
from ..beats.beat_tally import Tally, beat_tally
from ..beats.beat_timer import sensor_out, stopped
from ..beats.intake import Samples
from ..beats.lead_matcher import Complexes
from ..beats.lead_reader import Findings, read_lead
from ..beats.pacer_watch import pacer_watch
from ..beats.pulse_clarity import pulse_clarity
from ..beats.pulse_detector import PulseDetection, pulse_detector
from ..beats.pulse_quality import PulseQuality, pulse_quality
from ..beats.qrs_detector import pan_tompkins
from ..beats.qrs_filter import qrs_band
from ..beats.rate_counter import Reading, rate_counter
from ..beats.swing_detector import swing_detector
from ..beats.traits import Traits
from ..series import at_ticks, delayed, held, tick_flags, tick_rows
from ..spec import monitor as spec
from ..spec.alarms import NOISY_LEVEL
from ..spec.beats import OPINION_THRESHOLDS
from ..spec.codes import BeatKind, Shape, Source
from ..spec.formats import Flags, Floats, Ints
from ..spec.network import Output, own_weights
from ..spec.settings import Settings
from ..voting.lead_tracer import Marks

PulseDetector = Callable[[Samples], PulseDetection]


class PulseBeats(NamedTuple):
    found: Flags
    late: Ints
    good: Flags


class EcgChannel(NamedTuple):
    """The lists have a row a tick."""

    beats: Complexes
    counted: Complexes  # those that give its rate: the same, or the second opinion's
    level: Ints
    readings: list[Reading]
    findings: list[Lead]
    examined: list[Examined]
    wave: Floats
    paced: Flags
    traits: list[Traits]
    marks: Marks


class PulseChannel(NamedTuple):
    beats: PulseBeats
    quality: PulseQuality
    readings: list[Reading]
    findings: list[Tally]
    traits: list[Traits]


def five_channels(
    samples: Sequence[Samples],
    settings: Settings,
    voted: tuple[int, int],
    marked: Flags | None = None,
) -> tuple[EcgChannel, EcgChannel, PulseChannel, PulseChannel, PulseChannel]:
    """In the order of `Source`.

    If both `voted` sources are leads, the second one's rate is the second opinion's. So is a lone
    voted lead's, by the published rules. With none, a PPG must show it is more than motion, and
    its surplus pulses are not counted.
    """
    ecg1, ecg2, ppg1, ppg2, abp = samples
    two_leads, unaided = max(voted) <= Source.ECG2, min(voted) >= Source.PPG1
    classical = Source.ECG2 if two_leads else min(voted) if settings.rules == "published" else None
    limits = limit_intervals(
        settings.brady_bpm, settings.tachy_bpm, settings.vtach_bpm, settings.asystole_s
    )
    weights = own_weights(settings.word_lengths)
    first, second = (read_lead(lead, weights, marked) for lead in (ecg1, ecg2))
    ventricular = first.ventricular + second.ventricular
    return (
        ecg_channel(first, ventricular, limits, classical == Source.ECG1),
        ecg_channel(second, ventricular, limits, classical == Source.ECG2),
        pulse_channel(ppg1, pulse_detector, limits, unaided),
        pulse_channel(ppg2, swing_detector, limits, unaided),
        pulse_channel(abp, pulse_detector, limits),
    )


def sensed(channels: Sequence[EcgChannel | PulseChannel], lines: Sequence[Line]) -> list[Sensed]:
    """The five channels' findings, a row a tick."""
    findings = [x.findings for x in channels]
    traits, readings = [x.traits for x in channels], [x.readings for x in channels]
    groups: list[Any] = [findings[:2], findings[2:], traits, readings]
    return list(map(Sensed, *(zip(*group, strict=True) for group in groups), lines))


def ecg_channel(
    lead: Findings, ventricular: Floats, limits: Intervals, classical: bool
) -> EcgChannel:
    beats, logits, health, rise, waves = lead
    detection, unreadable = (
        Detection(beats, health, qrs_band(rise)[2]),
        lead.says(Output.UNREADABLE),
    )
    told = Told(beats.found, ventricular, ~unreadable, lead.says(Output.VT))
    kind, shape, sustained, examined, traits = beat_shapes(detection.wave, told, limits.vtach)
    qrs = Complexes(beats.found, beats.late, kind)
    level = np.searchsorted(spec.LEVEL_LOGITS, logits[:, Output.UNREADABLE], "right")
    level = np.maximum(level, NOISY_LEVEL * lead.uncountable)
    level[sensor_out(detection)] = spec.WORST_LEVEL
    findings = map(
        Lead,
        _tally(detection, (shape != Shape.STRANGE) & ~unreadable, limits),
        arrhythmia(qrs, shape, lead.connected, ~unreadable, limits),
        *(
            at_ticks(x).tolist()
            for x in (level, logits[:, Output.VT], logits[:, Output.VF], sustained)
        ),
    )
    poor = lead.uncountable
    counted, peaks, tick = qrs, beats.found, tick_flags(len(rise))
    if classical:
        still = stopped(beats)  # it reports no beat or rate where the network finds no heart
        poor = poor | still
        beats, _, _, peaks = pan_tompkins(
            delayed(rise, spec.OPINION_WAIT), health, OPINION_THRESHOLDS
        )
        kind = np.where(sustained | (ventricular >= 0), BeatKind.VENTRICULAR, BeatKind.NORMAL)
        kind = np.where(unreadable | (beats.late > 0), BeatKind.UNKNOWN, kind)
        counted = Complexes(beats.found & ~still, beats.late, kind)
        shape = np.where(logits[:, Output.BEAT] < spec.DOUBTED_LOGIT, Shape.STRANGE, Shape.SAME)
    readings = rate_counter(beats, health, tick, poor=poor)
    rated = held(np.flatnonzero(tick), [r.valid for r in readings], len(rise))
    return EcgChannel(
        qrs,
        counted,
        level,
        readings,
        list(findings),
        examined,
        detection.wave,
        pacer_watch(waves.tall),
        _latest(traits),
        Marks(peaks, beats.found, beats.late, shape, rated),
    )


def pulse_channel(
    samples: Samples, detector: PulseDetector, limits: Intervals, unaided: bool = False
) -> PulseChannel:
    found = detector(samples)
    detection = Detection(found.beats, found.health, found.wave)
    quality = pulse_quality(detection, found.counted.missing)
    poor, afresh = quality.poor, found.counted.missing | sensor_out(detection)
    counted = found.beats
    if unaided:
        rising = found.wave >= 0
        poor = poor | pulse_clarity(found.beats.found, quality.good, quality.traits, rising, afresh)
        counted = counted._replace(found=counted.found & ~quality.surplus)
    return PulseChannel(
        PulseBeats(*detection.beats[:2], quality.good),
        quality,
        rate_counter(counted, found.health, tick_flags(len(poor)), found.counted, poor),
        _tally(detection, quality.good, limits),
        _latest(quality.traits),
    )


def _latest(traits: Traits) -> list[Traits]:
    return [Traits(*row) for row in tick_rows(traits.size, traits.width, traits.unlikeness)]


def _tally(detection: Detection, fit: Flags, limits: Intervals) -> list[Tally]:
    found, late, _ = detection.beats
    rising, dead = detection.wave >= 0, sensor_out(detection)
    return beat_tally(found, late, fit, rising, dead, limits.brady, limits.tachy)
