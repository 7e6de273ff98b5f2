"""Whether each lead's complexes show in the other lead, as beats or only as small waves."""

from ...golden.spec import voting as spec
from ...golden.spec.codes import Shape
from ..arith.calculator import calculated
from ..arith.compiler import State
from .ports import LeadTracing, Marks

OLDEST = 2 * spec.LEAD_SLACK + 1


@calculated("lead_tracer")
class LeadTracer(State):
    """One frame.

    A lead that was borne out and then loses its rate has failed, and the scores start afresh.
    """

    def __init__(self) -> None:
        self.first, self.second, self.unequal = _Lead(), _Lead(), 0

    def step(self, first: Marks, second: Marks, tracing: LeadTracing) -> None:
        ONE, TWO = self.first, self.second
        failed = ONE.note(first)
        failed += TWO.note(second)
        if not (failed or ONE.due or TWO.due):
            return
        ONE.check(TWO)
        TWO.check(ONE)
        tracing.first_borne_out.next = ONE.conclude(failed)
        tracing.second_borne_out.next = TWO.conclude(failed)
        if (ONE.due and ONE.lone) or (TWO.due and TWO.lone):
            self.unequal = spec.UNEQUAL_CHECKS
        elif ONE.due or TWO.due:
            self.unequal = max(self.unequal - 1, 0)
        tracing.unequal.next = self.unequal != 0


class _Lead(State):
    def __init__(self) -> None:
        self.age, self.since = OLDEST, spec.QUICK_FRAMES  # of its latest peak; and beat
        self.beat = self.strange = self.quick = self.due = self.lone = False  # that peak
        self.rated, self.trusted, self.score = False, False, 0

    def note(self, marks: Marks) -> int:
        """One if it has failed."""
        if self.since < spec.QUICK_FRAMES:
            self.since += 1
        if marks.peak:
            self.age = 0
            self.beat = marks.found
            self.strange = marks.shape == Shape.STRANGE
            self.quick = self.since < spec.QUICK_FRAMES
        elif self.age != OLDEST:
            self.age += 1
        if marks.found:
            self.since = marks.late
        self.due = self.beat and self.age == spec.LEAD_SLACK
        failed = self.trusted and self.rated and not marks.rated
        if failed:
            self.trusted = False
        self.rated = marks.rated
        return failed

    def check(self, other: "_Lead") -> None:
        """Each complex that was reported at once is looked for LEAD_SLACK frames later."""
        if not self.due:
            return
        slack = spec.LEAD_SLACK if other.rated else spec.FAINT_LEAD_SLACK
        lone = other.age == OLDEST or not other.beat
        if abs(other.age - spec.LEAD_SLACK) > slack:
            change = -spec.UNSEEN_WEIGHT
        elif (self.quick and (lone or self.lone)) or (lone and self.strange):
            change = -spec.SUSPECT_WEIGHT
        else:
            change = spec.SEEN_WEIGHT
        self.score += change if other.rated else min(max(change, -1), 1)
        if lone and not (self.strange or self.quick):
            other.score -= spec.UNSEEN_WEIGHT
        self.lone = lone

    def conclude(self, failed: int) -> bool:
        """Whether it is borne out."""
        self.score = 0 if failed else min(max(self.score, 0), spec.BORNE_OUT_MOST)
        borne_out = self.score >= spec.BORNE_OUT
        self.trusted = self.trusted or borne_out
        return borne_out
