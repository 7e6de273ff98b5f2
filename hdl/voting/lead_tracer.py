"""Whether each lead's complexes show in the other lead, as beats or only as small waves."""

from myhdl import always_comb, always_seq, block, intbv

from ...golden.spec import voting as spec
from ...golden.spec.codes import Shape
from ..arith.compare import at_least
from ..part import part
from ..signals import Bit, Clock, Instances, Wire, counter, flag, flags
from .ports import LeadTracing, Marks

OLDEST = 2 * spec.LEAD_SLACK + 1


class _Latest:
    """A lead's latest peak."""

    def __init__(self) -> None:
        self.age = counter(OLDEST, reset=OLDEST)
        self.beat, self.strange, self.quick = flags(3)


class _Check:
    """`due` is a one-cycle pulse, and the rest are low without it."""

    def __init__(self) -> None:
        self.due, self.lone, self.unseen, self.suspect, self.missed = flags(5)


@part()
@block
def lead_tracer(
    clock: Clock, start: Bit, first: Marks, second: Marks, done: Bit, tracing: LeadTracing
) -> Instances:
    """One frame for each `start`, in two cycles. The marks are read only at `start`.

    A lead that was borne out and then loses its rate has failed, and the scores start afresh.
    """
    UNEQUAL = spec.UNEQUAL_CHECKS
    latest1, latest2, check1, check2 = _Latest(), _Latest(), _Check(), _Check()
    (noted, rated1, rated2, failed1, failed2, failed), unequal = flags(6), counter(UNEQUAL)

    @always_seq(clock.clk.posedge, clock.rst)
    def advance() -> None:
        noted.next = start
        done.next = noted
        if check1.lone or check2.lone:
            unequal.next = UNEQUAL
        elif (check1.due or check2.due) and unequal != 0:
            unequal.next = unequal - 1

    @always_comb
    def show() -> None:
        tracing.unequal.next = unequal != 0
        failed.next = failed1 or failed2

    return (
        _note(clock, start, first, latest1),
        _note(clock, start, second, latest2),
        _check(clock, noted, latest1, latest2, rated2, check1),
        _check(clock, noted, latest2, latest1, rated1, check2),
        _score(clock, check1, rated2, check2.missed, failed, tracing.first_borne_out),
        _score(clock, check2, rated1, check1.missed, failed, tracing.second_borne_out),
        _watch(clock, start, first.rated, tracing.first_borne_out, rated1, failed1),
        _watch(clock, start, second.rated, tracing.second_borne_out, rated2, failed2),
        advance,
        show,
    )


@block
def _note(clock: Clock, start: Wire, marks: Marks, latest: _Latest) -> Instances:
    QUICK, STRANGE = spec.QUICK_FRAMES, int(Shape.STRANGE)
    LAST = QUICK - 1
    since = counter(LAST, reset=LAST)  # frames from the last beat, as of the frame before

    @always_seq(clock.clk.posedge, clock.rst)
    def note() -> None:
        if start:
            if marks.peak:
                latest.age.next = 0
                latest.beat.next = marks.found
                latest.strange.next = marks.shape == STRANGE
                latest.quick.next = since != LAST
            elif latest.age != OLDEST:
                latest.age.next = latest.age + 1
            if marks.found and at_least(marks.late, LAST):
                since.next = LAST
            elif marks.found:
                since.next = marks.late
            elif since != LAST:
                since.next = since + 1

    return (note,)


@block
def _check(
    clock: Clock, noted: Wire, own: _Latest, other: _Latest, rated: Wire, check: _Check
) -> Instances:
    """`rated` is the other lead's."""
    WAIT, SOONEST = spec.LEAD_SLACK, spec.LEAD_SLACK - spec.FAINT_LEAD_SLACK
    PAST, was_lone = spec.LEAD_SLACK + spec.FAINT_LEAD_SLACK + 1, flag()

    @always_comb
    def look() -> None:
        due = noted and own.beat and own.age == WAIT
        near = other.age != OLDEST
        exact = at_least(other.age, SOONEST) and not at_least(other.age, PAST)
        seen = exact or (near and rated)
        lone = not (near and other.beat)
        doubled = own.quick and (lone or was_lone)
        check.due.next = due
        check.lone.next = due and lone
        check.unseen.next = due and not seen
        check.suspect.next = due and (doubled or (lone and own.strange))
        check.missed.next = due and lone and not (own.strange or own.quick)

    @always_seq(clock.clk.posedge, clock.rst)
    def remember() -> None:
        if check.due:
            was_lone.next = check.lone

    return look, remember


@block
def _score(
    clock: Clock, check: _Check, rated: Wire, missed: Wire, failed: Wire, borne_out: Wire
) -> Instances:
    """`rated` is the other lead's, and `missed` says that this one missed a complex of that one."""
    SEEN, UNSEEN, SUSPECT = spec.SEEN_WEIGHT, spec.UNSEEN_WEIGHT, spec.SUSPECT_WEIGHT
    MOST, ENOUGH = spec.BORNE_OUT_MOST, spec.BORNE_OUT
    score = counter(MOST)

    @always_seq(clock.clk.posedge, clock.rst)
    def count() -> None:
        total = intbv(0, min=-2 * MOST, max=2 * MOST)
        change = intbv(0, min=-MOST, max=MOST)
        if failed:
            score.next = 0
        elif check.due or missed:
            if check.unseen:
                change[:] = -UNSEEN if rated else -1
            elif check.suspect:
                change[:] = -SUSPECT if rated else -1
            elif check.due:
                change[:] = SEEN if rated else 1
            if missed:
                change[:] = change - UNSEEN
            total[:] = score
            total[:] = total + change
            if total < 0:
                score.next = 0
            elif total > MOST:
                score.next = MOST
            else:
                score.next = total

    @always_comb
    def judge() -> None:
        borne_out.next = at_least(score, ENOUGH)

    return count, judge


@block
def _watch(
    clock: Clock, start: Wire, has_rate: Wire, borne_out: Wire, rated: Wire, failed: Wire
) -> Instances:
    """`rated` holds `has_rate`. `failed` pulses when that falls, if the lead was borne out."""
    trusted = flag()

    @always_seq(clock.clk.posedge, clock.rst)
    def watch() -> None:
        lost = start and rated and not has_rate and (trusted or borne_out)
        failed.next = lost
        if start:
            rated.next = has_rate
            trusted.next = (trusted or borne_out) and not lost

    return (watch,)
