"""The sensors' ledgers and the verdict on them, as a program for `calculator`."""

from ...golden.spec import readout as spec
from ..arith.program import FIRST_FLAG, NEGATIVE, ZERO, Input, Program, Word

# All of these are of the sensor in hand, whose ledger is the calculator's page.
VALUE, TOTAL, QUOTIENT = map(Input, range(3))
FIRST, BEGUN, PRESENT, KEPT, RESCALED, WORN, DIVIDED = range(FIRST_FLAG, FIRST_FLAG + 7)
NEXT, BEGIN, FORGET, MARK, RECALL, WEAR_OUT, AVERAGE, SCALE, DIVIDE, RESCALE = range(1, 11)


class Recalibration(Program):
    def __init__(self) -> None:
        super().__init__()
        self.rounds, self.value, self.mean, self.gap, self.largest, self.second = self.words(6)
        self.own, self.others, self.high, self.low, self.wear, self.raised = self.paged_words(6)

        self.copy(0, self.rounds)
        self.begin()
        with self.until(FIRST):
            with self.unless(BEGUN):
                self.copy(0, self.own, self.others, self.high, self.low)
                self.emit(BEGIN)
            with self.when(PRESENT):
                self.enter()
            self.emit(NEXT)
        self.increase(self.rounds, 1)
        self.minus(spec.EPOCH, self.rounds)
        with self.when(ZERO):
            self.store(self.rounds, self.largest, self.second)
            with self.until(FIRST):
                self.rank()
                self.emit(NEXT)
            self.emit(RECALL)
            self.judge()
        self.stop()

    def enter(self) -> None:
        """A reading, beside the mean of the others."""
        self.copy(VALUE, self.value)
        self.load(TOTAL)
        with self.when(KEPT):
            self.subtract(self.value)
        self.emit(AVERAGE)
        self.increase(self.own, self.value)
        self.wait_for(DIVIDED)
        self.copy(QUOTIENT, self.mean)
        self.add(self.others)
        self.store(self.others)
        self.distance(self.value, self.mean)
        self.minus(spec.GLUCOSE.code(spec.FAR_MMOL_L), self.gap)
        with self.when(NEGATIVE):
            self.load(self.mean)
            self.shift(spec.FAR_SHIFT)
            self.subtract(self.gap)
            with self.when(NEGATIVE):
                for count, lower, upper in (
                    (self.high, self.mean, self.value),
                    (self.low, self.value, self.mean),
                ):
                    self.minus(lower, upper)
                    with self.when(NEGATIVE):
                        self.increase(count, 1)

    def distance(self, x: Word, y: Word) -> None:
        self.minus(x, y)
        with self.when(NEGATIVE):
            self.minus(y, x)
        self.store(self.gap)

    def rank(self) -> None:
        """Wears out a sensor that is often far on both sides, and finds the two largest biases."""
        self.minus(spec.FAR_ROUNDS - 1, self.high)
        self.subtract(self.low)
        with self.when(NEGATIVE):
            self.minus(spec.FAR_EACH_WAY - 1, self.high)
            with self.when(NEGATIVE):
                self.minus(spec.FAR_EACH_WAY - 1, self.low)
                with self.when(NEGATIVE):
                    self.emit(WEAR_OUT)
        self.distance(self.own, self.others)
        self.subtract(self.second)
        with self.unless(NEGATIVE):
            self.copy(self.gap, self.second)
            self.subtract(self.largest)
            with self.unless(NEGATIVE):
                self.copy(self.largest, self.second)
                self.copy(self.gap, self.largest)
                self.emit(MARK)

    def judge(self) -> None:
        """Only a sensor that stands out is rescaled."""
        self.emit(FORGET)
        with self.when(WORN):
            self.stop()
        self.load(spec.GLUCOSE.code(spec.BIAS_MMOL_L) * spec.EPOCH)
        self.stop_unless_under_largest()
        self.load(self.others)
        self.shift(spec.BIAS_SHIFT)
        self.stop_unless_under_largest()
        self.load(self.second)
        self.shift(1)
        self.add(self.second)
        self.stop_unless_under_largest()

        self.load(self.others)
        self.emit(SCALE)
        self.shift(2)
        self.subtract(self.own)
        self.wear_out_unless_negative()  # four times the gain is too much for the divider
        self.load(self.own)
        self.emit(DIVIDE)
        self.wait_for(DIVIDED)
        self.copy(QUOTIENT, self.value)
        self.minus(spec.GAIN.code(spec.LOWEST_GAIN) - 1, self.value)
        self.wear_out_unless_negative()
        self.minus(spec.GAIN.highest, self.value)
        with self.when(NEGATIVE):
            self.emit(WEAR_OUT)
            self.stop()

        self.minus(self.own, self.others)
        self.shift(spec.GLUCOSE.bits + spec.EPOCH.bit_length())  # leaves the sign
        self.store(self.gap)
        with self.unless(RESCALED):
            self.store(self.raised)
            self.copy(0, self.wear)
        self.increase(self.wear, 1)
        self.minus(self.gap, self.raised)
        with self.unless(ZERO):
            self.increase(self.wear, 1)
        self.copy(self.gap, self.raised)
        self.emit(RESCALE)
        self.minus(spec.MOST_WEAR - 1, self.wear)
        with self.when(NEGATIVE):
            self.emit(WEAR_OUT)

    def stop_unless_under_largest(self) -> None:
        self.subtract(self.largest)
        with self.unless(NEGATIVE):
            self.stop()

    def wear_out_unless_negative(self) -> None:
        with self.unless(NEGATIVE):
            self.emit(WEAR_OUT)
            self.stop()
