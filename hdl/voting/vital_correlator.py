"""Whether Pearson's r of two slow values is over a threshold.

With c = N·Σxy − Σx·Σy, and vx and vy likewise, r > t when c > 0 and c² > (t·vx)(t·vy). The sums are
exact. They are then scaled to fit the multiplier, which moves r by under 0.002.
"""

from ...golden.spec.formats import WordLengths
from ...golden.spec.vitals import MEASURE
from ...golden.spec.voting import WINDOW
from ..arith.calculator import calculated
from ..arith.compiler import State
from ..arith.delay_line import DelayLine
from ..diagnosis.ports import Measure
from ..ports import Threshold
from ..signals import Bit

MIDDLE = 1 << MEASURE.bits - 1  # is taken from each value, so that a sum fits the multiplier
FILLED, X, Y, XX, YY, XY, SUMS = range(7)
LEAST, MOST, SCALINGS = 1 << 14, 1 << 16, 9  # of a scaled spread; steps that bring any there


@calculated("vital_correlator")
class VitalCorrelator(State):
    """One pair of values. One that is not valid empties the window.

    It serves `vitals` in turn, a step each.
    """

    def __init__(self, words: WordLengths, vitals: int = 1) -> None:
        self.FRAC, self.LAST = words.r_threshold.frac, (vitals - 1) * SUMS
        self.pairs, self.sums, self.at = DelayLine(vitals * WINDOW), [0] * (vitals * SUMS), 0

    def step(self, a: Measure, b: Measure, threshold: Threshold, above: Bit) -> None:
        self.at = self.at - SUMS if self.at else self.LAST
        pair = (a.reading << MEASURE.bits) + b.reading
        old = self.pairs.exchange(pair)
        above.next = False
        if not (a.valid and b.valid):
            for each in range(SUMS):
                self.sums[self.at + each] = 0
            return
        weight = 1
        for _ in range(2):
            self.add(pair, weight)
            if self.sums[self.at + FILLED] <= WINDOW:
                break
            pair = old
            weight = -1
        if self.sums[self.at + FILLED] == WINDOW:
            above.next = self.correlated(threshold)

    def add(self, pair: int, weight: int) -> None:
        S = self.sums
        x = (pair >> MEASURE.bits) - MIDDLE
        y = (pair & MEASURE.highest) - MIDDLE
        weighted_x = x * weight
        weighted_y = y * weight
        S[self.at + FILLED] += weight
        S[self.at + X] += weighted_x
        S[self.at + Y] += weighted_y
        S[self.at + XX] += weighted_x * x
        S[self.at + YY] += weighted_y * y
        S[self.at + XY] += weighted_x * y

    def correlated(self, threshold: int) -> bool:
        S = self.sums
        c = S[self.at + XY] * WINDOW - S[self.at + X] * S[self.at + Y]
        if c <= 0:
            return False
        product = 1
        for side in range(2):
            at = self.at + side
            spread = S[at + XX] * WINDOW - S[at + X] * S[at + X]
            for _ in range(SCALINGS):
                if spread >= MOST:
                    spread >>= 2
                    c >>= 1
                elif spread < LEAST:
                    spread <<= 2
                    c += c
            product *= spread * threshold >> self.FRAC
        return c * c > product
