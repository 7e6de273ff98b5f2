"""An ECG channel, a pulse channel and the voter."""

from typing import NamedTuple

import numpy as np

from ..beats.beat_picker import Beats
from ..beats.intake import Samples
from ..beats.lead_reader import read_lead
from ..beats.pulse_detector import pulse_detector
from ..beats.rate_counter import Reading, rate_counter
from ..safety.guard import Safety, guard
from ..series import delayed, held, since_last, tick_flags
from ..spec.codes import NO_PULSE_MASK, Evidence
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


def core(ecg: Samples, ppg: Samples, settings: Settings, pacer_pulse: Flags | None = None) -> Core:
    tick = tick_flags(len(ecg.value))
    lead = read_lead(ecg, own_weights(), pacer_pulse)
    beat_b, health_b, _, counted_b = pulse_detector(ppg)
    ticks, found = np.flatnonzero(tick), rate_counter(beat_b, health_b, tick, counted_b)
    # After fibrillation the lead is not believed while the pulse's sensor is on and finds none.
    pulseless = held(
        ticks, [x.faults & NO_PULSE_MASK == Evidence.NO_RATE for x in found], len(tick)
    )
    vf = lead.says(Output.VF)
    fibrillated = delayed(since_last(vf | ~pulseless, vf), 1) != 0
    a = rate_counter(lead.beats, lead.health, tick, poor=lead.uncountable | fibrillated)
    # Until a readable lead has once given a rate, a pulse may be noise or compressions.
    sound = held(ticks, [x.valid and not x.faults & Evidence.NOISY for x in a], len(tick))
    unseen = ~np.logical_or.accumulate(sound)
    readable = lead.connected & ~lead.health.flat & ~lead.says(Output.UNREADABLE)
    b = rate_counter(beat_b, health_b, tick, counted_b, delayed(unseen & readable, 1))
    voter = Voter(holds_erratic=True)
    votes = [voter.step(*pair, settings) for pair in zip(a, b, strict=True)]
    return Core(lead.beats, beat_b, a, b, votes, *guard(tick))
