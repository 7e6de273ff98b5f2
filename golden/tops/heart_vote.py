"""The vote on the heart rate in `monitor`: two sources, compared beat by beat and then by rate."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ..alarms.rate_confirmation import Confirmed
from ..beats.rate_counter import Reading
from ..series import delayed, tick_rows
from ..spec.codes import Source
from ..spec.settings import Settings
from ..spec.timing import TICK_FRAMES
from ..spec.voting import PULSE_WAIT
from ..voting.lead_stand_in import lead_stand_in
from ..voting.lead_tracer import lead_tracer
from ..voting.pulse_deficit import Context, PulseDeficit, Tracing
from ..voting.pulse_matcher import Cycle, PulseMatcher
from ..voting.stand_in import Ballot, stand_in
from ..voting.voter import Vote, Voter
from .channels import EcgChannel, PulseChannel


class HeartVote(NamedTuple):
    """A row a tick."""

    a: list[Reading]
    b: list[Reading]
    votes: list[Vote]
    deficit: list[bool]

    def confirmed(self, hr: Sequence[Confirmed]) -> list[Confirmed]:
        """A pulse that misses beats neither replaces the heart's rate nor casts doubt on it."""
        rows = zip(self.a, self.b, self.deficit, hr, strict=True)
        return [Confirmed(max(a.bpm, b.bpm), True) if on else own for a, b, on, own in rows]


def heart_vote(
    leads: Sequence[EcgChannel],
    pulses: Sequence[PulseChannel],
    source_a: int,
    source_b: int,
    settings: Settings,
) -> HeartVote:
    readings = [lead.readings for lead in leads] + [pulse.readings for pulse in pulses]
    a, b, voter = readings[source_a], readings[source_b], Voter()
    first, second = sorted((source_a, source_b))
    if not first <= Source.ECG2 < second:
        two_leads = (first, second) == (Source.ECG1, Source.ECG2) and not settings.published
        votes = []
        for x, y, (*borne_out, unequal) in zip(a, b, _lead_tracings(leads, two_leads), strict=True):
            borne = (borne_out[source_a == Source.ECG2], borne_out[source_a != Source.ECG2])
            pair = lead_stand_in(x, y, borne, unequal, settings.low_bpm, settings.high_bpm)
            vote = voter.step(pair.a, pair.b, settings, traced=pair.traced)
            votes.append(vote._replace(alarm=vote.alarm or pair.alarm))
        return HeartVote(a, b, votes, [False] * len(votes))
    out, a_is_ecg = HeartVote(a, b, [], []), source_a == first
    for ballot in _ballots(leads[first], pulses[second - Source.PPG1], leads[1 - first], settings):
        x, y = (ballot.ecg, ballot.pulse) if a_is_ecg else (ballot.pulse, ballot.ecg)
        vote = voter.step(x, y, settings, traced=ballot.traced)
        out.votes.append(vote._replace(alarm=vote.alarm or ballot.slow))
        out.deficit.append(ballot.deficit)
    return out


def _lead_tracings(leads: Sequence[EcgChannel], enabled: bool) -> Iterable[tuple[bool, ...]]:
    """At each tick, as of the frame before."""
    if not enabled:
        return [(False, False, False)] * len(leads[0].readings)
    return tick_rows(*(delayed(x, 1) for x in lead_tracer(leads[0].marks, leads[1].marks)))


def _ballots(
    lead: EcgChannel, pulse: PulseChannel, other: EcgChannel, settings: Settings
) -> Iterator[Ballot]:
    """Each beat is taken in the frame after its report, and before that frame's vote."""
    matcher, deficit, context, tracing = PulseMatcher(), PulseDeficit(), Context(), Tracing()
    found, late = (delayed(x, PULSE_WAIT) for x in pulse.beats[:2])
    reports = np.flatnonzero(lead.marks.found | found).tolist()[::-1]
    now = 0
    for tick, readings in enumerate(
        zip(lead.readings, pulse.readings, other.readings, strict=True)
    ):
        tracing = deficit.step(Cycle(), context)
        while reports and reports[-1] + 1 < (tick + 1) * TICK_FRAMES:
            frame = reports.pop()
            matcher.wait(frame - now)
            now = frame
            if lead.marks.found[frame]:
                matcher.complex(int(lead.marks.late[frame]), int(lead.marks.shape[frame]))
            if found[frame]:
                tracing = deficit.step(matcher.pulse(int(late[frame])), context)
        ballot = stand_in(*readings, tracing, not settings.published, settings.low_bpm)
        context = ballot.context
        yield ballot
