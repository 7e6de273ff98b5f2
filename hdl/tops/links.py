"""What each box of `monitor` hands to the others.

Where a result is also a port of the top, the two are one signal. `corrupt` is a parity error in one
of the box's memories, and `differs` says that its two copies disagree.
"""

from ...golden.spec.codes import Source
from ...golden.spec.formats import WordLengths
from ..alarms.ports import AlarmMasks, Intervals, Lead, Line, Met, alarm_mask
from ..beats.shared_engine import EngineClient
from ..diagnosis.diagnosis import Standing
from ..diagnosis.features import LeadState
from ..diagnosis.ports import Measure
from ..ports import Complex, Pulse, Reading, Tally, Traits
from ..safety.fail_safe import ahead_of
from ..signals import Wire, flag, flags, like, unsigned
from ..voting.ports import Context, LeadTracing, Marks, MatchedRate, Tracing, source_mask
from .monitor_ports import MonitorPorts


class Frame:
    """One-cycle pulses, in the order in which they come."""

    def __init__(self) -> None:
        self.take = flag()  # the inputs are valid in this cycle only
        self.taken = flag()  # the next cycle, from which `tick` is this frame's
        self.prepared = flag()  # the calculator has done what needs no new beat
        self.measured = flag()
        self.vote = flag()  # with `measured`, if the frame is a tick's


class EcgChannel:
    """`qrs` and `marks` are ready when `classed` pulses, and the rest when `done` does.

    `qrs` is the network's. `counted`, which gives the rate, may be the second opinion's.
    """

    def __init__(self, counted: Complex, level: Wire, words: WordLengths) -> None:
        self.qrs, self.counted, self.marks = Complex(), counted, Marks()
        self.shape = unsigned(2)
        self.reading, self.lead, self.traits = Reading(words), Lead(), Traits()
        self.lead.level, (self.paced, self.classed, self.done) = level, flags(3)
        self.beat, self.tally = self.qrs, self.lead.tally
        self.fit, self.rising, self.dead, self.connected, self.readable = flags(5)


class PulseChannel:
    def __init__(self, pulse: Pulse, poor: Wire, regular: Wire, words: WordLengths) -> None:
        self.pulse, self.poor, self.regular, self.done = pulse, poor, regular, flag()
        self.reading, self.tally, self.traits = Reading(words), Tally(), Traits()
        self.beat, self.fit, (self.rising, self.dead) = pulse, pulse.good, flags(2)


class Sources:
    def __init__(self, io: MonitorPorts, words: WordLengths) -> None:
        quality, self.client = io.quality, EngineClient()
        self.ecg1 = EcgChannel(io.beat_ecg1, quality.ecg1, words)
        self.ecg2 = EcgChannel(io.beat_ecg2, quality.ecg2, words)
        self.ppg1 = PulseChannel(io.beat_ppg1, quality.ppg1_poor, quality.ppg1_regular, words)
        self.ppg2 = PulseChannel(io.beat_ppg2, quality.ppg2_poor, quality.ppg2_regular, words)
        self.abp = PulseChannel(io.beat_abp, quality.abp_poor, quality.abp_regular, words)
        self.limits, self.done = Intervals(), flag()

    @property
    def by_name(self) -> dict[str, EcgChannel | PulseChannel]:
        return {source.name.lower(): self.all[source] for source in Source}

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


class HeartVote:
    """`vote` is as it is before a failure withholds it."""

    def __init__(self, io: MonitorPorts) -> None:
        self.vote = ahead_of(io.vote, "bpm", "valid", "mode", "alarm", "fault")
        self.paired = source_mask()
        # The beats that the calculator is to match, and what it makes of them
        self.qrs, self.pulse, self.context = Marks(), Pulse(), Context()
        self.in_step, self.tracing, self.between = flag(), Tracing(), LeadTracing()
        self.differs, self.done = flags(2)


class Calculated:
    """What else passes to and from the calculator."""

    def __init__(self, io: MonitorPorts, sources: Sources, words: WordLengths) -> None:
        self.later = flag()  # the pulse that starts its second run
        self.hr, self.pr, self.standing = Measure(), Measure(), Standing()
        self.lead1, self.lead2, self.distorted = LeadState(), LeadState(), flag()
        for state, channel in zip((self.lead1, self.lead2), sources.leads, strict=True):
            state.faults, state.level = channel.reading.faults, channel.lead.level

        self.line, self.cuff, self.word = Line(), Measure(), like(io.stored.word)
        self.met, self.matched = Met(), MatchedRate(words)
        self.conditions, (self.afib, self.corrupt) = alarm_mask(), flags(2)


class Alarms:
    """`hr`, `pr` and `panel` are as they are before a failure changes them."""

    def __init__(self, io: MonitorPorts) -> None:
        self.hr, self.pr = ahead_of(io.hr, "valid"), ahead_of(io.pr, "valid")
        self.masks = AlarmMasks()
        self.panel = ahead_of(io.panel, "technical", "red", "yellow", "sound")
        self.panel.shown = alarm_mask()
        self.withheld, self.judge_differs, self.panel_differs, self.done = flags(4)
