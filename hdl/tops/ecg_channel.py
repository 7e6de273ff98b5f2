"""One lead of `monitor`, after the network: its beats' kinds and shapes, and its rate."""

from myhdl import always_comb, block, intbv

from ...golden.spec import monitor as spec
from ...golden.spec.beats import INTERVAL_BITS
from ...golden.spec.codes import BeatKind, Shape
from ...golden.spec.formats import WordLengths
from ...golden.spec.network import ACTIVATION, LOGIT_SUM
from ..alarms.ports import Intervals
from ..arith.choose import choose
from ..beats.beat_shapes import Told, beat_shapes
from ..beats.beat_timer import beat_timer
from ..beats.network import Findings, trusted_health
from ..beats.pacer_watch import pacer_watch
from ..beats.rate_counter import rate_counter
from ..beats.second_opinion import SecondOpinion
from ..beats.shared_engine import LeadClient
from ..clock_enable import enable
from ..io.wiring import link, tie
from ..ports import Beat, Health
from ..signals import Clock, Instances, Wire, fixed, flag, flags, unsigned
from .links import EcgChannel


class Reader:
    """What the network has found in both leads. `done` pulses when that is of this frame."""

    def __init__(self, leads: int) -> None:
        self.leads = [Findings() for _ in range(leads)]
        self.ventricular, (self.done, self.miscalculated) = fixed(LOGIT_SUM), flags(2)


@block
def ecg_channel(
    clock: Clock,
    start: Wire,
    tick: Wire,
    reader: Reader,
    found: Findings,
    limits: Intervals,
    channel: EcgChannel,
    client: LeadClient,
    opinion: SecondOpinion,
    asked: Wire,
    *,
    words: WordLengths,
) -> Instances:
    """`found` is this lead's part of `reader`. The `opinion` gives its rate while it is `asked`."""
    STRANGE = int(Shape.STRANGE)
    qrs, lead, logit, classed = channel.qrs, channel.lead, found.logit, channel.classed
    beat, health, shape, wave = Beat(), Health(), channel.shape, opinion.wave
    told, interval = Told(), unsigned(INTERVAL_BITS)
    beat.found, beat.late = qrs.found, qrs.late
    told.found, told.ventricular = qrs.found, reader.ventricular
    told.readable, dead, (watched, poor) = channel.readable, channel.dead, flags(2)
    rated, rated_health = Beat(), Health()
    stopped = flag()  # the second opinion reports no beat or rate where the network finds no heart

    @always_comb
    def connect() -> None:
        told.readable.next = logit.unreadable < 0
        told.in_vt.next = logit.vt >= 0
        channel.fit.next = shape != STRANGE and logit.unreadable < 0
        poor.next = logit.unreadable >= 0 or logit.vf >= 0 or (stopped and asked)
        channel.connected.next = not (health.missing or health.railed)
        lead.vt.next = logit.vt
        lead.vf.next = logit.vf
        channel.marks.rated.next = channel.reading.valid

    # fmt: off
    return (
        link(found.found, qrs.found),
        connect,
        tie(qrs.late, 0),
        tie(beat.faint, 0),
        trusted_health(found.health, reader.miscalculated, health),
        _level(logit.unreadable, logit.vf, dead, lead.level),
        _second_beats(opinion, asked, stopped, beat, health, found, told, channel, rated,
                      rated_health),
        enable(clock, start, classed, (
            pacer_watch(clock, start, found.waves.tall, watched, channel.paced),
            beat_timer(clock, start, beat, health, interval, dead, flag(), stopped),
            beat_shapes(clock, watched, wave, told, interval, limits.vtach, classed,
                        qrs.kind, shape, lead.sustained, channel.traits, client))),
        enable(clock, classed, channel.done,
               rate_counter(clock, classed, tick, rated, rated_health, channel.done,
                            channel.reading, None, poor, words=words)),
    )
    # fmt: on


@block
def summed_logits(leads: list[Findings], ventricular: Wire) -> Instances:
    """Of a ventricular beat, in the readable leads. One with no beats gives about zero."""
    one, other, SPAN = leads[0].logit, leads[-1].logit, -2 * ACTIVATION.lowest
    first, second, TWO = leads[0].health, leads[-1].health, len(leads) > 1

    @always_comb
    def add() -> None:
        total = intbv(0, min=-SPAN, max=SPAN)
        if one.unreadable < 0 and not (first.missing or first.railed):
            total[:] = one.ventricular
        if TWO and other.unreadable < 0 and not (second.missing or second.railed):
            total[:] = total + other.ventricular
        ventricular.next = total

    return (add,)


@block
def _level(unreadable: Wire, vf: Wire, dead: Wire, level: Wire) -> Instances:
    FIRST, SECOND, THIRD, FOURTH = map(ACTIVATION.code, spec.LEVEL_LOGITS)

    @always_comb
    def grade() -> None:
        if dead or unreadable >= FOURTH:
            level.next = 4
        elif unreadable >= THIRD or vf >= 0:
            level.next = 3
        elif unreadable >= SECOND:
            level.next = 2
        else:
            level.next = unreadable >= FIRST

    return (grade,)


@block
def _second_beats(
    opinion: SecondOpinion,
    asked: Wire,
    stopped: Wire,
    own: Beat,
    health: Health,
    found: Findings,
    told: Told,
    channel: EcgChannel,
    rated: Beat,
    rated_health: Health,
) -> Instances:
    """A beat of the second opinion's is strange where the network sees none."""
    STRANGE, SAME = int(Shape.STRANGE), int(Shape.SAME)
    UNKNOWN, NORMAL, VENTRICULAR = map(int, BeatKind)
    DOUBTED, counted, marks = ACTIVATION.code(spec.DOUBTED_LOGIT), channel.counted, channel.marks

    @always_comb
    def mark() -> None:
        counted.found.next = rated.found and not stopped
        counted.late.next = rated.late
        if not asked:
            counted.kind.next = channel.qrs.kind
        elif rated.late != 0 or not told.readable:
            counted.kind.next = UNKNOWN
        elif channel.lead.sustained or told.ventricular >= 0:
            counted.kind.next = VENTRICULAR
        else:
            counted.kind.next = NORMAL
        marks.found.next = rated.found
        marks.late.next = rated.late
        marks.peak.next = opinion.peaked if asked else own.found
        if not asked:
            marks.shape.next = channel.shape
        elif found.logit.beat < DOUBTED:
            marks.shape.next = STRANGE
        else:
            marks.shape.next = SAME

    return (
        choose(asked, own, opinion.beat, rated),
        choose(asked, health, found.health, rated_health),
        mark,
    )
