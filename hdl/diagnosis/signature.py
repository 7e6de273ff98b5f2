"""The health index of Alemzadeh et al. (2012): training, the three flags, and their majority."""

from typing import Annotated

from ...golden.spec import signature as spec
from ...golden.spec.timing import TICK_HZ
from ...golden.spec.vitals import MEASURE
from ..arith.calculator import calculated
from ..arith.compiler import State
from ..signals import Bit, Wire
from .ports import SIGNATURE_WORD, Access, BeatSummary, Measure, Plan, SignatureState
from .signature_beats import TickOfBeats

HR, SYSTOLIC, RR = range(COUNT := len(spec.QUANTITIES))
FRAC, WIDEN = spec.MEAN.frac, spec.MEAN.frac - MEASURE.frac
FLOORS = tuple(sigma**2 << spec.VARIANCE.frac for sigma in spec.SIGMA_FLOORS)  # of the variances
FLAGS = tuple(1 << n for n in range(COUNT))
VOTES = tuple(flags.bit_count() for flags in range(1 << COUNT))
LOW_BITS = 12  # a sum of squares takes two words, of which the lower has these
NONE = -1
StoredWord = Annotated[Wire, SIGNATURE_WORD]


@calculated("signature")
class Signature(State):
    """One frame: `access` is carried out, and `word` is what it found there.

    `quiet`: no alarm is in the way.
    """

    def __init__(self) -> None:
        if spec.LOCAL_TICKS != 1 << WIDEN:
            raise ValueError("The local window must be as long as a mean has extra fraction bits.")
        # In training, a mean holds the first sample, and the sums are of distances from it.
        self.means, self.variances, self.samples, self.totals = ([0] * COUNT for _ in range(4))
        self.squares, self.low_squares, self.values = ([0] * COUNT for _ in range(3))
        self.trained, self.filled, self.ecg_age = 0, 0, spec.ECG_FLAG_TICKS

    def step(
        self,
        tick: Bit,
        access: Access,
        hr: Measure,
        systolic: Measure,
        beats: BeatSummary,
        quiet: Bit,
        plan: Plan,
        published: Bit,
        verdict: SignatureState,
        word: StoredWord,
    ) -> None:
        self.serve(access, verdict, word)
        if tick:
            self.tick(hr, systolic, beats, quiet, plan, published, verdict)

    def serve(self, access: Access, verdict: SignatureState, word: Wire) -> None:
        word.next = 0
        if not (access.read or access.write) or access.address >= spec.WORDS:
            return
        n = access.address - spec.VARIANCES_AT
        if n >= 0:
            word.next = verdict.ready and self.variances[n]
            if access.write:
                self.variances[n] = access.word & spec.VARIANCE.highest
        elif access.address == spec.READY_AT:
            word.next = verdict.ready
            if access.write:
                verdict.ready.next = access.word != 0
                self.forget(verdict)
        elif access.address >= spec.MEANS_AT:
            n = access.address - spec.MEANS_AT
            word.next = verdict.ready and self.means[n]
            if access.write:
                self.means[n] = access.word & spec.MEAN.highest

    def forget(self, verdict: SignatureState) -> None:
        verdict.learning.next = verdict.flags.next = self.trained = self.filled = 0
        self.samples[HR] = self.samples[SYSTOLIC] = self.samples[RR] = 0
        self.ecg_age = spec.ECG_FLAG_TICKS

    def tick(
        self,
        hr: Measure,
        systolic: Measure,
        beats: BeatSummary | TickOfBeats,
        quiet: Wire,
        plan: Plan,
        published: Wire,
        verdict: SignatureState,
    ) -> None:
        verdict.learning.next = quiet and hr.valid and not verdict.ready
        if verdict.ready:
            self.analyse(hr, systolic, beats, published, verdict)
        elif verdict.learning:
            self.values[HR] = hr.reading << WIDEN
            self.values[SYSTOLIC] = systolic.reading << WIDEN if systolic.valid else NONE
            self.values[RR] = beats.shortest << FRAC if beats.shortest else NONE
            self.trained += 1
            verdict.ready.next = self.trained >= plan.training_s * TICK_HZ
            for n in range(COUNT):
                if self.values[n] != NONE:
                    self.enter(n)
                if verdict.ready:
                    self.conclude(n)
        verdict.majority.next = VOTES[verdict.flags & plan.members] >= max(plan.quorum, 1)

    def enter(self, n: int) -> None:
        if not self.samples[n]:
            self.totals[n] = self.squares[n] = self.low_squares[n] = 0
            self.means[n] = self.values[n]
        self.samples[n] += 1
        distance = self.values[n] - self.means[n]
        self.totals[n] += distance
        square = _squared(distance)
        self.squares[n] += square >> LOW_BITS
        self.low_squares[n] += square & (1 << LOW_BITS) - 1

    def conclude(self, n: int) -> None:
        samples = self.samples[n]
        if samples < spec.FEWEST_SAMPLES:
            self.means[n] = self.variances[n] = 0
            return
        shift = abs(self.totals[n]) // samples
        self.means[n] += -shift if self.totals[n] < 0 else shift
        high = self.squares[n] // samples
        low = ((self.squares[n] - high * samples << LOW_BITS) + self.low_squares[n]) // samples
        self.variances[n] = max((high << LOW_BITS) + low - _squared(shift), 0)

    def analyse(
        self,
        hr: Measure,
        systolic: Measure,
        beats: BeatSummary | TickOfBeats,
        published: Wire,
        verdict: SignatureState,
    ) -> None:
        """The sums over the local window are also its means. The last value is the furthest RR."""
        if not self.filled:
            self.values[HR] = self.values[SYSTOLIC] = 0
        self.values[HR] += hr.reading
        self.values[SYSTOLIC] += systolic.reading
        self.filled = self.filled + 1 & spec.LOCAL_TICKS - 1
        mean = self.means[RR]
        short = beats.shortest and mean - (beats.shortest << FRAC)
        self.values[RR] = max(beats.longest << FRAC, mean + max(short, 0))
        flags = 0
        for n in range(COUNT):
            most = max(self.variances[n], 0 if published else FLOORS[n]) * spec.SIGMAS**2
            if self.means[n] and _squared(self.values[n] - self.means[n]) > most:
                flags += FLAGS[n]
        odd = flags & FLAGS[RR] or (mean and beats.distorted)
        self.ecg_age = 0 if odd else min(self.ecg_age + 1, spec.ECG_FLAG_TICKS)
        flags = (verdict.flags if self.filled else flags) & ~FLAGS[RR]
        verdict.flags.next = flags + FLAGS[RR] if self.ecg_age < spec.ECG_FLAG_TICKS else flags


def _squared(distance: int) -> int:
    """With a mean's fraction bits. The whole product would not fit a word."""
    size = abs(distance)
    low = size & (1 << FRAC) - 1
    return (size + low) * (size >> FRAC) + (low * low >> FRAC)
