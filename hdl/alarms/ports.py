"""Groups of ports of the alarm blocks. The golden model's tuples say what each member means."""

from typing import Annotated

from ...golden.spec import oximetry
from ...golden.spec.alarm_codes import (
    ALARM_BITS,
    VERDICT_BITS,
    Alarm,
    Priority,
    State,
)
from ...golden.spec.beats import INTERVAL_BITS
from ...golden.spec.codes import Source
from ...golden.spec.formats import WordLengths
from ...golden.spec.network import ACTIVATION
from ..ports import Tally
from ..setting_ports import SettingPorts
from ..signals import Wire, counter, fixed, flag, flags, unsigned

AlarmMask = Annotated[Wire, len(Alarm)]


def alarm_mask() -> Wire:
    return unsigned(len(Alarm))


class Policy(SettingPorts):
    def __init__(self) -> None:
        super().__init__("policy")


class Intervals:
    def __init__(self) -> None:
        self.brady, self.tachy, self.vtach, self.pause = (unsigned(INTERVAL_BITS) for _ in range(4))


class Rhythms:
    def __init__(self) -> None:
        self.pvcs = unsigned(2)
        self.settled, self.brady, self.tachy, self.vtach, self.unhurried = flags(5)
        self.run, self.couplet, self.bigeminy, self.missed, self.irregular = flags(5)
        self.still, self.pause = flags(2)


class Lead:
    def __init__(self) -> None:
        self.tally, self.rhythms, self.level = Tally(), Rhythms(), unsigned(3)
        self.vt, self.vf, self.sustained = fixed(ACTIVATION), fixed(ACTIVATION), flag()


class Choice:
    def __init__(self) -> None:
        self.lead = flag()
        self.pulse = counter(max(Source), reset=int(Source.PPG1))


class Fusing(Choice):
    def __init__(self) -> None:
        super().__init__()
        self.viable = flag()


class Met:
    def __init__(self) -> None:
        self.asystole, self.vfib, self.vtach, self.pvc, self.pvc_rate = flags(5)
        self.missed, self.irregular, self.stand_in = flags(3)


class Confirmed:
    def __init__(self, words: WordLengths) -> None:
        self.bpm = fixed(words.rate)
        self.valid, self.replaced = flags(2)


class Within:
    def __init__(self) -> None:
        self.low, self.high, self.brady, self.tachy = flags(4)


class Line:
    def __init__(self) -> None:
        self.pressed, self.lifeless, self.collapsed, self.open, self.filled = flags(5)


class Cuff:
    def __init__(self) -> None:
        self.occluding, self.released = flags(2)


class EcgShows:
    def __init__(self) -> None:
        self.asystole, self.fibrillation, self.tachycardia, self.refuted, self.suspect = flags(5)


class PatientState:
    def __init__(self) -> None:
        self.heart, self.circulation = unsigned(3), unsigned(3)


class Glimpse:
    def __init__(self) -> None:
        self.qrs, self.pulse, self.tachycardia, self.fibrillation = flags(4)
        self.unreadable, self.vouched = flags(2)


class Arrest:
    def __init__(self) -> None:
        self.alarm, self.withheld, self.began = flags(3)


class Suspicion:
    def __init__(self) -> None:
        self.live, self.artefact, self.possible, self.likely, self.fibrillating = flags(5)


class Verdicts:
    def __init__(self) -> None:
        self.asystole, self.vfib, self.vtach, self.brady, self.tachy = (
            unsigned(VERDICT_BITS) for _ in range(5)
        )
        self.low, self.high, self.pvc, self.missed, self.irregular, self.pvc_rate = (
            unsigned(VERDICT_BITS) for _ in range(6)
        )


class AlarmMasks:
    def __init__(self, alarms: int = len(Alarm)) -> None:
        self.present, self.kept, self.refuted = (unsigned(alarms) for _ in range(3))


class Ranks:
    def __init__(self, alarms: int = len(Alarm)) -> None:
        self.high, self.medium, self.silent = (unsigned(alarms) for _ in range(3))


class Calls:
    def __init__(self) -> None:
        self.raised, self.latched, self.audible = (alarm_mask() for _ in range(3))
        self.resumed, self.in_turn, self.alerted = alarm_mask(), alarm_mask(), flag()


class Query:
    def __init__(self) -> None:
        self.valid = flag()
        self.alarm = unsigned(ALARM_BITS)


class Entry:
    """The other members mean something only while `found` is high."""

    def __init__(self) -> None:
        self.found = flag()
        self.alarm = unsigned(ALARM_BITS)
        self.state = counter(max(State))
        self.ruling = unsigned(VERDICT_BITS)


class Logged(Entry):
    def __init__(self) -> None:
        super().__init__()
        self.priority = counter(Priority.HIGH)
        self.audible, self.resumed = flags(2)


class Panel:
    def __init__(self, alarms: int = len(Alarm)) -> None:
        self.shown = unsigned(alarms)
        self.patient, self.technical = counter(Priority.HIGH), counter(Priority.HIGH)
        self.paused, self.red, self.yellow, self.cyan, self.sound = flags(5)


class Oximetry:
    def __init__(self) -> None:
        self.spo2, self.spo2_valid = fixed(oximetry.SPO2), flag()
        self.pi, self.pi_valid = fixed(oximetry.PERFUSION), flag()


class Calibration:
    def __init__(self) -> None:
        self.write = flag()
        self.knot = counter(31)
        self.spo2 = fixed(oximetry.SPO2)
