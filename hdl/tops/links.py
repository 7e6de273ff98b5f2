"""What each box of `monitor` hands to the others.

Where a result is also a port of the top, the two are one signal. `corrupt` is a parity error in one
of the box's memories, and `differs` says that its two copies disagree.
"""

from ...golden.spec.formats import WordLengths
from ..alarms.ports import AlarmMasks, Lead, Line, alarm_mask
from ..beats.shared_engine import EngineClient
from ..diagnosis.ageing import aged_copies
from ..diagnosis.measured import Measured
from ..ports import Complex, Pulse, Reading, Tally, Traits
from ..safety.fail_safe import ahead_of
from ..signals import Wire, flag, flags, unsigned
from ..voting.ports import Marks, source_mask
from .monitor_ports import MonitorPorts


class Frame:
    """One-cycle pulses, in the order in which they come."""

    def __init__(self) -> None:
        self.take = flag()  # the inputs are valid in this cycle only
        self.taken = flag()  # the next cycle, from which `tick` is this frame's
        self.measured = flag()
        self.vote = flag()  # with `measured`, if the frame is a tick's


class Fresh:
    """Other devices' values, which are not valid once they are too old."""

    def __init__(self, io: MonitorPorts) -> None:
        self.slow, self.host = aged_copies(io.slow, io.host)


class EcgChannel:
    """`qrs` and `marks` are ready when `classed` pulses, and the rest when `done` does.

    `qrs` is the network's. `counted`, which gives the rate, may be the second opinion's.
    """

    def __init__(self, counted: Complex, level: Wire, words: WordLengths) -> None:
        self.qrs, self.counted, self.marks = Complex(), counted, Marks()
        self.shape = unsigned(2)
        self.reading, self.lead, self.traits = Reading(words), Lead(), Traits()
        self.lead.level, (self.paced, self.classed, self.done) = level, flags(3)


class PulseChannel:
    def __init__(self, pulse: Pulse, poor: Wire, regular: Wire, words: WordLengths) -> None:
        self.pulse, self.poor, self.regular, self.done = pulse, poor, regular, flag()
        self.reading, self.tally, self.traits = Reading(words), Tally(), Traits()


class Sources:
    def __init__(self, io: MonitorPorts, words: WordLengths) -> None:
        quality, self.client = io.quality, EngineClient()
        self.ecg1 = EcgChannel(io.beat_ecg1, quality.ecg1, words)
        self.ecg2 = EcgChannel(io.beat_ecg2, quality.ecg2, words)
        self.ppg1 = PulseChannel(io.beat_ppg1, quality.ppg1_poor, quality.ppg1_regular, words)
        self.ppg2 = PulseChannel(io.beat_ppg2, quality.ppg2_poor, quality.ppg2_regular, words)
        self.abp = PulseChannel(io.beat_abp, quality.abp_poor, quality.abp_regular, words)
        self.afib, self.done = flags(2)

    @property
    def leads(self) -> list[EcgChannel]:
        return [self.ecg1, self.ecg2]

    @property
    def pulses(self) -> list[PulseChannel]:
        return [self.ppg1, self.ppg2, self.abp]

    @property
    def all(self) -> list[EcgChannel | PulseChannel]:
        """In the order of `Source`."""
        return [*self.leads, *self.pulses]


class OtherVitals:
    def __init__(self, sources: Sources, words: WordLengths) -> None:
        self.now, self.line = Measured(words), Line()
        self.now.lead1, self.now.lead2 = (each.reading for each in sources.leads)
        self.now.level1, self.now.level2 = (each.lead.level for each in sources.leads)
        self.now.abp = sources.abp.reading
        self.corrupt, self.done = flags(2)


class HeartVote:
    """`vote` is as it is before a failure withholds it."""

    def __init__(self, io: MonitorPorts) -> None:
        self.vote = ahead_of(io.vote, "bpm", "valid", "mode", "alarm", "fault")
        self.paired = source_mask()
        self.traced = flag()  # this frame's beats have been compared
        self.differs, self.done = flags(2)


class Diagnosis:
    def __init__(self) -> None:
        self.conditions = alarm_mask()
        self.served = flag()  # this frame's access to the signature is over
        self.corrupt, self.done = flags(2)


class Alarms:
    """`hr`, `pr` and `panel` are as they are before a failure changes them."""

    def __init__(self, io: MonitorPorts) -> None:
        self.hr, self.pr = ahead_of(io.hr, "valid"), ahead_of(io.pr, "valid")
        self.masks = AlarmMasks()
        self.panel = ahead_of(io.panel, "technical", "red", "yellow", "sound")
        self.panel.shown = alarm_mask()
        self.withheld, self.judge_differs, self.panel_differs, self.start, self.done = flags(5)
