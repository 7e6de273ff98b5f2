"""One tick's work: from what the sources saw to the alarms that stand."""

from collections.abc import Sequence
from typing import NamedTuple

from ..beats.rate_counter import Reading
from ..spec.codes import Source
from ..spec.settings import Settings
from ..voting.voter import Vote
from .default_rules import DefaultRules
from .ecg_watch import EcgWatch
from .findings import Lead, Pulses, Rulings
from .fusion import Fusion, desaturated
from .oximeter import Oximetry
from .published_rules import published_rules
from .pulse_watch import PulseWatch
from .rate_confirmation import Confirmed, RateConfirmation
from .rate_watch import rate_watch
from .source_choice import SourceChoice
from .validator import Standing, Validator


class Fusing(NamedTuple):
    lead: int
    pulse: int
    viable: bool


class Judgement(NamedTuple):
    fusion: Fusing
    hr: Confirmed
    pr: Confirmed
    alarms: Standing
    rulings: Rulings


class Judge:
    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.choice, self.fusion, self.confirmation = SourceChoice(), Fusion(), RateConfirmation()
        self.ecg_watch, self.pulse_watch = EcgWatch(), PulseWatch()
        self.rules, self.validator = DefaultRules(), Validator()

    def step(
        self,
        leads: tuple[Lead, Lead],
        pulses: Pulses,
        readings: Sequence[Reading],
        oximetry: Oximetry,
        voted: tuple[Reading, Reading, Vote],
        diagnosed: int,
    ) -> Judgement:
        """`readings` are those of all five sources. `diagnosed` is a mask of further conditions."""
        settings, choice = self.settings, self.choice.step(leads, pulses)
        fused = self.fusion.step(leads[choice.lead], pulses[choice.pulse - Source.PPG1], oximetry)
        ecg, pulse = readings[choice.lead], readings[choice.pulse]
        hr, pr = self.confirmation.step(ecg, pulse, fused.viable, settings.published)

        conditions, within = rate_watch(ecg, hr, *voted, settings)
        conditions |= self.ecg_watch.step(leads, choice.lead, settings.pvcs_per_minute)
        conditions |= self.pulse_watch.step(pulses, any(x.testimony.credible for x in leads))
        rulings = self.rules.step(
            leads, pulses, desaturated(oximetry), choice, hr.replaced, within, settings.asystole_s
        )
        if settings.published:
            rulings = published_rules(fused, hr.replaced, within, choice.pulse)
        standing = self.validator.step(conditions | diagnosed, rulings, settings.published)
        return Judgement(Fusing(*choice, fused.viable), hr, pr, standing, rulings)
