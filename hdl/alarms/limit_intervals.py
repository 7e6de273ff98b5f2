"""The limits of the arrhythmia alarms, as intervals."""

from ...golden.spec import alarms as spec
from ...golden.spec.timing import FRAME_HZ, FRAMES_PER_MINUTE
from ..arith.calculator import calculated
from ..arith.compiler import State
from .ports import Intervals, Policy


@calculated("limit_intervals")
class LimitIntervals(State):
    """Each rate as a whole number of frames."""

    def step(self, policy: Policy, limits: Intervals) -> None:
        limits.brady.next = _interval_at(policy.brady_bpm)
        limits.tachy.next = _interval_at(policy.tachy_bpm)
        limits.vtach.next = _interval_at(policy.vtach_bpm)
        SHORTEST, LONGEST = spec.ASYSTOLE_S
        limits.pause.next = min(max(policy.asystole_s, SHORTEST), LONGEST) * FRAME_HZ


def _interval_at(bpm: int) -> int:
    """A half rounds to the even number."""
    rate = max(bpm, 1)
    frames = FRAMES_PER_MINUTE // rate
    rest = FRAMES_PER_MINUTE - frames * rate
    if rest + rest + (frames & 1) > rate:
        frames += 1
    return min(frames, spec.LONGEST)
