"""The vote on the heart rate in `monitor`: two sources, compared beat by beat and then by rate."""

from collections.abc import Sequence

from ..beats.rate_counter import Reading
from ..series import delayed, tick_rows
from ..spec.codes import Evidence, Source
from ..spec.settings import Settings
from ..spec.sources import SourceState
from ..voting.ballot import Voted
from ..voting.lead_stand_in import lead_stand_in
from ..voting.lead_tracer import lead_tracer
from ..voting.pairing import Pairing
from ..voting.pulse_deficit import Context
from ..voting.stand_in import stand_in
from ..voting.voter import Voter
from .channels import EcgChannel, PulseChannel


class HeartVote:
    def __init__(
        self,
        leads: Sequence[EcgChannel],
        pulses: Sequence[PulseChannel],
        voted: tuple[int, int],
        settings: Settings,
    ) -> None:
        self.voted, self.settings, self.voter, self.context = voted, settings, Voter(), Context()
        marks = [(x.marks.found, x.marks.late, x.marks.shape) for x in leads]
        self.pairing = Pairing([*marks, *(x.beats[:2] for x in pulses)], voted)
        self.between = [(False, False, False)] * len(leads[0].readings)  # as of the frame before
        if set(voted) == {Source.ECG1, Source.ECG2} and not settings.published:
            tracing = lead_tracer(leads[0].marks, leads[1].marks)
            self.between = list(tick_rows(*(delayed(x, 1) for x in tracing)))

    def step(
        self, tick: int, readings: Sequence[Reading], states: Sequence[int], withheld: bool
    ) -> Voted:
        """`states` and `withheld` are what the last tick found."""
        settings, (a_is_ecg, b_is_ecg) = self.settings, (x <= Source.ECG2 for x in self.voted)
        tracing, paired = self.pairing.step(tick, readings, self.context)
        # With no ECG to check it, a pulse whose beats are not credible has evidence against it.
        unaided = not (a_is_ecg or b_is_ecg or settings.published)
        own = [
            readings[x]._replace(faults=readings[x].faults | Evidence.NOISY)
            if unaided and readings[x].valid and states[x] == SourceState.UNREADABLE
            else readings[x]
            for x in self.voted
        ]
        if a_is_ecg == b_is_ecg:
            (*borne, unequal), swapped = self.between[tick], self.voted[0] == Source.ECG2
            limits, deficit = (settings.low_bpm, settings.high_bpm), False
            borne_out = borne[swapped], borne[not swapped]
            a, b, traced, alarm = lead_stand_in(own[0], own[1], borne_out, unequal, *limits)
        else:
            ecg, pulse = own if a_is_ecg else own[::-1]
            other, enabled = readings[Source.ECG2 not in self.voted], not settings.published
            ecg, pulse, deficit, alarm, self.context, traced = stand_in(
                ecg, pulse, other, tracing, enabled, settings.low_bpm
            )
            a, b = (ecg, pulse) if a_is_ecg else (pulse, ecg)
        vote = self.voter.step(a, b, settings, traced=traced, withheld=withheld)
        return Voted(own[0], own[1], vote._replace(alarm=vote.alarm or alarm), deficit, paired)
