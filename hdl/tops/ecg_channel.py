"""One lead of `monitor`, after the network: its beats' kinds and shapes, its rate, its rhythms."""

from myhdl import always_comb, block, intbv

from ...golden.spec import monitor as spec
from ...golden.spec.beats import INTERVAL_BITS, QRS_SUMS, QRS_WAVE_SHIFT
from ...golden.spec.codes import BeatKind, Shape
from ...golden.spec.formats import WAVE, WordLengths
from ...golden.spec.network import ACTIVATION, LOGIT_SUM
from ..alarms.arrhythmia import arrhythmia
from ..alarms.ports import Intervals
from ..arith.choose import choose
from ..arith.moving_sum import moving_sum
from ..beats.beat_shapes import Told, beat_shapes
from ..beats.beat_tally import beat_tally
from ..beats.beat_timer import beat_timer
from ..beats.network import Findings, trusted_health
from ..beats.pacer_watch import pacer_watch
from ..beats.rate_counter import rate_counter
from ..beats.second_opinion import Opinion
from ..beats.shared_engine import LeadClient
from ..clock_enable import enable
from ..io.wiring import link, tie
from ..join import join
from ..ports import Beat, Health
from ..signals import Clock, Instances, Wire, fixed, flag, flags, signed, unsigned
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
    opinion: Opinion,
    asked: Wire,
    *,
    words: WordLengths,
) -> Instances:
    """`found` is this lead's part of `reader`. The `opinion` gives its rate while it is `asked`."""
    STRANGE = int(Shape.STRANGE)
    qrs, lead, logit, classed = channel.qrs, channel.lead, found.logit, channel.classed
    beat, health, shape, wave = Beat(), Health(), channel.shape, fixed(WAVE)
    smooth = signed(len(found.rise) + (QRS_SUMS[1] - 1).bit_length())
    told, interval = Told(), unsigned(INTERVAL_BITS)
    beat.found, beat.late = qrs.found, qrs.late
    told.found, told.ventricular = qrs.found, reader.ventricular
    smoothed, counted, heard, watched, dead, fit, rising, connected, poor = flags(9)
    rated, rated_health, to_count = Beat(), Health(), flag()
    stopped = flag()  # the second opinion reports no beat or rate where the network finds no heart

    @always_comb
    def connect() -> None:
        wave.next = smooth >> QRS_WAVE_SHIFT
        rising.next = smooth >= 0
        told.readable.next = logit.unreadable < 0
        told.in_vt.next = logit.vt >= 0
        fit.next = shape != STRANGE and logit.unreadable < 0
        poor.next = logit.unreadable >= 0 or logit.vf >= 0 or (stopped and asked)
        connected.next = not (health.missing or health.railed)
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
            moving_sum(clock, start, found.rise, smoothed, smooth, flag(), length=QRS_SUMS[1]),
            beat_shapes(clock, smoothed, wave, told, interval, limits.vtach, classed,
                        qrs.kind, shape, lead.sustained, channel.traits, client))),
        join(clock, [classed, opinion.done], to_count),
        enable(clock, to_count, counted,
               rate_counter(clock, to_count, tick, rated, rated_health, counted, channel.reading,
                            None, poor, words=words)),
        enable(clock, classed, heard, (  # these two take the same number of cycles
            beat_tally(clock, classed, tick, qrs.found, qrs.late, fit, rising, dead, limits, heard,
                       lead.tally),
            arrhythmia(clock, classed, tick, qrs, shape, connected, told.readable, limits,
                       flag(), lead.rhythms))),
        join(clock, [heard, counted], channel.done),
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
    opinion: Opinion,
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
    its_health = Health()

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
        trusted_health(found.health, opinion.spoilt, its_health),
        choose(asked, health, its_health, rated_health),
        mark,
    )
