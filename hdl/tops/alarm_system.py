"""The alarms of `monitor`: which stand, which are worth hearing, the log and the panel."""

from myhdl import always_comb, always_seq, block

from ...golden.spec.formats import WordLengths
from ..alarms.annunciator import checked_annunciator
from ..alarms.judge import judge
from ..alarms.ports import Calls, Query, Ranks, Verdicts
from ..alarms.reporter import reporter
from ..clock_enable import enable
from ..io.wiring import unpack
from ..signals import Instances, flag, flags
from .links import Alarms, Calculated, Frame, HeartVote, Sources
from .monitor_ports import MonitorPorts


@block
def alarm_system(
    io: MonitorPorts,
    frame: Frame,
    sources: Sources,
    heart: HeartVote,
    found: Calculated,
    alarms: Alarms,
    *,
    words: WordLengths,
) -> Instances:
    """Alarms are judged from `heart.done`, twice a second. The log and panel step every frame."""
    clock, tick, ranks, policy = io.clock, io.tick, Ranks(), io.policy
    verdicts, calls, query = Verdicts(), Calls(), Query()
    judged, report, announced, acknowledging, pausing, answered = flags(6)
    verdicts_differ, panels_differ = flags(2)
    leads, pulses = [x.lead for x in sources.leads], [x.tally for x in sources.pulses]
    traits, readings = [x.traits for x in sources.all], [x.reading for x in sources.all]

    @always_seq(clock.clk.posedge, clock.rst)
    def hold() -> None:
        if frame.take:
            query.valid.next = io.query.valid
            query.alarm.next = io.query.alarm
            acknowledging.next = io.acknowledge
            pausing.next = io.pause

    # Between ticks there is no new verdict to wait for. The panel and the log are then done while
    # the detectors are still at work.
    @always_comb
    def order() -> None:
        report.next = judged or (frame.taken and not tick)
        alarms.done.next = announced and tick

    # A `done` that is stuck high would stop the clocks of both copies of a block, still alike.
    @always_comb
    def check() -> None:
        alarms.judge_differs.next = verdicts_differ or judged
        alarms.panel_differs.next = panels_differ or announced

    # fmt: off
    return (
        hold,
        order,
        check,
        [unpack(vars(io.rank)[name], [mask]) for name, mask in vars(ranks).items()],
        enable(clock, heart.done, judged,
               judge(clock, heart.done, leads, pulses, traits, readings, found.line, io.a, io.b,
                     heart.vote, io.pulse_deficit, heart.paired, io.oximetry, found.conditions,
                     found.afib, found.cuff, answered, found.met, found.matched, io.settings,
                     policy, ranks, judged, io.fusion, alarms.hr, alarms.pr, alarms.masks, verdicts,
                     calls, io.patient, io.state, alarms.withheld, verdicts_differ, words=words)),
        enable(clock, report, announced, (
            reporter(clock, report, tick, alarms.masks, verdicts, calls, ranks, query, flag(),
                     io.log, io.answer),
            checked_annunciator(clock, report, tick, calls, acknowledging, pausing,
                                policy.audio_pause_s, ranks, announced, alarms.panel, answered,
                                panels_differ))),
    )
    # fmt: on
