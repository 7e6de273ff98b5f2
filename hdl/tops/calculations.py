"""The calculator of `monitor`, and the little hardware around it."""

from collections.abc import Collection

from myhdl import always_comb, always_seq, block

from ...golden.spec.formats import WordLengths
from ...golden.spec.fuzzy import FuzzyTables
from ..alarms.ports import alarm_mask
from ..arith.calculator import calculator
from ..clock_enable import enable
from ..diagnosis.diagnosis import as_measure, diagnosed_conditions, standing_alarms
from ..diagnosis.glucose_watch import glucose_watch
from ..diagnosis.signature_beats import signature_beats, template_access
from ..join import join
from ..signals import Instances, flag, flags
from .absent import absent
from .links import Alarms, Calculated, Frame, HeartVote, Sources
from .monitor_ports import MonitorPorts
from .monitor_program import MonitorProgram


@block
def calculations(
    io: MonitorPorts,
    frame: Frame,
    sources: Sources,
    heart: HeartVote,
    alarms: Alarms,
    links: Calculated,
    *,
    words: WordLengths,
    wide: bool,
    without: Collection[str],
    fuzzy: FuzzyTables,
) -> Instances:
    """It runs from `frame.take` to `frame.prepared`, and from the sources to `frame.measured`."""
    program = MonitorProgram(io, sources, heart, links, words, without, fuzzy)
    clock, ecg, hr, pr, limits = io.clock, sources.ecg1, alarms.hr, alarms.pr, io.limit
    glucose, (start, done, second, compared) = alarm_mask(), flags(4)
    leads = zip(sources.leads, (links.lead1, links.lead2), strict=True)

    @always_comb
    def order() -> None:
        start.next = frame.take or links.later
        frame.prepared.next = done and not second
        frame.measured.next = done and second

    @always_seq(clock.clk.posedge, clock.rst)
    def note() -> None:
        if start:
            second.next = links.later

    # fmt: off
    return (
        order,
        note,
        join(clock, [sources.done, compared], links.later),
        calculator(clock, start, done, links.corrupt, program=program.step, wide=wide),
        # What it is given
        enable(clock, ecg.classed, compared,
               signature_beats(clock, ecg.classed, ecg.qrs.found, ecg.shape, io.signature,
                               sources.client, compared, links.distorted)),
        standing_alarms(alarms.masks.kept, links.standing),
        as_measure(hr.bpm, hr.valid, False, links.hr, words=words),
        as_measure(pr.bpm, pr.valid, pr.replaced, links.pr, words=words),
        [as_measure(x.reading.bpm, x.reading.valid, False, to.rate, words=words)
         for x, to in leads],
        # What follows from it
        template_access(clock, frame.take, io.access, io.signature.ready, links.word,
                        sources.client.template_port, io.stored),
        absent(done, [], io.pressure, links.line) if "abp" in without else (),
        absent(done, [], io.glucose, glucose) if "glucose" in without else
        glucose_watch(clock, frame.prepared, io.tick, io.glucose, limits.glucose_low,
                      limits.glucose_high, flag(), glucose),
        diagnosed_conditions(io.vitals, program.votes.apnoea, program.votes.desaturation,
                             io.signature.majority, glucose, links.conditions),
    )
    # fmt: on
