"""The rhythms that one lead's beats show in each tick."""

from myhdl import always_seq, block, intbv

from ...golden.spec import alarms as spec
from ...golden.spec.codes import BeatKind, Shape
from ..arith.compare import at_least
from ..arith.tally import tally
from ..part import part
from ..ports import Complex, ShapeCode
from ..signals import Bit, Clock, Instances, Wire, counter, flag, flags
from .ports import Intervals, Rhythms
from .stopwatch import Watch, stopwatch, twice_apart


class Latest:
    """The beat in hand."""

    def __init__(self) -> None:
        self.normal, self.pvc, self.same = flags(3)
        self.whole = flag()  # its interval is not the first, and the sensor was never out in it
        self.after_normal = flag()


@part()
@block
def arrhythmia(
    clock: Clock,
    start: Bit,
    tick: Bit,
    qrs: Complex,
    shape: ShapeCode,
    connected: Bit,
    readable: Bit,
    limits: Intervals,
    done: Bit,
    rhythms: Rhythms,
) -> Instances:
    """One frame for each `start`. `rhythms` is whole after a frame with `tick` high.

    A pause grows only while the lead is `readable`. Takes one cycle, and three on a beat or a tick.
    """
    NORMAL, VENTRICULAR = int(BeatKind.NORMAL), int(BeatKind.VENTRICULAR)
    SAME, LONGEST = int(Shape.SAME), spec.LONGEST
    watch, beat, broken, silence = Watch(), Latest(), flag(reset=True), counter(LONGEST)

    @always_seq(clock.clk.posedge, clock.rst)
    def note() -> None:
        heard = intbv(0, min=0, max=LONGEST + 1)
        brief = intbv(0, min=0, max=LONGEST + 1)
        if start:
            if connected and not qrs.found:
                heard[:] = silence + 1 if readable and silence != LONGEST else silence
            silence.next = heard
            brief[:] = limits.pause - (limits.pause >> 2)
            rhythms.still.next = (rhythms.still and not watch.ticked) or heard >= limits.pause
            rhythms.pause.next = (rhythms.pause and not watch.ticked) or heard >= brief
            broken.next = (broken or not connected) and not qrs.found
        if start and qrs.found:
            beat.normal.next = qrs.kind == NORMAL
            beat.pvc.next = qrs.kind == VENTRICULAR
            beat.same.next = shape == SAME
            beat.whole.next = connected and not broken
            beat.after_normal.next = beat.normal

    return (
        stopwatch(clock, start, tick, qrs.found, qrs.late, watch, done),
        note,
        _rates(clock, start, watch, beat, limits, rhythms),
        _ventricular(clock, start, watch, beat, limits, rhythms),
        _ectopy(clock, start, watch, qrs, rhythms),
        _regularity(clock, start, watch, beat, rhythms),
    )


@block
def _rates(
    clock: Clock, start: Wire, watch: Watch, beat: Latest, limits: Intervals, rhythms: Rhythms
) -> Instances:
    BRADY, TACHY, MOST = spec.BRADY_INTERVALS - 1, spec.TACHY_INTERVALS, spec.TACHY_MOST
    slow, fast = counter(BRADY), counter(MOST)

    @always_seq(clock.clk.posedge, clock.rst)
    def count() -> None:
        run = intbv(0, min=0, max=MOST + 1)
        if start and watch.ticked:
            rhythms.settled.next = False
            rhythms.brady.next = False
            rhythms.tachy.next = False
        elif watch.judge:
            quick = watch.interval < limits.tachy
            if beat.same and not quick:
                rhythms.settled.next = True
            if not (beat.whole and watch.interval > limits.brady):
                slow.next = 0
            elif slow == BRADY:
                rhythms.brady.next = True
            else:
                slow.next = slow + 1
            if beat.whole and quick:
                run[:] = MOST if fast == MOST else fast + 1
            elif at_least(fast, 2):
                run[:] = fast - 2
            fast.next = run
            if at_least(run, TACHY):
                rhythms.tachy.next = True

    return (count,)


@block
def _ventricular(
    clock: Clock, start: Wire, watch: Watch, beat: Latest, limits: Intervals, rhythms: Rhythms
) -> Instances:
    VTACH, UNHURRIED = spec.VTACH_BEATS - 1, spec.UNHURRIED_INTERVALS - 1
    rapid, slow = counter(VTACH), counter(UNHURRIED)

    @always_seq(clock.clk.posedge, clock.rst)
    def count() -> None:
        if start and watch.ticked:
            rhythms.pvcs.next = 0
            rhythms.vtach.next = False
        elif watch.judge:
            if beat.pvc and rhythms.pvcs != 3:
                rhythms.pvcs.next = rhythms.pvcs + 1

            rhythms.unhurried.next = slow == UNHURRIED and watch.interval >= limits.vtach
            if watch.interval < limits.vtach:
                slow.next = 0
            elif slow != UNHURRIED:
                slow.next = slow + 1
            if beat.normal or not (beat.whole and watch.interval < limits.vtach):
                rapid.next = beat.pvc
            elif beat.pvc and rapid != VTACH:
                rapid.next = rapid + 1
            elif beat.pvc:
                rhythms.vtach.next = True

    return (count,)


@block
def _ectopy(clock: Clock, start: Wire, watch: Watch, qrs: Complex, rhythms: Rhythms) -> Instances:
    """Unknown beats do not end a run."""
    NORMAL, VENTRICULAR = int(BeatKind.NORMAL), int(BeatKind.VENTRICULAR)
    RUN, BIGEMINY = spec.RUN_BEATS, spec.BIGEMINY_BEATS - 2
    in_a_row, alternating, (after_normal, after_pvc) = counter(RUN), counter(BIGEMINY), flags(2)

    @always_seq(clock.clk.posedge, clock.rst)
    def count() -> None:
        if start:
            normal = qrs.kind == NORMAL
            pvc = qrs.kind == VENTRICULAR
            if watch.ticked:
                rhythms.run.next = False
                rhythms.couplet.next = False
                rhythms.bigeminy.next = False

            if qrs.found:
                after_normal.next = normal
                after_pvc.next = pvc
                if not normal and (in_a_row == RUN or (pvc and in_a_row == RUN - 1)):
                    in_a_row.next = RUN
                    rhythms.run.next = True
                elif pvc:
                    in_a_row.next = in_a_row + 1
                else:
                    in_a_row.next = 0
                if normal and in_a_row == 2:
                    rhythms.couplet.next = True

                if not ((pvc and after_normal) or (normal and after_pvc)):
                    alternating.next = 0
                elif alternating != BIGEMINY:
                    alternating.next = alternating + 1
                elif pvc:
                    rhythms.bigeminy.next = True

    return (count,)


@block
def _regularity(
    clock: Clock, start: Wire, watch: Watch, beat: Latest, rhythms: Rhythms
) -> Instances:
    TIMELY, JUMP, CHANGES = spec.TIMELY_SHIFT, 2 * spec.JUMP_FRAMES + 1, spec.IRREGULAR_CHANGES
    RECENT, BITS = spec.IRREGULAR_OF, len(watch.interval) + 1
    REGULAR = spec.REGULAR_CHANGES
    jumps, evens, (was_sinus, jump, jumped) = counter(RECENT), counter(REGULAR), flags(3)

    @always_seq(clock.clk.posedge, clock.rst)
    def compare() -> None:
        change = intbv(0)[BITS:]
        longest = intbv(0)[BITS:]
        recent = intbv(0, min=0, max=RECENT + 1)
        jumped.next = watch.judge
        if start and watch.ticked:
            rhythms.missed.next = False
            rhythms.irregular.next = False
        elif watch.judge:
            sinus = beat.whole and beat.normal and beat.after_normal
            change[:] = twice_apart(watch.interval, watch.previous)
            longest[:] = (watch.previous >> TIMELY) << 1
            even = change <= longest
            was_sinus.next = sinus
            if not (sinus and was_sinus and even):
                evens.next = 0
            elif evens != REGULAR:
                evens.next = evens + 1
            longest[:] = watch.previous << 1
            longest[:] = longest - (watch.previous >> 2)
            if sinus and evens == REGULAR and watch.interval > longest:
                rhythms.missed.next = True

            jump.next = sinus and was_sinus and not even and at_least(change, JUMP)
        elif jumped:
            recent[:] = jumps + jump
            if at_least(recent, CHANGES):
                rhythms.irregular.next = True

    return compare, tally(clock, False, jumped, jump, jumps, length=RECENT - 1)
