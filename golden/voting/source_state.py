"""How one source is, from the grades of its beats."""

from typing import NamedTuple

from ..spec import sources as spec
from ..spec.sources import Grade, SourceState

_BEATING = SourceState.STRANGE, SourceState.CHANGED, SourceState.USUAL


class Heard(NamedTuple):
    """In one tick."""

    present: bool
    disturbed: bool  # by noise or a jolt, so that a silence which follows means nothing
    late: bool  # a beat is overdue
    grade: int


class Tracked(NamedTuple):
    state: int
    silence: int  # ticks with no beat of any grade, and no noise or outage


class SourceTracker:
    def __init__(self) -> None:
        self.since = [spec.RECENT_TICKS] * 3  # a beat that was at least credible; own; usual
        self.silence, self.unbroken, self.strays = 0, 0, spec.MOST_STRAYS + 1

    def step(self, now: Heard) -> Tracked:
        lost = now.disturbed or not now.present
        self.silence = 0 if now.grade or lost else min(self.silence + 1, spec.STALE_TICKS)
        self.since = [
            0 if now.grade >= n else x + 1 for n, x in enumerate(self.since, Grade.CREDIBLE)
        ]
        credible, own, usual = (x < spec.RECENT_TICKS for x in self.since)
        broken = now.late or not usual or Grade.NONE < now.grade < Grade.USUAL
        self.unbroken = 0 if broken else self.unbroken + 1
        if lost:
            self.strays = spec.MOST_STRAYS + 1
        elif now.grade:
            self.strays = self.strays + 1 if now.grade == Grade.STRAY else 0

        if not now.present:
            state = SourceState.ABSENT
        elif self.unbroken >= spec.STEADY_TICKS:
            state = SourceState.STEADY
        elif credible:
            state = _BEATING[own + usual]
        elif self.silence < spec.RECENT_TICKS:
            state = SourceState.UNREADABLE
        elif self.strays <= spec.MOST_STRAYS and self.silence < spec.STALE_TICKS:
            state = SourceState.STILL
        else:
            state = SourceState.QUIET
        return Tracked(state, self.silence)
