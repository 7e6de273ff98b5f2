"""Five sources, the voter on two of them, and the alarms."""

from typing import Any, NamedTuple

import numpy as np

from ..alarms.annunciator import Panel, annunciator
from ..alarms.judge import Fusing, Judge
from ..alarms.limit_intervals import limit_intervals
from ..alarms.oximeter import Calibration, Oximetry, oximeter
from ..alarms.rate_confirmation import Confirmed
from ..alarms.reporter import Entries, Query, reporter
from ..alarms.validator import Standing
from ..beats.apex_detector import apex_detector
from ..beats.intake import Samples
from ..beats.lead_matcher import Complexes, lead_matcher
from ..beats.pressure_meter import Pressures, pressure_meter
from ..beats.pulse_detector import pulse_detector
from ..beats.qrs_detector import qrs_detector
from ..beats.rate_counter import Reading
from ..beats.swing_detector import swing_detector
from ..series import delayed, held, tick_flags, tick_rows
from ..spec import monitor as spec
from ..spec.codes import Source
from ..spec.formats import Flags, Ints
from ..spec.settings import Settings
from ..voting.voter import Vote, Voter
from .channels import PulseBeats, ecg_channel, pulse_channel


class Quality(NamedTuple):
    ecg1: Ints
    ecg2: Ints
    ppg1_poor: Flags
    ppg1_regular: Flags
    ppg2_poor: Flags
    ppg2_regular: Flags
    abp_poor: Flags
    abp_regular: Flags


class Controls(NamedTuple):
    """The inputs that are not waveforms, with a row a frame."""

    host: Oximetry
    calibration: Calibration
    query: Query
    acknowledge: Flags
    pause: Flags


def no_controls(length: int) -> Controls:
    def zeros(count: int) -> Any:
        return np.zeros((count, length), np.int8)

    return Controls(Oximetry(*zeros(4)), Calibration(*zeros(3)), Query(*zeros(2)), *zeros(2))


class Monitor(NamedTuple):
    """The lists have a row a tick; the rest have one a frame."""

    beat_ecg1: Complexes
    beat_ecg2: Complexes
    beat_ppg1: PulseBeats
    beat_ppg2: PulseBeats
    beat_abp: PulseBeats
    pair: Complexes
    pressure: Pressures
    quality: Quality
    oximetry: Oximetry
    a: list[Reading]
    b: list[Reading]
    vote: list[Vote]
    fusion: list[Fusing]
    hr: list[Confirmed]
    pr: list[Confirmed]
    alarms: list[Standing]
    log: Entries
    answer: Entries
    panel: Panel


def monitor(
    ecg1: Samples,
    ecg2: Samples,
    ppg1: Samples,
    ppg2: Samples,
    abp: Samples,
    red: Samples,
    infrared: Samples,
    *,
    source_a: int,
    source_b: int,
    controls: Controls,
    settings: Settings,
    judge: Judge | None = None,
) -> Monitor:
    """`judge` is for a caller that wants to look inside it."""
    limits = limit_intervals(
        settings.brady_bpm, settings.tachy_bpm, settings.vtach_bpm, settings.asystole_s
    )
    lead1, lead2, finger1, finger2, artery = channels = (
        ecg_channel(ecg1, qrs_detector, spec.QRS_WINDOW, limits),
        ecg_channel(ecg2, apex_detector, spec.APEX_WINDOW, limits),
        pulse_channel(ppg1, pulse_detector, limits),
        pulse_channel(ppg2, swing_detector, limits),
        pulse_channel(abp, pulse_detector, limits),
    )
    beat, good = (delayed(flag, 1) for flag in (finger1.beats.found, finger1.beats.good))
    oximetry = oximeter(red, infrared, beat, good, controls.host, controls.calibration)

    a, b = channels[source_a].readings, channels[source_b].readings
    ecg_a, ecg_b, voter = source_a <= Source.ECG2, source_b <= Source.ECG2, Voter()
    votes = [
        voter.step(*pair, settings, ecg_a and not ecg_b, ecg_b and not ecg_a)
        for pair in zip(a, b, strict=True)
    ]
    judged = list(
        map(
            (judge or Judge(settings)).step,
            zip(lead1.findings, lead2.findings, strict=True),
            zip(finger1.findings, finger2.findings, artery.findings, strict=True),
            zip(*(channel.readings for channel in channels), strict=True),
            (Oximetry(*row) for row in tick_rows(*oximetry)),
            zip(a, b, votes, strict=True),
        )
    )
    fusion, hr, pr, alarms, rulings = map(list, zip(*judged, strict=True))
    tick = tick_flags(len(beat))
    kept = held(np.flatnonzero(tick), [standing.kept for standing in alarms], len(tick))
    buttons = (controls.acknowledge, controls.pause)
    flags = (flag for pulse in (finger1, finger2, artery) for flag in pulse.quality[1:])
    log, answer = reporter(tick, alarms, rulings, controls.query)
    return Monitor(
        beat_ecg1=lead1.beats,
        beat_ecg2=lead2.beats,
        beat_ppg1=finger1.beats,
        beat_ppg2=finger2.beats,
        beat_abp=artery.beats,
        pair=lead_matcher(lead1.beats, lead2.beats),
        pressure=pressure_meter(abp, artery.beats.found),
        quality=Quality(lead1.level, lead2.level, *flags),
        oximetry=oximetry,
        a=a,
        b=b,
        vote=votes,
        fusion=fusion,
        hr=hr,
        pr=pr,
        alarms=alarms,
        log=log,
        answer=answer,
        panel=annunciator(tick, kept, *buttons, settings.latching, settings.audio_pause_s),
    )
