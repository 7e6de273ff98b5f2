"""The frames between beats."""

from ...golden.spec.alarms import LONGEST
from ..arith.compiler import State


class Stopwatch(State):
    def __init__(self) -> None:
        self.since, self.interval, self.previous = LONGEST, 0, 0

    def step(self, found: bool, late: int) -> None:
        if self.since != LONGEST:
            self.since += 1
        if found:
            self.previous = self.interval
            self.interval = max(self.since - late, 0)
            self.since = late
