"""What else `monitor` makes of a lead's rise: the classical detector's beats, and a smooth wave."""

from ...golden.spec.beats import OPINION_THRESHOLDS, QRS_SUMS, QRS_WAVE_SHIFT
from ...golden.spec.formats import WAVE, WordLengths
from ...golden.spec.monitor import OPINION_WAIT
from ..arith.compiler import State
from ..arith.delay_line import DelayLine
from ..arith.moving_sum import MovingSum
from ..ports import Beat
from ..signals import Wire, fixed, flag
from .qrs_detector import PanTompkins


class SecondOpinion(State):
    """The detector's input is held back, so that it reports a `beat` when the network does.

    `peaked`: it has judged a peak. `wave` is for the templates.
    """

    def __init__(self, rising: Wire, words: WordLengths) -> None:
        self.held, self.detector = DelayLine(OPINION_WAIT), PanTompkins(OPINION_THRESHOLDS, words)
        self.smooth, self.wave, self.rising = MovingSum(QRS_SUMS[1]), fixed(WAVE), rising
        self.beat, self.peaked = Beat(), flag()

    def step(self, rise: int) -> None:
        self.detector.step(self.held.exchange(rise), self.beat)
        self.peaked.next = self.detector.peak.found
        self.smooth.add(rise)
        self.wave.next = self.smooth.total >> QRS_WAVE_SHIFT
        self.rising.next = self.smooth.total >= 0
