"""Two readings in, one vote out."""

from typing import NamedTuple

from ..beats.rate_counter import Reading
from ..spec.settings import Settings
from .agreement import Agreement
from .alarm_logic import AlarmLogic
from .channel_evidence import ChannelEvidence
from .correlator import Correlator
from .degradation import Degradation
from .limits import limits
from .selector import Selector
from .truth_table import truth_table


class Vote(NamedTuple):
    bpm: float
    valid: bool
    r: float
    r_defined: bool
    case: int
    code: int
    severity: int
    mode: int
    alarm: bool
    fault: bool
    evidence_a: int
    evidence_b: int


class Voter:
    def __init__(self) -> None:
        self.correlator, self.agreement = Correlator(), Agreement()
        self.test_a, self.test_b = ChannelEvidence(), ChannelEvidence()
        self.degradation = Degradation()
        self.selector = Selector()
        self.alarm_logic = AlarmLogic()

    def step(
        self,
        a: Reading,
        b: Reading,
        settings: Settings,
        *,
        traced: bool = False,
        withheld: bool = False,
    ) -> Vote:
        """Channels whose beats are `traced` to each other move together, whatever r is.

        A rate is `withheld` in an arrest, where whatever can still be counted is no heartbeat.
        """
        q = settings.word_lengths.r_threshold
        threshold = q.code(settings.r_threshold) * q.lsb
        correlation = self.correlator.step(a.bpm, b.bpm, a.valid and b.valid, threshold)
        correlation = correlation._replace(above=correlation.above or traced)
        anchor = self.selector.anchor
        match = self.agreement.step(a, b, anchor, correlation, settings)
        a_within = limits(a.bpm, a.valid, settings.low_bpm, settings.high_bpm)
        b_within = limits(b.bpm, b.valid, settings.low_bpm, settings.high_bpm)
        verdict = truth_table(a_within, b_within, match.related)

        both = {"related": match.related, "anchored": anchor.known}
        against_a = self.test_a.step(a, b, own_near=match.near_a, other_near=match.near_b, **both)
        against_b = self.test_b.step(b, a, own_near=match.near_b, other_near=match.near_a, **both)
        bad_a, bad_b = against_a != 0, against_b != 0
        service = self.degradation.step(
            bad_a, bad_b, match.related, verdict.fault, settings.high_safety
        )
        shown = self.selector.step(a, b, match, service, bad_a, bad_b, withheld)
        alarm = self.alarm_logic.step(
            (a_within, b_within),
            (against_a, against_b),
            service,
            table_alarm=verdict.alarm,
            shown=shown.valid,
            high_safety=settings.high_safety,
        )
        return Vote(
            *shown,
            correlation.r,
            correlation.defined,
            verdict.case,
            verdict.code,
            verdict.severity,
            service.mode,
            alarm,
            verdict.fault or bad_a or bad_b,
            against_a,
            against_b,
        )
