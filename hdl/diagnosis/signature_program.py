"""The signature's statistics, as a program for `calculator`."""

from typing import NamedTuple

from ...golden.spec import signature as spec
from ...golden.spec.timing import TICK_HZ
from ...golden.spec.vitals import MEASURE
from ..arith.program import FIRST_FLAG, NEGATIVE, ZERO, Input, Program, Word

# A rate or a pressure comes as it is measured, and an interval with a mean's fraction bits.
HR, SYSTOLIC, SHORTEST, LONGEST, TRAINING_S, ADDRESS, WORD, SQUARE, QUOTIENT = map(Input, range(9))
ACCESSING, WRITING, TICK, READY, LEARNING, HAS_SYSTOLIC, DISTORTED, DIVIDED = range(
    FIRST_FLAG, FIRST_FLAG + 8
)
SHOW, SET_READY, OPEN, FLAG_HR, FLAG_PRESSURE, FLAG_ECG, CLOSE, FACTOR, DIVISOR, DIVIDE = range(
    1, 11
)

WIDEN = spec.MEAN.frac - MEASURE.frac


class Quantity(NamedTuple):
    """In training, `mean` holds the first sample, and the sums are of distances from it."""

    mean: Word
    variance: Word
    samples: Word
    total: Word
    squares: Word
    floor: Word  # of the variance


class Signature(Program):
    def __init__(self) -> None:
        if spec.LOCAL_TICKS != 1 << WIDEN:
            raise ValueError("The local window must be as long as a mean has extra fraction bits.")
        super().__init__()
        self.quantities = [Quantity(*self.words(6)) for _ in spec.QUANTITIES]
        self.sums = self.words(2)  # over the local window, and so also its mean
        self.trained, self.filled, self.distance, self.scratch = self.words(4)

        for quantity, sigma in zip(self.quantities, spec.SIGMA_FLOORS, strict=True):
            self.copy(sigma**2 << spec.VARIANCE.frac, quantity.floor)
            self.copy(0, quantity.mean, quantity.variance)
        self.forget()
        self.begin()
        with self.when(ACCESSING):
            self.access()
        with self.when(TICK):
            self.emit(OPEN)
            with self.when(READY):
                self.analyse()
                self.stop()
            with self.when(LEARNING):
                self.train()
        self.stop()

    def forget(self) -> None:
        self.copy(0, self.trained, self.filled, *self.sums, *(q.samples for q in self.quantities))

    def access(self) -> None:
        words = {spec.MEANS_AT + n: q.mean for n, q in enumerate(self.quantities)}
        words |= {spec.VARIANCES_AT + n: q.variance for n, q in enumerate(self.quantities)}
        self.copy(ADDRESS, self.scratch)
        for address in range(spec.MEANS_AT, spec.WORDS):
            self.minus(address, self.scratch)
            with self.when(ZERO):
                self.load(words.get(address, 1))
                self.emit(SHOW)
                with self.when(WRITING):
                    self.load(WORD)
                    if address in words:
                        self.store(words[address])
                    else:
                        self.emit(SET_READY)
                        self.forget()

    def train(self) -> None:
        hr, pressure, rr = self.quantities
        self.load(HR)
        self.enter(hr, WIDEN)
        with self.when(HAS_SYSTOLIC):
            self.load(SYSTOLIC)
            self.enter(pressure, WIDEN)
        self.load(SHORTEST)
        with self.unless(ZERO):
            self.enter(rr, 0)
        self.increase(self.trained, 1)
        self.copy(TRAINING_S, self.scratch)
        self.load(self.trained)
        for _ in range(TICK_HZ):
            self.subtract(self.scratch)
        with self.unless(NEGATIVE):
            for quantity in self.quantities:
                self.conclude(quantity)
            self.emit(CLOSE)

    def enter(self, quantity: Quantity, widen: int) -> None:
        """Takes a sample from the accumulator."""
        for _ in range(widen):
            self.store(self.scratch)
            self.add(self.scratch)
        self.store(self.scratch)
        self.load(quantity.samples)
        with self.when(ZERO):
            self.store(quantity.total, quantity.squares)
            self.copy(self.scratch, quantity.mean)
        self.increase(quantity.samples, 1)
        self.minus(self.scratch, quantity.mean)
        self.square()
        self.add(quantity.squares)
        self.store(quantity.squares)
        self.increase(quantity.total, self.distance)

    def square(self) -> None:
        """Of the accumulator, which is kept as `distance`."""
        self.store(self.distance)
        with self.when(NEGATIVE):
            self.minus(0, self.distance)
        self.emit(FACTOR)
        self.pause()
        self.load(SQUARE)

    def divide(self) -> None:
        self.emit(DIVIDE)
        self.wait_for(DIVIDED)
        self.load(QUOTIENT)

    def conclude(self, quantity: Quantity) -> None:
        self.minus(spec.FEWEST_SAMPLES - 1, quantity.samples)
        with self.unless(NEGATIVE):  # too few: as one sample of zero
            self.copy(0, quantity.mean, quantity.total, quantity.squares)
            self.copy(1, quantity.samples)
        self.load(quantity.samples)
        self.emit(DIVISOR)
        self.load(quantity.total)
        with self.when(NEGATIVE):
            self.minus(0, quantity.total)
        self.divide()
        self.store(self.scratch)
        self.load(quantity.total)
        with self.when(NEGATIVE):
            self.minus(0, self.scratch)
            self.store(self.scratch)
        self.increase(quantity.mean, self.scratch)
        self.load(self.scratch)
        self.square()
        self.store(self.scratch)
        self.load(quantity.squares)
        self.divide()
        self.subtract(self.scratch)
        with self.when(NEGATIVE):
            self.load(0)
        self.store(quantity.variance)

    def analyse(self) -> None:
        """A negative accumulator raises a flag. The ECG's comes last, and ends the tick."""
        hr, pressure, rr = self.quantities
        for total, source in zip(self.sums, (HR, SYSTOLIC), strict=True):
            self.increase(total, source)
        self.increase(self.filled, 1)
        self.minus(spec.LOCAL_TICKS, self.filled)
        with self.when(ZERO):
            for total, quantity, flag in zip(
                self.sums, (hr, pressure), (FLAG_HR, FLAG_PRESSURE), strict=True
            ):
                self.load(quantity.mean)
                with self.unless(ZERO):
                    self.subtract(total)
                    self.strays(quantity)
                self.emit(flag)
            self.copy(0, self.filled, *self.sums)
        self.load(rr.mean)
        with self.unless(ZERO):
            with self.when(DISTORTED):
                self.load(-1)
                self.flag_if_negative()
            self.load(SHORTEST)
            with self.unless(ZERO):
                self.subtract(rr.mean)
                with self.when(NEGATIVE):
                    self.strays(rr)
                    self.flag_if_negative()
            self.minus(LONGEST, rr.mean)
            with self.unless(NEGATIVE):
                self.strays(rr)
                self.flag_if_negative()
        self.load(0)
        self.emit(FLAG_ECG)

    def flag_if_negative(self) -> None:
        with self.when(NEGATIVE):
            self.emit(FLAG_ECG)
            self.stop()

    def strays(self, quantity: Quantity) -> None:
        """From a distance to a number that is negative if it is too great."""
        squared, variance = self.distance, self.scratch
        self.square()
        self.store(squared)
        self.minus(quantity.variance, quantity.floor)
        with self.when(NEGATIVE):
            self.load(0)
        self.add(quantity.floor)
        self.store(variance)
        self.add(*[variance] * (spec.SIGMAS**2 - 1))
        self.subtract(squared)
