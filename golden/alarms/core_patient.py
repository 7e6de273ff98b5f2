"""The trackers and the two state machines for one lead and one pulse, as `core` has them."""

from typing import NamedTuple

from ..beats.rate_counter import Reading
from ..spec import machines as spec
from ..spec.alarms import FIBRILLATION_TICKS
from ..spec.codes import SENSOR_OUT, Evidence
from ..spec.machines import Circulation, Heart
from ..spec.sources import Grade, SourceState
from ..voting.source_state import Heard, SourceTracker
from ..voting.tracker import Signs, States, masks_of
from .cuff_watch import Cuff
from .line_watch import Line
from .observations import EcgShows
from .patient import Patient, PatientState


class Glimpse(NamedTuple):
    """Of one tick."""

    qrs: bool  # there was one
    pulse: bool
    tachycardia: bool  # ventricular. These three are the network's, at the tick's end.
    fibrillation: bool
    unreadable: bool
    vouched: bool  # the last vote held nothing against the pulse


class Arrest(NamedTuple):
    alarm: bool = False  # a high one
    withheld: bool = False  # no rate may be shown
    began: bool = False  # a new episode, in this tick


class CorePatient:
    def __init__(self) -> None:
        self.lead, self.probe, self.patient = SourceTracker(), SourceTracker(), Patient()
        self.writhing, self.arrest = 0, Arrest()

    def step(
        self, ecg: Reading, ppg: Reading, now: Glimpse, published: bool
    ) -> tuple[PatientState, Arrest]:
        """Under the `published` rules the states are followed, and change nothing.

        With no habits to go by, no pulse is taken for the usual one in an alarm.
        """
        connected, alarmed = not ecg.faults & SENSOR_OUT, self.arrest.alarm
        qrs = (Grade.STRAY if ecg.faults else Grade.OWN) * now.qrs
        lead = self.lead.step(Heard(connected, now.unreadable or now.fibrillation, False, qrs))
        sound = Grade.USUAL if ppg.steady and not alarmed else Grade.OWN
        pulse = (
            Grade.STRAY if ppg.faults else sound if now.vouched else Grade.CREDIBLE
        ) * now.pulse
        probe = self.probe.step(Heard(not ppg.faults & SENSOR_OUT, False, not ppg.steady, pulse))
        steady = probe.state == SourceState.STEADY

        self.writhing = self.writhing + 1 if connected and now.fibrillation else 0
        misread = self.patient.heart.state == Heart.MISREAD
        still, refuted = (
            lead.silence >= spec.STILL_TICKS,
            steady or (misread and probe.state >= SourceState.STRANGE),
        )
        vt = connected and now.tachycardia and not (now.unreadable and steady)
        shows = EcgShows(
            still and not refuted,
            self.writhing >= FIBRILLATION_TICKS,
            vt,
            still and refuted,
            now.tachycardia,
        )
        signs = Signs(*masks_of(States(ecg1=lead.state, ppg1=probe.state)))
        state, began = self.patient.step(shows, signs, Line(), Cuff(), alarmed)

        stopped, arrest = state.circulation == Circulation.STOPPED, state.heart in spec.IN_ARREST
        uncounted = self.arrest.withheld or bool(ecg.faults & Evidence.NO_RATE)
        alarm = arrest or stopped or state.heart == Heart.TACHYCARDIA
        self.arrest = (
            Arrest() if published else Arrest(alarm, arrest or (stopped and uncounted), began)
        )
        return state, self.arrest
