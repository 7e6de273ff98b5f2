"""The beats that the matcher excluded, and the rate of the rest (Su et al. 2018, section 2.4)."""

from collections import deque
from collections.abc import Iterable
from typing import NamedTuple

from ..beats.rate_counter import mean_rate
from ..spec import published as spec
from ..spec.beats import MOST_INTERVALS
from .pulse_matcher import Cycle


class Unmatched(NamedTuple):
    """In one tick."""

    complexes: int = 0
    pulses: int = 0


class MatchedRate(NamedTuple):
    bpm: float = 0.0  # zero unless valid
    valid: bool = False


class MatchedBeats:
    def __init__(self) -> None:
        self.lengths, self.idle = deque[int](maxlen=MOST_INTERVALS), 0

    def step(self, cycles: Iterable[Cycle]) -> tuple[Unmatched, MatchedRate]:
        """One tick's cycles. A pulse with no complex starts the rate afresh."""
        complexes = pulses = 0
        for cycle in cycles:
            if cycle.missed:
                pulses += 1
                self.lengths.clear()
            if cycle.whole:
                complexes, self.idle = complexes + cycle.extras, 0
                self.lengths.appendleft(max(cycle.length, spec.MATCHED_SHORTEST))
        self.idle += 1
        if self.idle > spec.MATCHED_STALE_TICKS:
            self.lengths.clear()
        unmatched = Unmatched(*(min(count, spec.MOST_UNMATCHED) for count in (complexes, pulses)))
        if len(self.lengths) < 2:
            return unmatched, MatchedRate()
        return unmatched, MatchedRate(mean_rate(list(self.lengths)), True)
