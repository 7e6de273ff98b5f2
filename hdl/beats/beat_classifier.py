"""Normal, ventricular or unknown, from shape, width and prematurity; and the ECG's quality."""

from typing import Annotated

from myhdl import Signal, always_comb, always_seq, block, enum, intbv

from ...golden.spec import beats
from ...golden.spec import monitor as spec
from ...golden.spec.codes import BeatKind, Shape
from ...golden.spec.formats import LEVEL, Q
from ..arith.compare import at_least
from ..arith.logarithm import logarithm
from ..arith.tally import tally
from ..part import part
from ..ports import Beat, Health, Level, Likeness, QrsTraits, ShapeCode, Wave
from ..signals import Bit, Clock, Instances, Wire, counter, fixed, flag, flags, signed, unsigned
from .beat_timer import beat_timer
from .shared_engine import EngineClient, shared_engine
from .template_engine import COMPARE, LEARN, PUSH, REPLACE, template_engine

OCTAVES = Q(True, LEVEL.whole + 1, LEVEL.frac)
Step = enum("IDLE", "PUSHING", "TIMING", "MATCHING", "RATING", "SEEKING", "KEEPING", "JUDGING")


class Findings:
    """What is known of the present beat."""

    def __init__(self) -> None:
        self.timing = fixed(OCTAVES)  # its interval over the usual one
        self.unlikeness = fixed(spec.UNLIKENESS)  # from the normal beat, within the score's limits
        self.widening = fixed(spec.WIDENING)
        self.timely, self.same, self.strange = flags(3)


@part(window=spec.QRS_WINDOW)
@block
def beat_classifier(
    clock: Clock,
    start: Bit,
    wave: Wave,
    beat: Beat,
    health: Health,
    done: Bit,
    kind: Annotated[Wire, 2],
    shape: ShapeCode,
    level: Level,
    dead: Bit,
    traits: QrsTraits,
    client: EngineClient | None = None,
    *,
    window: spec.Window,
) -> Instances:
    """One frame from a QRS detector for each `start`. A beat has a `kind`, `shape`, `traits`.

    `level` is the signal's quality, from 0 (clean) to 4. `dead`: the sensor is out. Takes two
    cycles; on a beat, up to two COMPAREs of the template engine and 100 more.
    """
    SAME, STRANGE, LEAST = map(
        spec.UNLIKENESS.code, (spec.SAME_QRS, spec.STRANGE_QRS, spec.LEAST_UNLIKENESS)
    )
    PREMATURE, LEVELS, WORST = OCTAVES.code(spec.PREMATURE), spec.ECG_LEVELS, spec.ECG_LEVELS[-1]
    NEITHER, CHANGED, REPEATED, UNCHANGED = map(int, Shape)
    step, order, likeness, found = Signal(Step.IDLE), unsigned(2), Likeness(), Findings()
    interval, log_of, log = (
        unsigned(beats.INTERVAL_BITS),
        unsigned(beats.INTERVAL_BITS),
        fixed(LEVEL),
    )
    usual, trust = fixed(LEVEL, spec.FIRST_LOG_INTERVAL), counter(spec.TRUST_MOST)
    strangers = counter(spec.RECENT)
    ask, again, answered, bank, convert, converted, count, judge, matched = flags(9)
    after_outage, forget, matching, seeking = flags(4)
    if client:
        answered, likeness = client.answered, client.likeness
        interval, after_outage = client.interval, client.after_outage

    @always_comb
    def connect() -> None:
        ask.next = start or again
        forget.next = step == Step.PUSHING and after_outage
        if step == Step.TIMING:
            log_of.next = interval
        else:
            log_of.next = found.unlikeness

    @always_comb
    def grade() -> None:
        if dead:
            level.next = WORST
        else:
            level.next = LEVELS[int(strangers)]

    @always_seq(clock.clk.posedge, clock.rst)
    def advance() -> None:
        again.next = False
        convert.next = False
        count.next = False
        judge.next = False
        done.next = judge
        if start:
            step.next = Step.PUSHING
        elif step == Step.PUSHING:
            if beat.found:
                convert.next = True
                step.next = Step.TIMING
            else:
                done.next = True
                step.next = Step.IDLE
        elif step == Step.TIMING and converted:
            found.timing.next = log - usual
            order.next = COMPARE
            bank.next = False
            again.next = True
            step.next = Step.MATCHING
        elif step == Step.MATCHING and answered:
            found.timely.next = at_least(found.timing, PREMATURE)
            found.same.next = not at_least(likeness.unlikeness, SAME)
            found.strange.next = at_least(likeness.unlikeness, STRANGE)
            found.widening.next = likeness.widening
            if at_least(likeness.unlikeness, STRANGE):
                found.unlikeness.next = STRANGE
            elif at_least(likeness.unlikeness, LEAST):
                found.unlikeness.next = likeness.unlikeness
            else:
                found.unlikeness.next = LEAST
            convert.next = True
            step.next = Step.RATING
        elif step == Step.RATING and converted and not found.same:
            bank.next = True
            again.next = True
            step.next = Step.SEEKING
        elif (step == Step.RATING and converted) or (step == Step.SEEKING and answered):
            found.strange.next = found.strange and at_least(likeness.unlikeness, STRANGE)
            if found.same:
                shape.next = UNCHANGED
            elif not at_least(likeness.unlikeness, found.unlikeness):
                shape.next = REPEATED
            elif found.strange:
                shape.next = NEITHER
            else:
                shape.next = CHANGED
            bank.next = not (found.same or (found.timely and trust == 0))
            if found.same:
                order.next = LEARN
            else:
                order.next = REPLACE
            again.next = found.timely or not found.same
            step.next = Step.KEEPING
        elif step == Step.KEEPING and (answered or (found.same and not found.timely)):
            order.next = PUSH
            count.next = True
            step.next = Step.JUDGING
        elif step == Step.JUDGING:
            judge.next = True
            step.next = Step.IDLE

    @always_comb
    def follow() -> None:
        matching.next = step == Step.MATCHING and answered
        seeking.next = step == Step.SEEKING and answered

    # fmt: off
    return (
        follow,
        _describe(clock, matching, seeking, likeness, found.timing, traits),
        beat_timer(clock, start, beat, health, interval, dead, after_outage, flag()),
        shared_engine(clock, ask, order, wave, beat.late, bank, client, window=window)
        if client else
        template_engine(clock, ask, order, wave, beat.late, bank, answered, likeness,
                        window=window),
        logarithm(clock, convert, log_of, converted, log, x_frac=0, y_frac=LEVEL.frac),
        tally(clock, forget, count, found.strange, strangers, length=spec.RECENT),
        _score(clock, count, judge, found, log, matched, trust, strangers, kind),
        _learn(clock, judge, forget, found, interval, strangers, usual, trust, matched),
        connect,
        grade,
        advance,
    )
    # fmt: on


@block
def _describe(
    clock: Clock, normal: Wire, other: Wire, likeness: Likeness, timing: Wire, traits: QrsTraits
) -> Instances:
    """`normal` and `other` pulse when `likeness` is with that template."""
    DROP, MOST, SPAN = OCTAVES.frac - spec.RATIO.frac, spec.RATIO.highest, timing.max

    @always_seq(clock.clk.posedge, clock.rst)
    def note() -> None:
        coarse = intbv(0, min=-SPAN, max=SPAN)
        if normal:
            traits.size.next = likeness.size
            traits.width.next = likeness.width
            traits.growth.next = likeness.growth
            traits.unlikeness.next = likeness.unlikeness
            traits.novelty.next = likeness.unlikeness
            coarse[:] = likeness.widening >> DROP
            traits.widening.next = coarse
            coarse[:] = timing >> DROP
            if at_least(coarse, MOST):
                traits.timing.next = MOST
            elif at_least(coarse, -MOST):
                traits.timing.next = coarse
            else:
                traits.timing.next = -MOST
        elif other and not at_least(likeness.unlikeness, traits.novelty):
            traits.novelty.next = likeness.unlikeness

    return (note,)


@block
def _score(
    clock: Clock,
    prepare: Wire,
    judge: Wire,
    found: Findings,
    log_unlikeness: Wire,
    matched: Wire,
    trust: Wire,
    strangers: Wire,
    kind: Wire,
) -> Instances:
    """The weighted sum of the features, in eighths. `prepare` comes a cycle before `judge`."""
    ONE, EARLIEST, BITS = OCTAVES.code(1), OCTAVES.code(spec.MOST_EARLINESS), 17
    SPAN = 1 << BITS
    UNLIKENESS, WIDENING, EARLINESS = (
        spec.WEIGHT_UNLIKENESS,
        spec.WEIGHT_WIDENING,
        spec.WEIGHT_EARLINESS,
    )
    # The logarithm was taken of the unlikeness's code, which is 2**frac times its value.
    BIAS = (spec.WEIGHT_BIAS - UNLIKENESS * spec.UNLIKENESS.frac) * ONE
    BIAS_AFTER_OTHER = BIAS + spec.WEIGHT_AFTER_OTHER * ONE
    UNKNOWN, NORMAL, VENTRICULAR = map(int, BeatKind)
    LEARNING, SWAMPED = spec.TRUST_LEARNING, spec.SWAMPED

    width, earliness, unlikeness = signed(BITS), signed(BITS), signed(BITS)

    @always_seq(clock.clk.posedge, clock.rst)
    def weigh() -> None:
        term = intbv(0, min=-4096, max=4096)
        if prepare:
            term[:] = log_unlikeness
            unlikeness.next = UNLIKENESS * term
            if at_least(found.widening, ONE):
                term[:] = ONE
            elif at_least(found.widening, -ONE):
                term[:] = found.widening
            else:
                term[:] = -ONE
            width.next = WIDENING * term
            if found.timing >= 0:
                term[:] = 0
            elif at_least(found.timing, -EARLIEST):
                term[:] = found.timing
            else:
                term[:] = -EARLIEST
            earliness.next = EARLINESS * term

    @always_seq(clock.clk.posedge, clock.rst)
    def decide() -> None:
        score = intbv(0, min=-SPAN, max=SPAN)
        if judge:
            score[:] = unlikeness + width - earliness
            over = at_least(score, 1 - BIAS_AFTER_OTHER)
            if matched:
                over = at_least(score, 1 - BIAS)
            if not at_least(trust, LEARNING) or (found.strange and at_least(strangers, SWAMPED)):
                kind.next = UNKNOWN
            elif over:
                kind.next = VENTRICULAR
            else:
                kind.next = NORMAL

    return weigh, decide


@block
def _learn(
    clock: Clock,
    judge: Wire,
    forget: Wire,
    found: Findings,
    interval: Wire,
    strangers: Wire,
    usual: Wire,
    trust: Wire,
    matched: Wire,
) -> Instances:
    """The usual interval, and the trust in the normal template."""
    MOST, LEARNING, AFTER_GAP = spec.TRUST_MOST, spec.TRUST_LEARNING, spec.TRUST_AFTER_GAP
    SHIFT, POOR, FAST, SPAN = spec.INTERVAL_SHIFT, spec.POOR, spec.FAST_FRAMES, -OCTAVES.lowest
    HALF = 1 << SHIFT - 1

    @always_seq(clock.clk.posedge, clock.rst)
    def follow_interval() -> None:
        change = intbv(0, min=-SPAN, max=SPAN)
        if judge:
            matched.next = found.same
            if not at_least(trust, LEARNING):
                change[:] = found.timing >> 1
            elif (found.same and matched) or at_least(strangers, POOR):
                change[:] = found.timing + HALF
                change[:] = change >> SHIFT
            usual.next = usual + change

    @always_seq(clock.clk.posedge, clock.rst)
    def follow_trust() -> None:
        if forget and at_least(trust, AFTER_GAP):
            trust.next = AFTER_GAP
        elif judge and found.timely and found.same:
            if trust != MOST:
                trust.next = trust + 1
        elif judge and found.timely and trust != 0:
            if at_least(interval, FAST) or not at_least(trust, AFTER_GAP + 1):
                if not at_least(found.widening, 1) and trust != 1:
                    trust.next = trust - 2
                elif not (at_least(found.widening, 1) and found.strange):
                    trust.next = trust - 1

    return follow_interval, follow_trust
