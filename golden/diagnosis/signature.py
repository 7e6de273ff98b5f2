"""The health index of Alemzadeh et al. (2012): training, the three flags, and their majority."""

from statistics import fmean, pvariance
from typing import NamedTuple

from ..spec import signature as spec
from ..spec.timing import TICK_HZ
from .measure import Measure


class Plan(NamedTuple):
    training_s: int
    members: int
    quorum: int
    glucose_faults: int


class BeatSummary(NamedTuple):
    """One tick of the first lead. Intervals are in frames."""

    shortest: int  # zero with no beat
    longest: int  # the open one included
    distorted: bool  # a beat did not match the signature's template


class SignatureState(NamedTuple):
    ready: bool = False
    learning: bool = False  # this tick counted towards training
    flags: int = 0
    majority: bool = False


class Signature:
    def __init__(self) -> None:
        self.means, self.variances = [0.0] * 3, [0.0] * 3
        self.relearn()

    def relearn(self) -> None:
        self.ready = self.learning = False
        self.samples: list[list[float]] = [[], [], []]
        self.trained = 0
        self.window: list[tuple[float, float]] = []
        self.flags, self.ecg_age = 0, spec.ECG_FLAG_TICKS

    def write(self, address: int, word: int) -> None:
        if address == spec.READY_AT:
            self.relearn()
            self.ready = word != 0
        elif spec.MEANS_AT <= address < spec.READY_AT:
            self.means[address - spec.MEANS_AT] = word % (1 << spec.MEAN.bits) * spec.MEAN.lsb
        elif spec.VARIANCES_AT <= address < spec.WORDS:
            self.variances[address - spec.VARIANCES_AT] = (
                word % (1 << spec.VARIANCE.bits) * spec.VARIANCE.lsb
            )

    def read(self, address: int) -> float:
        """In the codes of the word."""
        means = [mean / spec.MEAN.lsb for mean in self.means]
        words = [*means, 1, *(variance / spec.VARIANCE.lsb for variance in self.variances)]
        inside = self.ready and spec.MEANS_AT <= address < spec.WORDS
        return words[address - spec.MEANS_AT] if inside else 0

    def step(
        self,
        hr: Measure,
        systolic: Measure,
        beats: BeatSummary,
        quiet: bool,
        plan: Plan,
        published: bool = False,
    ) -> SignatureState:
        """`quiet`: no alarm of medium or high priority is kept. The paper puts no floor under σ."""
        self.floors = (0, 0, 0) if published else spec.SIGMA_FLOORS
        self.learning = bool(not self.ready and quiet and hr.valid)
        if self.ready:
            self._analyse(hr, systolic, beats)
        elif self.learning:
            rr = Measure(beats.shortest, beats.shortest > 0)
            for samples, (reading, valid) in zip(self.samples, (hr, systolic, rr), strict=True):
                samples.extend([reading] if valid else [])
            self.trained += 1
            if self.trained >= plan.training_s * TICK_HZ:
                learned = [s if len(s) >= spec.FEWEST_SAMPLES else [0] for s in self.samples]
                self.means, self.variances = (
                    list(map(fmean, learned)),
                    list(map(pvariance, learned)),
                )
                self.ready = True
        majority = (self.flags & plan.members).bit_count() >= max(plan.quorum, 1)
        return SignatureState(self.ready, self.learning, self.flags, majority)

    def _analyse(self, hr: Measure, systolic: Measure, beats: BeatSummary) -> None:
        """As in the paper, a value that is lost counts as zero."""
        self.window.append((hr.reading, systolic.reading))
        if len(self.window) == spec.LOCAL_TICKS:
            local = map(fmean, zip(*self.window, strict=True))
            self.flags = sum(self._strays(q, mean) << q for q, mean in enumerate(local))
            self.window = []
        short = 0 < beats.shortest < self.means[2] and self._strays(2, beats.shortest)
        long = beats.longest >= self.means[2] and self._strays(2, beats.longest)
        odd = short or long or (beats.distorted and self.means[2] > 0)
        self.ecg_age = 0 if odd else self.ecg_age + 1
        self.flags = self.flags & 3 | (self.ecg_age < spec.ECG_FLAG_TICKS) << 2

    def _strays(self, quantity: int, value: float) -> bool:
        mean = self.means[quantity]
        variance = max(self.variances[quantity], self.floors[quantity] ** 2)
        return mean > 0 and (value - mean) ** 2 > spec.SIGMAS**2 * variance
