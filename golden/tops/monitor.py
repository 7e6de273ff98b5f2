"""Five sources, the voter on two of them, the alarms and the diagnosis."""

from typing import NamedTuple

import numpy as np

from ..alarms.afib_watch import afib_watch
from ..alarms.annunciator import Panel, annunciator, answering
from ..alarms.judge import Fusing, Judge, Told
from ..alarms.line_watch import line_watch
from ..alarms.patient import PatientState
from ..alarms.pulse_windows import Met, PulseWindows
from ..alarms.rate_confirmation import Confirmed
from ..alarms.reporter import Entries, Log, reporter
from ..alarms.source_choice import Choice, SourceChoice
from ..alarms.validation import AlarmMasks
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
from ..series import at_ticks, delayed, held, tick_flags, tick_rows
from ..spec.formats import Flags, Ints
from ..spec.settings import Settings
from ..voting.matched_beats import MatchedBeats
from ..voting.tracker import States
from ..voting.voter import Vote
from .channels import PulseBeats, five_channels, sensed
from .controls import Controls
from .diagnostician import Diagnostician, Words, glucose_rounds, tick_measures
from .heart_vote import HeartVote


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
    state: list[States]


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
    senses = sensed(channels, line_watch(abp, ports["bounds_pressure_low"]))
    choice = SourceChoice()
    choices = [choice.step(seen.leads, seen.pulses).lead for seen in senses]
    second = delayed(held(np.flatnonzero(tick), choices, len(tick)), 1) != 0
    afib = at_ticks(afib_watch(second, lead1.beats, lead2.beats)).tolist()
    answered = at_ticks(delayed(answering(tick, controls.acknowledge), 1)).tolist()

    # Twice a second: the vote, the diagnosis and the alarms.
    voting = HeartVote(channels[:2], channels[2:], (source_a, source_b), settings)
    diagnostician, judge = Diagnostician(lead1, controls, settings), Judge(settings)
    matching, windows, met = MatchedBeats(), PulseWindows(), Met()
    voted, diagnosed, judged = [], [], []
    for n, (seen, rest, spo2) in enumerate(zip(senses, others, tick_rows(*oximetry), strict=True)):
        voted.append(voting.step(n, seen.readings, judge.last.state, judge.last.withheld))
        levels = seen.leads[0].level, seen.leads[1].level
        now = Measured(seen.readings, levels, diagnostician.between(n), *rest)
        diagnosed.append(found := diagnostician.step(n, now, judge.last))
        cuff = diagnostician.slow[n].cuff
        told = Told(Oximetry(*spo2), found.conditions, afib[n], cuff, answered[n])
        if settings.published:
            unmatched, matched = matching.step(voting.pairing.cycles)
            lead, pulse = Choice(*judge.last.fusion[:2]).of(seen.leads, seen.pulses)
            told = told._replace(met=met, matched=matched)  # the windows end at the last tick
            met = windows.step(lead, pulse, unmatched, told.oximetry, settings.asystole_s)
        judged.append(judge.step(seen, voted[n], told))
    diagnostician.between(len(judged))
    a, b, votes, deficit, _ = map(list, zip(*voted, strict=True))
    vitals, signature, artefact, status, trouble, _ = map(list, zip(*diagnosed, strict=True))
    fusion, hr, pr, alarms, verdicts, calls, patient, state, _ = map(
        list, zip(*judged, strict=True)
    )

    # Every frame: the log and the panel.
    log, answer = reporter(tick, alarms, verdicts, calls, settings.ranks, controls.query)
    buttons = controls.acknowledge, controls.pause
    panel = annunciator(tick, calls, *buttons, settings.audio_pause_s, settings.ranks)
    flags = (flag for pulse in (finger1, finger2, artery) for flag in pulse.quality[1:3])
    safety, heartbeat = guard(tick)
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
        state=state,
    )
