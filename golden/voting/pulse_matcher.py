"""Each pulse traced to its QRS complex, and the complexes that had none."""

from collections import deque
from itertools import accumulate
from typing import NamedTuple

from ..spec import voting as spec
from ..spec.codes import Shape


class Cycle(NamedTuple):
    """From one complex that has a pulse to the next. Times are in frames."""

    missed: bool = False  # no complex has the usual delay to this pulse
    whole: bool = False  # this pulse and the last were both traced; if not, the rest are zero
    extras: int = 0  # complexes in between: 0, 1, or 2 for more
    length: int = 0
    short: int = 0  # its shortest interval
    alike: bool = False  # its last two complexes are of one class of shape
    strange: bool = False  # one of its complexes is like no other


class PulseMatcher:
    def __init__(self) -> None:
        # Newest first: each complex's shape, and the interval before it.
        self.shapes = deque([int(Shape.STRANGE)] * spec.COMPLEXES, spec.COMPLEXES)
        self.intervals = deque([spec.LONGEST] * spec.COMPLEXES, spec.COMPLEXES)
        self.age = spec.LONGEST  # of the newest
        self.traced = spec.COMPLEXES  # the place of the last pulse's complex; past the end if none
        self.delay = self.lock = self.candidate = self.run = 0

    @property
    def paired(self) -> bool:
        """Each of the latest complexes has had its pulse, and each pulse its complex."""
        return self.run == spec.PAIRED_CYCLES

    def wait(self, frames: int) -> None:
        self.age = min(self.age + frames, spec.LONGEST)
        self.run *= self.age < spec.LONGEST

    def complex(self, late: int, shape: int) -> None:
        self.shapes.appendleft(shape)
        self.intervals.appendleft(max(self.age - late, 0))
        self.age, self.traced = late, min(self.traced + 1, spec.COMPLEXES)
        self.run *= self.traced < spec.OUTSTANDING

    def pulse(self, late: int) -> Cycle:
        cycle = self._trace(late)
        self.run = min(self.run + 1, spec.PAIRED_CYCLES) if cycle.whole and not cycle.extras else 0
        return cycle

    def _trace(self, late: int) -> Cycle:
        delays = list(accumulate(self.intervals, initial=self.age - late))[:-1]
        last, self.traced = self.traced, spec.COMPLEXES
        near = (at for at in range(last) if abs(delays[at] - self.delay) <= spec.DELAY_SLACK)
        own = next(near, None)
        if own is None:
            self._search([delay for delay in delays if delay >= 0])
            return Cycle(missed=True)
        self.traced, self.lock = own, min(self.lock + 1, spec.LOCK_MOST)
        self.delay = _held(self.delay + (delays[own] - self.delay >> spec.FOLLOW_SHIFT))
        if self.lock == spec.LOCK_MOST:
            self.candidate = 0
        if last == spec.COMPLEXES or self.lock < spec.LOCKED:
            return Cycle()
        intervals, shapes = list(self.intervals)[own:last], list(self.shapes)[own:last]
        return Cycle(
            whole=True,
            extras=min(len(intervals) - 1, 2),
            length=_held(sum(intervals)),
            short=min(intervals),
            alike=self.shapes[own] == self.shapes[own + 1],
            strange=Shape.STRANGE in shapes,
        )

    def _search(self, delays: list[int]) -> None:
        """Once the lock is lost, take the delay from another complex at each pulse that misses."""
        self.lock = max(self.lock - spec.MISS_WEIGHT, 0)
        if not self.lock:
            if self.candidate < len(delays):
                self.delay = _held(delays[self.candidate])
            self.candidate = (self.candidate + 1) % spec.CANDIDATES


def _held(frames: int) -> int:
    return min(max(frames, 0), spec.LONGEST)
