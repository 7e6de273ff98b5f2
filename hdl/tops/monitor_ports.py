"""The ports of `monitor`. docs/verilog.md says what each means."""

from ...golden.spec.alarm_codes import MASK_BITS
from ...golden.spec.formats import WordLengths
from ...golden.spec.inputs import LIFE_TICKS
from ..alarms import ports as alarms
from ..diagnosis import ports as diagnosis
from ..ports import (
    Complex,
    PacerMarker,
    Pressure,
    Pulse,
    Quality,
    Reading,
    Safety,
    Sample,
    Vote,
    VoterSettings,
)
from ..signals import Bundle, Clock, flag, flags, unsigned
from ..voting.ports import States


class MonitorPorts(Bundle):
    def __init__(self, words: WordLengths) -> None:
        self.clock = Clock()
        self.frame_valid, self.frame_ready = flags(2)

        # Inputs
        self.ecg1, self.ecg2 = Sample(), Sample()
        self.ppg1, self.ppg2, self.abp = Sample(), Sample(), Sample()
        self.red, self.infrared, self.resp = Sample(), Sample(), Sample()
        self.pacer = PacerMarker()
        self.acknowledge, self.pause = flags(2)
        self.slow, self.host = diagnosis.Slow(), alarms.Oximetry()
        self.renewed, self.offer = unsigned(len(LIFE_TICKS)), diagnosis.Offer()
        self.query, self.result, self.access = (
            alarms.Query(),
            diagnosis.Result(),
            diagnosis.Access(),
        )

        # Settings
        self.source_a, self.source_b = unsigned(3), unsigned(3)
        self.settings, self.policy = VoterSettings(words), alarms.Policy()
        self.plan, self.limit = diagnosis.Plan(), diagnosis.Limits()
        self.rank, self.bounds = alarms.Ranks(MASK_BITS), diagnosis.AllBounds()
        self.calibration, self.tables = alarms.Calibration(), diagnosis.Load()

        # Outputs
        self.done, self.tick = flags(2)
        self.beat_ecg1, self.beat_ecg2 = Complex(), Complex()
        self.beat_ppg1, self.beat_ppg2, self.beat_abp = Pulse(), Pulse(), Pulse()
        self.pair, self.pressure, self.quality = Complex(), Pressure(), Quality()
        self.oximetry = alarms.Oximetry()
        self.a, self.b, self.vote = Reading(words), Reading(words), Vote(words)
        self.paced, self.pulse_deficit = flags(2)
        self.fusion, self.patient = alarms.Fusing(), alarms.PatientState()
        self.state = States()
        self.hr, self.pr = alarms.Confirmed(words), alarms.Confirmed(words)
        self.alarms = alarms.AlarmMasks(MASK_BITS)
        self.log, self.answer = alarms.Logged(), alarms.Entry()
        self.panel = alarms.Panel(MASK_BITS)
        self.vitals = diagnosis.Vitals()
        self.signature, self.stored = diagnosis.SignatureState(), diagnosis.Stored()
        self.artefact, self.status = diagnosis.Artefacts(), diagnosis.Status()
        self.trouble, self.glucose = diagnosis.Trouble(), diagnosis.Round()
        self.safety, self.heartbeat = Safety(), flag()
