"""One tick's work: from what the sources saw to the alarms that stand."""

from collections.abc import Sequence
from typing import NamedTuple

from ..beats.rate_counter import Reading
from ..beats.traits import Traits
from ..diagnosis.measure import Measure
from ..diagnosis.oximeter import Oximetry
from ..spec.alarm_codes import ARREST, Alarm
from ..spec.codes import Source
from ..spec.settings import Settings
from ..spec.witnesses import FINGERS, LEADS, PULSES
from ..voting.voter import Vote
from .cuff_watch import CuffWatch
from .default_rules import DefaultRules
from .ecg_watch import EcgWatch
from .evidence import SignsOfLife
from .findings import Lead, Pulses, Verdicts
from .fusion import Fusion
from .line_watch import Line
from .patient import Patient, PatientState
from .published_rules import published_rules
from .rate_confirmation import Confirmed, RateConfirmation
from .rate_watch import rate_watch
from .source_choice import SourceChoice
from .suspicion import suspicion as suspect_rhythm
from .validator import AlarmMasks, Validator


class Fusing(NamedTuple):
    lead: int
    pulse: int
    viable: bool


class Judgement(NamedTuple):
    fusion: Fusing
    hr: Confirmed
    pr: Confirmed
    alarms: AlarmMasks
    verdicts: Verdicts
    withheld: bool  # the patient is in arrest, so no rate is vouched for
    state: PatientState
    renewed: bool  # a new episode of arrest began


class Judge:
    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.choice, self.fusion, self.confirmation = SourceChoice(), Fusion(), RateConfirmation()
        self.evidence, self.ecg_watch, self.patient = SignsOfLife(), EcgWatch(), Patient()
        self.cuff_watch, self.rules, self.validator = CuffWatch(), DefaultRules(), Validator()

    def step(
        self,
        leads: tuple[Lead, Lead],
        pulses: Pulses,
        traits: Sequence[Traits],
        line: Line,
        readings: Sequence[Reading],
        oximetry: Oximetry,
        voted: tuple[Reading, Reading, Vote],
        diagnosed: int,
        afib: bool,
        cuff_pressure: Measure,
    ) -> Judgement:
        """`traits` and `readings` are of all five sources. `diagnosed` is a mask of conditions."""
        settings, choice = self.settings, self.choice.step(leads, pulses)
        fused = self.fusion.step(leads[choice.lead], pulses[choice.pulse - Source.PPG1], oximetry)
        ecg, pulse = readings[choice.lead], readings[choice.pulse]
        hr, pr = self.confirmation.step(ecg, pulse, fused.viable, settings.published)

        kept = self.validator.kept
        present, signs = self.evidence.step(leads, pulses, traits, line, kept, settings.asystole_s)
        suspicion = suspect_rhythm(leads, signs.alive, signs.steady & PULSES != 0)

        conditions, within = rate_watch(ecg, hr, *voted, settings)
        conditions |= self.ecg_watch.step(
            leads, choice.lead, signs, suspicion, settings.pvcs_per_minute, afib
        )
        suspect = suspicion.possible or suspicion.fibrillating
        cuff = self.cuff_watch.step(cuff_pressure, signs.beating & FINGERS != 0)
        held, state, renewed = self.patient.step(
            conditions | diagnosed, kept, present, signs, line, cuff, suspect, settings.published
        )
        arrested = kept & held & ARREST != 0
        verdicts = self.rules.step(
            leads, pulses, signs, line, suspicion, arrested, choice, hr.replaced, within
        )
        if settings.published:
            verdicts = published_rules(fused, hr.replaced, within, choice.pulse)
        masks = self.validator.step(held, verdicts, settings.published)
        pulseless = masks.kept >> Alarm.NO_PULSE & 1 and not signs.returned & LEADS
        withheld = bool(masks.kept & ARREST or pulseless) and not settings.published
        return Judgement(
            Fusing(*choice, fused.viable), hr, pr, masks, verdicts, withheld, state, renewed
        )
