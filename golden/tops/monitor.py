"""Five sources, the voter on two of them, the alarms and the diagnosis."""

from typing import NamedTuple

import numpy as np

from ..alarms.afib_watch import afib_watch
from ..alarms.annunciator import Panel, annunciator
from ..alarms.judge import Fusing, Judge, Judgement
from ..alarms.line_watch import line_watch
from ..alarms.patient import PatientState
from ..alarms.rate_confirmation import Confirmed
from ..alarms.reporter import Entries, Log, reporter
from ..alarms.source_choice import SourceChoice
from ..alarms.triage import Triage
from ..alarms.validator import AlarmMasks
from ..beats.intake import Samples
from ..beats.lead_matcher import Complexes, lead_matcher
from ..beats.pressure_meter import Pressures, pressure_meter
from ..beats.rate_counter import Reading
from ..diagnosis.ageing import ageing
from ..diagnosis.artefact import Artefacts, ecg_out_of_range
from ..diagnosis.diagnosis import Measured, Status, Vitals
from ..diagnosis.fault_tree import Trouble
from ..diagnosis.glucose_watch import glucose_watch
from ..diagnosis.oximeter import Oximetry, oximeter
from ..diagnosis.pressure_trend import pressure_trend
from ..diagnosis.readout import Round
from ..diagnosis.respiration import respiration
from ..diagnosis.signature import SignatureState
from ..safety.guard import Safety, guard
from ..series import at_ticks, delayed, each_tick, held, tick_flags, tick_rows
from ..spec.formats import Flags, Ints
from ..spec.settings import Settings
from ..voting.voter import Vote
from .channels import PulseBeats, five_channels
from .controls import Controls
from .diagnostician import Diagnostician, Words, glucose_rounds, tick_measures
from .heart_vote import heart_vote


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
    alarms: list[AlarmMasks]
    log: Log
    answer: Entries
    panel: Panel
    vitals: list[Vitals]
    signature: list[SignatureState]
    artefact: list[Artefacts]
    status: list[Status]
    trouble: list[Trouble]
    stored: Words
    glucose: Round
    safety: Safety
    heartbeat: Flags
    paced: Flags
    pulse_deficit: list[bool]
    patient: list[PatientState]


def monitor(
    ecg1: Samples,
    ecg2: Samples,
    ppg1: Samples,
    ppg2: Samples,
    abp: Samples,
    red: Samples,
    infrared: Samples,
    resp: Samples,
    *,
    source_a: int,
    source_b: int,
    controls: Controls,
    settings: Settings,
    pacer_pulse: Flags | None = None,
) -> Monitor:
    sources = ecg1, ecg2, ppg1, ppg2, abp
    channels = five_channels(sources, settings, (source_a, source_b), pacer_pulse)
    lead1, lead2, finger1, finger2, artery = channels
    slow, host = ageing(controls.renewed, controls.slow, controls.host)
    tick = tick_flags(len(ecg1.valid))
    controls, ports = controls._replace(slow=slow, host=host), settings.ports()
    beat, good = (delayed(flag, 1) for flag in (finger1.beats.found, finger1.beats.good))
    oximetry, *spo2s = oximeter(red, infrared, beat, good, controls.host, controls.calibration)

    voting = heart_vote((lead1, lead2), (finger1, finger2, artery), source_a, source_b, settings)
    a, b, votes, deficit = voting

    pressure, glucose = (
        pressure_meter(abp, artery.beats.found),
        glucose_rounds(controls.offer, settings),
    )
    breaths = respiration(resp, delayed(lead1.beats.found, 1), settings.apnoea_s)
    measures = map(tick_measures, (breaths, *pressure_trend(pressure), *spo2s))
    sugar = at_ticks(
        glucose_watch(tick, glucose, ports["limit_glucose_low"], ports["limit_glucose_high"])
    )
    others = zip(at_ticks(ecg_out_of_range(ecg1)).tolist(), *measures, sugar.tolist(), strict=True)
    ticks = np.flatnonzero(tick)
    choices = map(SourceChoice().choose_lead, zip(lead1.findings, lead2.findings, strict=True))
    second = delayed(held(ticks, list(choices), len(tick)), 1) != 0
    afib = at_ticks(afib_watch(second, lead1.beats, lead2.beats)).tolist()
    diagnostician, judge = Diagnostician(lead1, controls, settings), Judge(settings)
    judged: list[Judgement] = []
    diagnosed, lines = [], line_watch(abp, ports["bounds_pressure_low"])
    for n, (rest, spo2) in enumerate(zip(others, tick_rows(*oximetry), strict=True)):
        readings, leads = [c.readings[n] for c in channels], (lead1.findings[n], lead2.findings[n])
        now = Measured(readings, (leads[0].level, leads[1].level), diagnostician.between(n), *rest)
        diagnosed.append(found := diagnostician.step(n, now, judged[-1] if judged else None))
        pulses, voted = (
            (finger1.findings[n], finger2.findings[n], artery.findings[n]),
            (a[n], b[n], votes[n]),
        )
        heard = (leads, pulses, [c.traits[n] for c in channels], lines[n], readings)
        told = (found.conditions, afib[n], diagnostician.slow[n].cuff)
        judged.append(judge.step(*heard, Oximetry(*spo2), voted, *told))
    diagnostician.between(len(judged))
    vitals, signature, artefact, status, trouble, _ = map(list, zip(*diagnosed, strict=True))
    fusion, hr, pr, alarms, verdicts, withheld, patient, renewed = map(
        list, zip(*judged, strict=True)
    )
    hr = voting.confirmed(hr)
    for n in np.flatnonzero(withheld).tolist():
        votes[n] = votes[n]._replace(bpm=0.0, valid=False, alarm=True)
        hr[n], pr[n] = hr[n]._replace(valid=False), pr[n]._replace(valid=False)
    presses, triage, ranks = np.flatnonzero(controls.acknowledge), Triage(), settings.ranks
    answered = each_tick(presses, np.ones(len(presses)), len(tick)) > 0
    calls = [triage.step(x.kept, y, ranks) for x, y in zip(alarms, answered.tolist(), strict=True)]
    raised, audible, _ = (held(ticks, mask, len(tick)) for mask in zip(*calls, strict=True))
    buttons = (controls.acknowledge, controls.pause, settings.latching, settings.audio_pause_s)
    flags = (flag for pulse in (finger1, finger2, artery) for flag in pulse.quality[1:3])
    log, answer = reporter(tick, alarms, verdicts, calls, ranks, controls.query)
    safety, heartbeat = guard(tick)
    panel = annunciator(
        tick, raised, audible, held(ticks, renewed, len(tick)) != 0, *buttons, ranks
    )
    pacing = lead1.paced | lead2.paced
    return Monitor(
        beat_ecg1=lead1.counted,
        beat_ecg2=lead2.counted,
        beat_ppg1=finger1.beats,
        beat_ppg2=finger2.beats,
        beat_abp=artery.beats,
        pair=lead_matcher(lead1.beats, lead2.beats),
        pressure=pressure,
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
        panel=panel,
        vitals=vitals,
        signature=signature,
        artefact=artefact,
        status=status,
        trouble=trouble,
        stored=diagnostician.words,
        glucose=glucose,
        safety=safety,
        heartbeat=heartbeat,
        paced=pacing,
        pulse_deficit=deficit,
        patient=patient,
    )
