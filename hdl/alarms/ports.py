"""Groups of ports of the alarm blocks. The golden model's tuples say what each member means."""

from typing import Annotated

from ...golden.spec import alarms as spec
from ...golden.spec import oximetry, vtach_table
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
from ..ports import Traits
from ..setting_ports import SettingPorts
from ..signals import Wire, counter, fixed, flag, flags, unsigned

AlarmMask = Annotated[Wire, len(Alarm)]
SourceMask = Annotated[Wire, len(Source)]


def alarm_mask() -> Wire:
    return unsigned(len(Alarm))


class Policy(SettingPorts):
    def __init__(self) -> None:
        super().__init__("policy")


class Intervals:
    def __init__(self) -> None:
        self.brady, self.tachy, self.vtach, self.pause = (unsigned(INTERVAL_BITS) for _ in range(4))


class BeatHistory:
    def __init__(self) -> None:
        self.present = flag()
        self.beats, self.unfit, self.off_time, self.jumps = (unsigned(2) for _ in range(4))
        (
            self.abnormal,
            self.lapsed,
            self.steady,
            self.credible,
            self.above_brady,
            self.below_tachy,
        ) = flags(6)
        self.slow, self.interval = flag(), unsigned(INTERVAL_BITS)


class Rhythms:
    def __init__(self) -> None:
        self.pvcs, self.repeated, self.ectopics = (unsigned(2) for _ in range(3))
        self.settled, self.brady, self.tachy, self.vtach = flags(4)
        self.run, self.couplet, self.bigeminy, self.missed, self.irregular, self.pause = flags(6)


class Waveform:
    def __init__(self) -> None:
        self.live, self.oscillating, self.humming = flags(3)


class Spectrum:
    def __init__(self) -> None:
        self.slowness, self.smoothness, self.peakedness, self.drift, self.hiss = (
            counter(spec.MOST_RATIO) for _ in range(5)
        )


class Run:
    def __init__(self) -> None:
        self.unlikeness, self.novelty, self.growth = (unsigned(8) for _ in range(3))
        self.resizing, self.widening, self.width = unsigned(7), unsigned(7), unsigned(8)
        self.same, self.repeated, self.ventricular = (unsigned(3) for _ in range(3))
        self.timing, self.size_steps = unsigned(7), unsigned(8)
        self.width_steps, self.interval_steps = unsigned(7), unsigned(7)
        self.pace, self.custom = unsigned(6), unsigned(5)
        self.odd_run, self.quick_run, self.pattern = (
            counter(vtach_table.MOST_RUN) for _ in range(3)
        )
        self.since_same, self.since_normal, self.since_beat = (
            counter(vtach_table.OLDEST_TICKS) for _ in range(3)
        )
        self.rapid, self.wide = flags(2)


class Lead:
    def __init__(self) -> None:
        self.history, self.rhythms, self.waveform = BeatHistory(), Rhythms(), Waveform()
        self.level, self.run, self.spectrum = unsigned(3), Run(), Spectrum()


class Choice:
    def __init__(self) -> None:
        self.lead = flag()
        self.pulse = counter(max(Source), reset=int(Source.PPG1))


class Fusing(Choice):
    def __init__(self) -> None:
        super().__init__()
        self.viable = flag()


class Fused:
    def __init__(self) -> None:
        self.viable, self.robust, self.stand_in, self.good, self.regular, self.abnormal = flags(6)
        self.matched, self.noisy, self.spurious, self.even, self.unbroken = flags(5)


class Confirmed:
    def __init__(self, words: WordLengths) -> None:
        self.bpm = fixed(words.rate)
        self.valid, self.replaced = flags(2)


class Within:
    def __init__(self) -> None:
        self.low, self.high, self.brady, self.tachy = flags(4)


class Witness:
    def __init__(self) -> None:
        self.history, self.traits = BeatHistory(), Traits()


class Line:
    def __init__(self) -> None:
        self.pressed, self.lifeless, self.collapsed = flags(3)


def source_mask() -> Wire:
    return unsigned(len(Source))


class Signs:
    def __init__(self) -> None:
        self.beating, self.alive, self.unchanged, self.familiar = (source_mask() for _ in range(4))
        self.steady, self.above_brady, self.slow, self.weak = (source_mask() for _ in range(4))
        self.quiet, self.lull, self.silent, self.stopped = (source_mask() for _ in range(4))
        self.returned, self.unbroken = source_mask(), source_mask()


class Suspicion:
    def __init__(self) -> None:
        self.possible, self.likely, self.fibrillating = flags(3)


class Verdicts:
    def __init__(self) -> None:
        self.asystole, self.vfib, self.vtach, self.brady, self.tachy = (
            unsigned(VERDICT_BITS) for _ in range(5)
        )
        self.low, self.high, self.pvc, self.missed, self.irregular = (
            unsigned(VERDICT_BITS) for _ in range(5)
        )


class AlarmMasks:
    def __init__(self, alarms: int = len(Alarm)) -> None:
        self.present, self.kept, self.refuted = (unsigned(alarms) for _ in range(3))


class Ranks:
    def __init__(self, alarms: int = len(Alarm)) -> None:
        self.high, self.medium, self.silent = (unsigned(alarms) for _ in range(3))


class Calls:
    def __init__(self) -> None:
        self.raised, self.audible, self.resumed = (alarm_mask() for _ in range(3))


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
