"""Groups of ports. In the Verilog, `beat.found` is `beat_found`. See docs/verilog.md."""

from typing import Annotated

from ..golden.spec import beats, monitor
from ..golden.spec.codes import (
    CODE_BASE,
    EVIDENCE_BITS,
    OWN_EVIDENCE_BITS,
    BeatKind,
    Mode,
    Severity,
)
from ..golden.spec.formats import LIMIT, SAMPLE, WAVE, WordLengths
from ..golden.spec.safety import CAUSE_BITS
from .setting_ports import SettingPorts
from .signals import Wire, counter, fixed, flag, flags, unsigned

# Single ports that many blocks have, with their widths.
Wave = Annotated[Wire, WAVE]
Limit = Annotated[Wire, LIMIT]
Rate = Annotated[Wire, lambda words: words.rate]
Threshold = Annotated[Wire, lambda words: words.r_threshold]
Seconds = Annotated[Wire, 3]
Frames = Annotated[Wire, beats.INTERVAL_BITS]
ShapeCode = Annotated[Wire, 2]
OwnEvidence = Annotated[Wire, OWN_EVIDENCE_BITS]
AllEvidence = Annotated[Wire, EVIDENCE_BITS]


class Sample:
    def __init__(self) -> None:
        self.value = fixed(SAMPLE)
        self.valid = flag()


class Health:
    def __init__(self) -> None:
        self.missing = flag()
        self.railed = flag()
        self.flat = flag()
        self.corrupt = flag()  # it is missing because the channel has lost a bit


class Waves:
    """What `pacer_filter` saw in this frame."""

    def __init__(self) -> None:
        self.pulse = flag()  # the blanking of a pacer pulse begins
        self.tall = flag()  # of one that is too tall to be noise


class Peak:
    def __init__(self, words: WordLengths) -> None:
        self.found = flag()
        self.height = fixed(words.height)


class PacerMarker:
    """From a front end that finds pacer pulses at its own, higher rate."""

    def __init__(self) -> None:
        self.pulse = flag()  # one began in this frame


class Beat:
    """`late` and `faint` mean something only while `found` is high."""

    def __init__(self) -> None:
        self.found = flag()
        self.late = unsigned(beats.INTERVAL_BITS)
        self.faint = flag()


class Rhythm:
    def __init__(self) -> None:
        self.closed = flag()
        self.interval = unsigned(beats.INTERVAL_BITS)
        self.overdue = flag()
        self.depth = counter(beats.MOST_INTERVALS)
        self.steady = flag()
        self.erratic = flag()
        self.noisy = flag()


class Reading:
    def __init__(self, words: WordLengths) -> None:
        self.bpm = fixed(words.rate)
        self.valid = flag()
        self.steady = flag()
        self.erratic = flag()
        self.faults = unsigned(OWN_EVIDENCE_BITS)


class VoterSettings(SettingPorts):
    def __init__(self, words: WordLengths) -> None:
        super().__init__("settings", words)


class Correlation:
    def __init__(self, words: WordLengths) -> None:
        self.r = fixed(words.r)
        self.defined = flag()
        self.above = flag()
        self.varied = flag()


class Anchor:
    def __init__(self, words: WordLengths) -> None:
        self.bpm = fixed(words.rate)
        self.known = flag()


class Match:
    def __init__(self) -> None:
        self.related = flag()
        self.close = flag()
        self.near_a = flag()
        self.near_b = flag()


class TableCase:
    def __init__(self) -> None:
        self.case = unsigned(4, reset=8)
        self.code = unsigned(12, reset=CODE_BASE + 8)
        self.severity = counter(Severity.CRITICAL, reset=int(Severity.CRITICAL))
        self.alarm = flag(reset=True)
        self.fault = flag(reset=True)


class Service:
    def __init__(self) -> None:
        self.mode = counter(max(Mode))
        self.a = flag()
        self.b = flag()


class Shown:
    def __init__(self, words: WordLengths) -> None:
        self.bpm = fixed(words.rate)
        self.valid = flag()


class Vote:
    def __init__(self, words: WordLengths) -> None:
        self.bpm = fixed(words.rate)
        self.valid = flag()
        self.r = fixed(words.r)
        self.r_defined = flag()
        self.case = unsigned(4)
        self.code = unsigned(12)
        self.severity = counter(Severity.CRITICAL)
        self.mode = counter(max(Mode))
        self.alarm = flag()
        self.fault = flag()
        self.evidence_a = unsigned(EVIDENCE_BITS)
        self.evidence_b = unsigned(EVIDENCE_BITS)


class Safety:
    def __init__(self) -> None:
        self.failed = flag()
        self.causes = unsigned(CAUSE_BITS)


class Complex:
    """A QRS complex. `late` and `kind` mean something only while `found` is high."""

    def __init__(self) -> None:
        self.found = flag()
        self.late = unsigned(beats.INTERVAL_BITS)
        self.kind = counter(max(BeatKind))


class Pulse:
    def __init__(self) -> None:
        self.found = flag()
        self.late = unsigned(beats.INTERVAL_BITS)
        self.good = flag()


class Pressure:
    def __init__(self) -> None:
        self.found = flag()
        self.systolic = fixed(monitor.PRESSURE)
        self.diastolic = fixed(monitor.PRESSURE)
        self.mean = fixed(monitor.PRESSURE)


class Traits:
    """Of the latest beat."""

    def __init__(self) -> None:
        self.size, self.width = fixed(monitor.SIZE), fixed(monitor.RATIO)
        self.unlikeness = fixed(monitor.UNLIKENESS)


class Quality:
    def __init__(self) -> None:
        self.ecg1 = counter(monitor.WORST_LEVEL)
        self.ecg2 = counter(monitor.WORST_LEVEL)
        self.ppg1_poor, self.ppg1_regular = flag(), flag()
        self.ppg2_poor, self.ppg2_regular = flag(), flag()
        self.abp_poor, self.abp_regular = flag(), flag()


class Tally:
    """Of one source's beats in one tick."""

    def __init__(self) -> None:
        self.present = flag()
        self.beats, self.unfit, self.off_time, self.jumps = (unsigned(2) for _ in range(4))
        self.abnormal, self.lapsed, self.regular, self.slow, self.fast = flags(5)
        self.interval = unsigned(beats.INTERVAL_BITS)
