"""A pulse's shape, compared with a template of recent ones."""

from ...golden.spec import monitor as spec
from ...golden.spec.beats import LOST_FRAMES, PULSE_THRESHOLDS
from ..arith.compiler import State
from ..arith.logarithm import log2

POINTS, STRIDE = spec.POINTS, spec.PULSE_WINDOW.stride
GUARD = 2  # the template's extra fraction bits
# The wave is kept for the latest pulse that search-back can find, and for the window before it.
LATEST = (LOST_FRAMES + PULSE_THRESHOLDS.usual_step) * PULSE_THRESHOLDS.search_eighths // 8 + 2
HISTORY = LATEST + STRIDE * (POINTS + 2)
PRODUCT, ENERGY, OWN, CHANGES = range(4)  # the sums, and then their logarithms
FRAC, DROP = spec.UNLIKENESS.frac, spec.UNLIKENESS.frac - spec.RATIO.frac
TEMPLATE_BITS = 38  # hold the sum of 31 squared differences of a WAVE


class PulseTemplate(State):
    """`compare` gives the `unlikeness`, `size` and `width` of a pulse that was reported `late`."""

    def __init__(self) -> None:
        assert spec.PULSE_WINDOW.shifts == 3 and not spec.PULSE_WINDOW.lag
        self.history, self.newest = [0] * HISTORY, 0
        self.points, self.template, self.sums = [0] * (POINTS + 2), [0] * POINTS, [0] * 4
        self.shift = self.unlikeness = self.size = self.width = 0

    def push(self, wave: int) -> None:
        self.newest = self.newest - 1 if self.newest else HISTORY - 1
        self.history[self.newest] = wave

    def compare(self, late: int) -> None:
        at = self.newest + late
        for n in range(POINTS + 2):
            if at >= HISTORY:
                at -= HISTORY
            self.points[n] = self.history[at]
            at += STRIDE
        self.align()
        self.measure()
        related = self.sums[PRODUCT] > 0
        for n in range(4):
            self.sums[n] = log2(max(self.sums[n], 1), 0, FRAC)
        unlikeness = self.sums[OWN] + self.sums[ENERGY] - 2 * self.sums[PRODUCT]
        self.unlikeness = spec.UNLIKENESS.highest
        if related:
            self.unlikeness = min(max(unlikeness, 0), self.unlikeness)
        self.size = self.sums[OWN] >> DROP
        width = self.sums[OWN] - self.sums[CHANGES] >> DROP
        self.width = min(max(width, spec.RATIO.lowest), spec.RATIO.highest)

    def align(self) -> None:
        """The best of three shifts is the one whose product with the template is largest."""
        first = second = third = self.sums[ENERGY] = self.shift = 0
        for n in range(POINTS):
            point = self.template[n] >> GUARD
            self.sums[ENERGY] += point * point
            first += point * self.points[n]
            second += point * self.points[n + 1]
            third += point * self.points[n + 2]
        if second > first:
            self.shift = 1
            first = second
        if third > first:
            self.shift = 2
        self.sums[PRODUCT] = max(first, third)

    def measure(self) -> None:
        """A difference would overflow a factor, so its square is multiplied out."""
        first = last = self.points[self.shift]
        own = lagged = 0
        for n in range(POINTS):
            point = self.points[n + self.shift]
            own += point * point
            lagged += point * last
            last = point
        self.sums[OWN] = own
        own -= lagged
        self.sums[CHANGES] = own + own + first * first - last * last

    def learn(self, afresh: bool) -> None:
        """Move towards the pulse as it was aligned, or take it `afresh` from the middle shift."""
        if afresh:
            self.shift = 1
        for n in range(POINTS):
            step = self.points[n + self.shift] * (1 << GUARD) - self.template[n]
            if not afresh:
                step = step + (1 << spec.TEMPLATE_SHIFT - 1) >> spec.TEMPLATE_SHIFT
            self.template[n] += step
