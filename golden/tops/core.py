"""An ECG channel, a pulse channel, the voter and the arrest alarms."""

from typing import NamedTuple

import numpy as np

from ..alarms.core_patient import Arrest, CorePatient, Glimpse
from ..alarms.patient import PatientState
from ..beats.beat_picker import Beats
from ..beats.intake import Samples
from ..beats.lead_reader import read_lead
from ..beats.pulse_detector import pulse_detector
from ..beats.rate_counter import Reading, rate_counter
from ..safety.guard import Safety, guard
from ..series import at_ticks, delayed, each_tick, held, tick_flags
from ..spec.alarms import LIKELY_LOGIT
from ..spec.codes import Evidence
from ..spec.formats import Flags
from ..spec.network import Output, own_weights
from ..spec.settings import Settings
from ..voting.voter import Vote, Voter


class Core(NamedTuple):
    """The lists have a row a tick; the rest have one a frame."""

    beat_a: Beats
    beat_b: Beats
    a: list[Reading]
    b: list[Reading]
    vote: list[Vote]
    safety: Safety
    heartbeat: Flags
    patient: list[PatientState]
    arrest: list[Arrest]


def core(ecg: Samples, ppg: Samples, settings: Settings, pacer_pulse: Flags | None = None) -> Core:
    tick = tick_flags(len(ecg.value))
    lead = read_lead(ecg, own_weights(settings.word_lengths), pacer_pulse)
    beat_b, health_b, _, counted_b = pulse_detector(ppg)
    ticks, a = (
        np.flatnonzero(tick),
        rate_counter(lead.beats, lead.health, tick, poor=lead.uncountable),
    )
    # Until a readable lead has once given a rate, a pulse may be noise or compressions.
    sound = held(ticks, [x.valid and not x.faults & Evidence.NOISY for x in a], len(tick))
    unseen = ~np.logical_or.accumulate(sound)
    readable = lead.connected & ~lead.health.flat & ~lead.says(Output.UNREADABLE)
    b = rate_counter(beat_b, health_b, tick, counted_b, delayed(unseen & readable, 1))
    beats = (np.flatnonzero(x.found) for x in (lead.beats, beat_b))
    said = (
        lead.logits[:, Output.VT] >= LIKELY_LOGIT,
        *map(lead.says, (Output.VF, Output.UNREADABLE)),
    )
    columns = *(each_tick(at, at >= 0, len(tick)) > 0 for at in beats), *map(at_ticks, said)
    voter, patient, vouched = Voter(), CorePatient(), True
    votes, states, arrests = [], [], []
    for ecg_now, ppg_now, *now in zip(a, b, *(x.tolist() for x in columns), strict=True):
        glimpse = Glimpse._make((*now, vouched))
        state, arrest = patient.step(ecg_now, ppg_now, glimpse, settings.published)
        vote = voter.step(ecg_now, ppg_now, settings, withheld=arrest.withheld)
        vouched = not vote.evidence_b
        votes.append(vote._replace(alarm=vote.alarm or arrest.alarm))
        states.append(state)
        arrests.append(arrest)
    return Core(lead.beats, beat_b, a, b, votes, *guard(tick), states, arrests)
