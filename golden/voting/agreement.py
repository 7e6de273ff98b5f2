"""Whether two rates are related: the truth table's third input."""

from typing import NamedTuple

from ..beats.rate_counter import Reading
from ..spec import voting as spec
from ..spec.settings import Settings
from .correlator import Correlation


class Anchor(NamedTuple):
    """The last rate that was trusted."""

    bpm: float = 0.0
    known: bool = False


class Match(NamedTuple):
    related: bool
    close: bool  # the two rates are within tolerance of each other
    near_a: bool  # A is within tolerance of the anchor
    near_b: bool


class Agreement:
    def __init__(self) -> None:
        self.grace = 0

    def distance(self, x: float, y: float, tolerance_bpm: float) -> float:
        """How far apart two rates are, in tolerances."""
        return abs(x - y) / max(tolerance_bpm, min(x, y) / 2**spec.TOLERANCE_SHIFT, 1e-9)

    def step(
        self, a: Reading, b: Reading, anchor: Anchor, correlation: Correlation, settings: Settings
    ) -> Match:
        both = a.valid and b.valid
        apart = self.distance(a.bpm, b.bpm, settings.tolerance_bpm)
        close = both and apart <= 1
        near_a, near_b = (
            anchor.known
            and x.valid
            and self.distance(x.bpm, anchor.bpm, settings.tolerance_bpm) <= 1
            for x in (a, b)
        )
        # A real change reaches both channels, if not at once. A wide gap while one channel beats
        # on as before is no such change, and gets no grace.
        one_sided = apart > 2 and ((near_a and a.steady) or (near_b and b.steady))
        agree = close or (both and self.grace > 0 and not one_sided)
        left = max(self.grace - (2 if apart > 2 else 1), 0) if agree else 0
        self.grace = spec.GRACE_TICKS if close else left

        if settings.published:
            related = both and correlation.above
        else:
            # Two scattered rates may be close by chance, so they too must move together.
            needs_r = correlation.varied or (a.erratic and b.erratic and not (near_a or near_b))
            related = agree and (correlation.above or not needs_r)
        return Match(related, close, near_a, near_b)
