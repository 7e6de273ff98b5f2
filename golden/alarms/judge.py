"""One tick's work: from what the sources saw to the alarms that stand, and which of them sound."""

from collections.abc import Sequence
from typing import NamedTuple

from ..beats.rate_counter import Reading
from ..beats.traits import Traits
from ..diagnosis.measure import Measure
from ..diagnosis.oximeter import Oximetry
from ..spec.alarm_codes import ARREST, Alarm
from ..spec.codes import Source
from ..spec.machines import RENEWED
from ..spec.settings import Settings
from ..spec.sources import FINGERS, LEADS
from ..voting.ballot import Voted
from ..voting.matched_beats import MatchedRate
from ..voting.tracker import States, Tracker
from .cuff_watch import CuffWatch
from .default_rules import default_rules
from .ecg_watch import EcgWatch
from .findings import Lead, Pulses, Verdicts
from .fusion import Fusion
from .holding import holding
from .life_cycle import Calls, LifeCycle, Sounding
from .line_watch import Line
from .observations import EcgShows
from .patient import Patient, PatientState
from .published_rules import published_rules
from .pulse_windows import Met
from .rate_confirmation import Confirmed, RateConfirmation
from .rate_watch import rate_watch
from .source_choice import SourceChoice
from .suspicion import Suspecting
from .validation import AlarmMasks


class Sensed(NamedTuple):
    """What the five sources saw in one tick."""

    leads: tuple[Lead, Lead]
    pulses: Pulses
    traits: Sequence[Traits]
    readings: Sequence[Reading]
    line: Line


class Told(NamedTuple):
    """The rest of a tick's inputs."""

    oximetry: Oximetry
    diagnosed: int  # a mask of further conditions
    afib: bool
    cuff_pressure: Measure
    answered: bool  # acknowledge has been pressed since the last tick
    met: Met = Met()  # these two matter to the published rules alone
    matched: MatchedRate = MatchedRate()


class Fusing(NamedTuple):
    lead: int = Source.ECG1
    pulse: int = Source.PPG1
    viable: bool = False


class Judgement(NamedTuple):
    fusion: Fusing = Fusing()
    hr: Confirmed = Confirmed()
    pr: Confirmed = Confirmed()
    alarms: AlarmMasks = AlarmMasks()
    verdicts: Verdicts = Verdicts()
    calls: Calls = Calls()
    patient: PatientState = PatientState()
    state: States = States()
    withheld: bool = False  # whatever can be counted is no heartbeat, so the next vote shows none


class Judge:
    def __init__(self, settings: Settings) -> None:
        self.settings, self.last, self.shown = settings, Judgement(), 0
        self.sounding = Sounding(
            settings.ranks, settings.latching, settings.audio_pause_s, settings.published
        )
        self.tracker, self.choice, self.suspecting = Tracker(), SourceChoice(), Suspecting()
        self.ecg_watch, self.cuff_watch, self.patient = EcgWatch(), CuffWatch(), Patient()
        self.fusion, self.confirmation, self.life_cycle = Fusion(), RateConfirmation(), LifeCycle()

    def step(self, sensed: Sensed, voted: Voted, told: Told) -> Judgement:
        (leads, pulses, traits, readings, line), settings = sensed, self.settings
        published, kept = settings.published, self.last.alarms.kept
        alarmed = kept & RENEWED != 0

        # How is each source?
        states, signs, unproven = self.tracker.step(
            leads, pulses, traits, line, voted.paired, alarmed, settings.asystole_s
        )
        choice, suspicion = self.choice.step(leads, pulses), self.suspecting.step(leads, signs)

        # What is the heart doing, and does the blood move?
        cuff = self.cuff_watch.step(told.cuff_pressure, signs.beating & FINGERS != 0)
        shows = EcgShows.of(self.shown, kept, suspicion.possible or suspicion.fibrillating)
        patient, renewed = self.patient.step(shows, signs, line, cuff, alarmed)

        # Which conditions hold?
        ecg, pulse = readings[choice.lead], readings[choice.pulse]
        viable = self.fusion.step(
            *choice.of(leads, pulses), told.oximetry, voted.paired != 0, published
        )
        hr, pr = self.confirmation.step(
            ecg, pulse, told.matched, viable, voted.deficit, self.last.withheld, published
        )
        rates, within = rate_watch(ecg, hr, voted.a, voted.b, voted.vote, settings)
        self.shown = self.ecg_watch.step(
            leads, choice.lead, signs, suspicion, settings.pvcs_per_minute, told.afib
        )
        others = told.diagnosed | line.open << Alarm.LINE_OPEN
        held = holding(self.shown | rates | others, self.last.alarms, patient, published)

        # Which alarms stand, and which sound?
        if published:
            verdicts = published_rules(viable, told.met, hr.replaced, within, choice.pulse)
        elif kept & held & ARREST:
            verdicts = Verdicts()
        else:
            verdicts = default_rules(
                leads, signs, line.collapsed, suspicion, patient, choice, hr.replaced, within
            )
        alarms, calls = self.life_cycle.step(held, verdicts, renewed, told.answered, self.sounding)

        pulseless = alarms.kept >> Alarm.NO_PULSE & 1 and not signs.own & LEADS
        compressions = unproven and not alarms.kept >> Alarm.TACHYCARDIA & 1  # none are so fast
        withheld = bool(alarms.kept & ARREST or pulseless or compressions) and not published
        fusion = Fusing(*choice, viable)
        self.last = Judgement(fusion, hr, pr, alarms, verdicts, calls, patient, states, withheld)
        return self.last
