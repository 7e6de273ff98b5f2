"""All that `monitor`'s calculator does in a frame."""

from collections.abc import Collection

from ...golden.spec.codes import Source
from ...golden.spec.formats import WordLengths
from ...golden.spec.fuzzy import FuzzyTables
from ...golden.spec.voting import PULSE_WAIT
from ..alarms.afib_watch import AfibWatch
from ..alarms.arrhythmia import Arrhythmia
from ..alarms.limit_intervals import LimitIntervals
from ..alarms.line_watch import LineWatch
from ..alarms.ports import Lead
from ..alarms.pulse_windows import PulseWindows
from ..arith.compiler import State, copy, variables
from ..arith.delay_line import DelayLine
from ..beats.beat_tally import BeatTally
from ..beats.pressure_meter import PressureMeter
from ..diagnosis.ageing import Ageing
from ..diagnosis.artefact import ArtefactModel, EcgRange
from ..diagnosis.diagnosis import Measured, Statuses, VitalVotes
from ..diagnosis.oximeter import Oximeter
from ..diagnosis.pressure_trend import PressureTrend
from ..diagnosis.readout import Readout
from ..diagnosis.respiration import Respiration
from ..diagnosis.signature import Signature
from ..diagnosis.signature_beats import TickOfBeats
from ..ports import Tally
from ..voting.lead_tracer import LeadTracer
from ..voting.matched_beats import MatchedBeats
from ..voting.ports import Cycle, Unmatched
from ..voting.pulse_deficit import PulseDeficit
from ..voting.pulse_matcher import PulseMatcher
from .links import Calculated, HeartVote, Sources
from .monitor_ports import MonitorPorts


class MonitorProgram(State):
    """It runs twice a frame: beside the detectors, and then `later`, on what they have found."""

    def __init__(
        self,
        io: MonitorPorts,
        sources: Sources,
        heart: HeartVote,
        links: Calculated,
        words: WordLengths,
        without: Collection[str],
        fuzzy: FuzzyTables,
    ) -> None:
        self.io, self.sources, self.heart, self.links = io, sources, heart, links
        self.ECG2, self.ABP, self.GLUCOSE = (x not in without for x in ("ecg2", "abp", "glucose"))
        fitted = {name: x for name, x in sources.by_name.items() if name not in without}
        self.TALLIES = [(BeatTally(), channel) for channel in fitted.values()]
        self.RHYTHMS = [(Arrhythmia(), lead) for lead in sources.leads if lead in fitted.values()]
        self.lead_watch, self.intervals, self.afib = (
            self.TALLIES[0][0].watch,
            LimitIntervals(),
            AfibWatch(),
        )
        self.limits = variables(sources.limits)
        self.limits.vtach = sources.limits.vtach

        self.waiting, self.cycle = DelayLine(PULSE_WAIT), variables(Cycle())
        self.matcher, self.deficit, self.tracer = PulseMatcher(), PulseDeficit(), LeadTracer()
        self.matched, self.unmatched = MatchedBeats(words), variables(Unmatched())
        self.windows, self.lead, self.pulse = PulseWindows(), variables(Lead()), variables(Tally())

        self.now, self.fresh = variables(Measured()), Ageing(io.slow, io.host, links.cuff)
        self.oximeter, self.respiration, self.readout = Oximeter(), Respiration(), Readout()
        self.abp, self.line = variables(io.abp), LineWatch()
        self.meter, self.trend = PressureMeter(), PressureTrend()
        self.range, self.artefacts = EcgRange(), ArtefactModel(words)
        self.beats, self.signature = TickOfBeats(), Signature()
        self.votes = VitalVotes(self.fresh.slow, words)
        self.statuses = Statuses(self.now, self.fresh.slow, io.vitals, fuzzy)
        self.tasks_left = 0

    def step(self) -> None:
        if not self.links.later:
            self.intervals.step(self.io.policy, self.limits)
            self.pair()
            self.take()
            return
        self.tally()
        if self.ABP:
            self.measure_pressure()
        self.matched.step(self.io.tick, self.cycle, self.unmatched, self.links.matched)
        if self.io.tick:
            self.count_pulses()
            self.diagnose()
            self.tasks_left = 2
        elif self.tasks_left:
            self.catch_up()

    def pair(self) -> None:
        """The sources' ports still hold the last frame's beats."""
        HEART, (QRS, PULSE) = self.heart, (self.heart.qrs, self.heart.pulse)
        report = self.waiting.exchange(PULSE.found and PULSE.late + 1)
        self.matcher.step(
            QRS.found, QRS.late, QRS.shape, report, report - 1, self.cycle, HEART.in_step
        )
        self.deficit.step(self.cycle, HEART.context, HEART.tracing)
        self.tracer.step(self.sources.ecg1.marks, self.sources.ecg2.marks, HEART.between)

    def take(self) -> None:
        IO, NOW, PULSE = self.io, self.now, self.sources.ppg1.pulse
        self.fresh.begin_frame(IO.renewed)
        self.oximeter.step(IO.red, IO.infrared, PULSE.found, PULSE.good, self.fresh.host,
                           IO.calibration, IO.oximetry, NOW.own_spo2, NOW.host_spo2)  # fmt: skip
        self.respiration.step(IO.resp, self.sources.ecg1.qrs.found, IO.limit.apnoea_s, NOW.breaths)
        self.range.step(IO.ecg1)
        self.signature.serve(IO.access, IO.signature, self.links.word)
        self.statuses.frame(IO.tables, IO.result, IO.trouble)
        if self.GLUCOSE:
            self.readout.step(
                IO.offer, IO.plan.glucose_faults, IO.settings.published, True, IO.glucose
            )
        if self.ABP:
            self.abp.value = IO.abp.value
            self.abp.valid = IO.abp.valid

    def tally(self) -> None:
        TICK, LIMITS, ECG1, ECG2 = self.io.tick, self.limits, self.sources.ecg1, self.sources.ecg2
        for TALLY, X in self.TALLIES:
            TALLY.step(TICK, X.beat.found, X.beat.late, X.fit, X.rising, X.dead, LIMITS, X.tally)
        for RHYTHM, X in self.RHYTHMS:
            RHYTHM.step(TICK, X.qrs, X.shape, X.connected, X.readable, LIMITS, X.lead.rhythms)
        self.afib.step(self.io.fusion.lead, ECG1.qrs, ECG2.qrs, self.links.afib)
        if ECG1.qrs.found:
            self.beats.add(self.lead_watch, self.links.distorted)

    def measure_pressure(self) -> None:
        IO = self.io
        self.line.step(IO.tick, self.abp, IO.bounds.pressure.low, self.links.line)
        self.meter.step(self.abp, self.sources.abp.pulse.found, IO.pressure)
        self.trend.step(IO.pressure, self.now.systolic, self.now.diastolic)

    def count_pulses(self) -> None:
        """For the published rules, with the lead and the pulse that the last tick chose."""
        IO, LEAD, PULSE = self.io, self.lead, self.pulse
        for NUMBER, X in enumerate(self.sources.leads):
            if IO.fusion.lead == NUMBER:
                LEAD.tally.beats = X.tally.beats
                LEAD.level = X.lead.level
                LEAD.rhythms.pvcs = X.lead.rhythms.pvcs
        for NUMBER, Y in enumerate(self.sources.pulses, Source.PPG1):
            if IO.fusion.pulse == NUMBER:
                copy(Y.tally, PULSE)
        self.windows.count(LEAD, PULSE, self.unmatched, IO.oximetry)

    def catch_up(self) -> None:
        """A tick's frame has no time for these, so they follow it, and serve the next tick."""
        self.tasks_left -= 1
        if self.tasks_left:
            self.windows.weigh(self.io.policy.asystole_s, self.links.met)
        else:
            self.votes.correlate(self.io.settings.r_threshold)

    def diagnose(self) -> None:
        """On the last tick's confirmed rates and kept alarms."""
        IO, NOW, LINKS, STANDING = self.io, self.now, self.links, self.links.standing
        ECG, ABP = self.sources.ecg1.reading, self.sources.abp.reading
        self.fresh.tick()
        self.votes.step(NOW, IO.bounds, IO.limit, IO.settings.published, STANDING.arrest, IO.vitals)
        self.beats.end(self.lead_watch)
        self.signature.tick(
            LINKS.hr,
            NOW.systolic,
            self.beats,
            STANDING.quiet,
            IO.plan,
            IO.settings.published,
            IO.signature,
        )
        self.beats.clear()
        self.artefacts.step(self.range.left, ECG, ABP, NOW.systolic, IO.artefact)
        self.statuses.tick(LINKS.lead1, LINKS.lead2, LINKS.pr, STANDING, self.votes.apnoea,
                           IO.status, IO.trouble)  # fmt: skip
