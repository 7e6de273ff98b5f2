"""The two state machines for one lead and one pulse, from what `core`'s channels know."""

from typing import NamedTuple

from ..beats.rate_counter import Reading
from ..spec import machines as spec
from ..spec.alarms import FIBRILLATION_TICKS
from ..spec.codes import SENSOR_OUT, Evidence
from ..spec.machines import Circulation, Heart
from ..spec.witnesses import SILENT_TICKS
from .patient import PatientState
from .state_machine import StateMachine


class Glimpse(NamedTuple):
    """Of one tick."""

    qrs: bool  # there was one
    pulse: bool
    tachycardia: bool  # ventricular. These three are the network's, at the tick's end.
    fibrillation: bool
    unreadable: bool
    vouched: bool  # the last vote gave a rate, and held nothing against the pulse


class Arrest(NamedTuple):
    alarm: bool  # a high one
    withheld: bool  # no rate may be shown
    began: bool  # a new episode, in this tick


class CorePatient:
    def __init__(self) -> None:
        self.heart, self.circulation = StateMachine(spec.HEART), StateMachine(spec.CIRCULATION)
        # Ticks in a row: of a readable lead with no QRS, of VF, of no pulse, and of sound pulses.
        self.still = self.writhing = self.silent = self.flowing = 0
        self.felt = False  # the last pulse was one of a sound run
        self.withheld = False

    def _seen(self, ecg: Reading, ppg: Reading, now: Glimpse) -> int:
        lead, probe = not ecg.faults & SENSOR_OUT, not ppg.faults & SENSOR_OUT
        arrest, unbroken = self.heart.state in spec.IN_ARREST, self.flowing >= spec.FLOWING_TICKS
        pulse, vf = self.flowing > 0, self.writhing >= FIBRILLATION_TICKS
        vt = lead and now.tachycardia and not (now.unreadable and unbroken and ppg.steady)
        asystole = self.still >= spec.STILL_TICKS and not unbroken
        own_rhythm = not (ecg.faults or now.tachycardia)
        telling, quiet = own_rhythm or not arrest, probe and self.silent >= SILENT_TICKS
        own_pulse = pulse and now.vouched
        seen = (
            *(vt, vf, not vf, asystole, own_rhythm, not own_rhythm),
            (pulse or own_rhythm) and not (vt or vf),
            *(False, True),  # a finger cannot show that compressions are not what it feels
            *(pulse and not arrest, not pulse, probe and not pulse),
            *(own_pulse and telling, not own_pulse and telling),
            *(quiet and self.felt, False, arrest, arrest and quiet),
            *(telling and not probe, own_rhythm and not probe),
        )
        self.felt = probe and (self.flowing >= SILENT_TICKS if now.pulse else self.felt)
        sound = not ppg.faults and self.silent < SILENT_TICKS
        self.flowing = self.flowing + 1 if sound else 0
        self.silent = 0 if now.pulse else self.silent + 1
        self.still = (
            self.still + 1 if lead and not (now.qrs or now.unreadable or now.fibrillation) else 0
        )
        self.writhing = self.writhing + 1 if lead and now.fibrillation else 0
        return sum(1 << bit for bit, holds in enumerate(seen) if holds)

    def step(
        self, ecg: Reading, ppg: Reading, now: Glimpse, published: bool
    ) -> tuple[PatientState, Arrest]:
        """Under the `published` rules the states are followed, and change nothing."""
        seen = self._seen(ecg, ppg, now)
        heart, circulation = self.heart.step(seen), self.circulation.step(seen)
        stopped, arrest = circulation == Circulation.STOPPED, heart in spec.IN_ARREST
        uncounted = self.withheld or bool(ecg.faults & Evidence.NO_RATE)
        self.withheld = (arrest or (stopped and uncounted)) and not published
        effects = (
            arrest or stopped or heart == Heart.TACHYCARDIA,
            self.withheld,
            (self.heart.entered and heart in spec.NEW_HEART)
            or (self.circulation.entered and stopped),
        )
        return PatientState(heart, circulation), Arrest._make(x and not published for x in effects)
