"""The sorting of one beat, as a program for `calculator`. golden/beats/beat_sorter.py says why."""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager

from ...golden.spec import families as spec
from ...golden.spec.codes import BeatKind
from ...golden.spec.families import FAMILIES, FINE_BITS, Features
from ...golden.spec.formats import OCTAVE
from ...golden.spec.monitor import FAST_FRAMES, FIRST_LOG_INTERVAL
from ..arith.program import FIRST_FLAG, NEGATIVE, ZERO, Input, Program, Word

# Each of the first three is a pair of inputs, one for each lead. LOG is that of the accumulator.
UNLIKENESS, GROWTH, WIDTH = ((Input(n), Input(n + 1)) for n in (0, 2, 4))
SECOND_SIZE, INTERVAL, LATE, LOG = map(Input, range(6, 10))
ANSWERED, OUTAGE, PACED, SWAMPED = range(FIRST_FLAG, FIRST_FLAG + 4)
# The accumulator has a bit for each lead that is to carry out an order.
ORDER_COMPARE, ORDER_LEARN, ORDER_REPLACE, SET_BANK, SET_LATE, NOTED, NAME = range(1, 8)
LEADS, BOTH = (0, 1), 0b11

P_WAVE_BANK, SPARE_BANK, FIRST_FAMILY = 2, 3, 8  # a family is known by its bank
PAGE_BITS = 3
BITS = 15
POINT = OCTAVE  # of credit, which is kept as the feature has it
NORMAL_CREDIT = POINT * spec.NORMAL_CREDIT

Source = Word | Input | int


class Sorter(Program):
    """Flags are words that hold zero or an octave. The page is the family in the chosen bank."""

    def __init__(self) -> None:
        super().__init__()
        self.credit, self.stay, self.idle, self.probation = self.paged_words(4)
        # From beat to beat.
        self.home, self.last, self.known, self.usual, self.grace = self.words(5)
        self.last_interval, self.last_width, self.ventricular, self.p_waves = self.words(4)
        self.fine_noise, self.widths = self.words(2), self.words(2)
        # Of this beat.
        self.features = f = Features._make(self.words(len(Features._fields)))
        self.interval, self.timing, self.timely, self.slow, self.paced, self.swamped = self.words(6)
        self.alone, self.index, self.normal, self.run, self.width, self.p_wave = self.words(6)
        self.noise, self.oddness, self.nearest, self.widening = (self.words(2) for _ in range(4))
        # Scratch.
        self.bank, self.distance, self.least, self.least_normal, self.earned = self.words(5)
        self.x, self.y, self.turn, self.outside = self.words(4)

        self.copy(0, self.known, self.grace, self.last_interval, self.last_width, f.after_normal)
        self.store(*self.fine_noise, *self.widths, self.ventricular)
        self.copy(spec.SAME_P_WAVE << FINE_BITS, self.p_waves)
        self.copy(FIRST_FAMILY, self.home, self.last)
        self.copy(int(FIRST_LOG_INTERVAL * OCTAVE) << FINE_BITS, self.usual)
        self.copy(OCTAVE, f.bias)
        with self.each_family():
            self.copy(0, self.credit, self.stay, self.idle, self.probation)

        self.begin()
        self.time()
        self.search()
        self.join_family()
        self.seek_p_wave()
        self.describe()
        self.name()
        self.earn()
        self.follow()
        self.stop()

    def time(self) -> None:
        self.load(INTERVAL)
        self.copy(LOG, self.interval)
        self.coarse(self.usual, self.x)
        self.minus(self.interval, self.x)
        self.clip(self.timing, -OCTAVE, OCTAVE)
        self.flag(self.timely, self.at_least(self.timing, spec.EARLY))
        self.copy(INTERVAL, self.x)
        self.flag(self.slow, self.at_least(self.x, FAST_FRAMES))
        self.flag(self.paced, self.when(PACED))
        self.flag(self.swamped, self.when(SWAMPED))
        with self.provided(self.grace):
            self.increase(self.grace, -1)
        with self.when(OUTAGE):
            self.copy(spec.GRACE_BEATS, self.grace)
        self.emit(NOTED)

    def measure(self) -> None:
        """What is taken from the first comparison alone."""
        for j in LEADS:
            self.coarse(self.fine_noise[j], self.noise[j])
            self.coarse(self.widths[j], self.x)
            self.minus(WIDTH[j], self.x)
            self.store(self.widening[j])
        self.copy(SECOND_SIZE, self.x)
        self.flag(self.alone, self.under(self.x, spec.LEAST_SIZE))
        with self.under(self.noise[0], self.noise[1]), self.at_least(self.noise[1], spec.NOISY + 1):
            self.copy(OCTAVE, self.alone)
        with self.lacking(self.known):
            self.copy(OCTAVE, self.alone)
        self.total(self.width, lambda j: self.load(WIDTH[j]), 0, spec.MOST_WIDTH)
        self.increase(self.width, -spec.WIDE)

    def search(self) -> None:
        """Leaves the nearest family in `index`, and the engines aligned with it."""
        self.copy(self.home, self.bank)
        self.copy(FIRST_FAMILY - 1, self.turn)
        self.copy(4 * spec.ODDEST, self.least, self.least_normal)
        with self.until(ZERO):
            self.choose(self.bank)
            self.compare(self.constant(spec.QRS_BACK))
            self.read_oddness()
            with self.same(self.bank, self.home):
                self.measure()
            self.consider()
            self.increase(self.turn, 1)
            with self.same(self.turn, self.home):
                self.increase(self.turn, 1)
            with (
                self.same(self.bank, self.home),
                self.provided(self.known),
                self.provided(self.timely),
                self.under(self.outside, -spec.CLEAR_MARGIN),
            ):
                self.copy(FIRST_FAMILY + FAMILIES, self.turn)
            with self.under(self.turn, FIRST_FAMILY + FAMILIES):
                self.copy(self.turn, self.bank)
            self.minus(FIRST_FAMILY + FAMILIES, self.turn)
        with self.differing(self.index, self.bank):
            self.choose(self.index)
            self.compare(self.constant(spec.QRS_BACK))

    def consider(self) -> None:
        """The family in `bank`, which has just been compared. Home is first, and always normal."""
        f, distance = self.features, self.distance
        self.copy(self.oddness[1], distance)
        with self.provided(self.alone):
            self.copy(self.oddness[0], distance)
        self.increase(distance, self.oddness[0])
        self.flag(self.y, self.at_least(self.credit, NORMAL_CREDIT))
        with self.same(self.bank, self.home):
            self.copy(OCTAVE, self.y)
        with self.provided(self.y), self.under(distance, self.least_normal):
            self.copy(distance, self.least_normal)
            self.total(f.unlikeness, self.excess, 0, spec.MOST_UNLIKENESS)
            self.copy(GROWTH[1], self.x)
            self.minus(GROWTH[0], self.x)
            self.store(f.tilt)
        with self.lacking(f.after_normal), self.same(self.bank, self.last):
            self.increase(distance, -spec.RUN_FAVOUR)
        with self.under(distance, self.least):
            self.copy(distance, self.least)
            self.copy(self.bank, self.index)
            self.keep_nearest()

    def excess(self, j: int) -> None:
        self.minus(self.oddness[j], self.noise[j])

    def keep_nearest(self) -> None:
        """And how far the beat is outside that family, in the worse lead."""
        for j, result in zip(LEADS, (self.outside, self.y), strict=True):
            self.copy(self.oddness[j], self.nearest[j])
            self.load(spec.KIN_MARGIN)
            self.add(self.noise[j])
            self.clip(result, *spec.KIN_LIMITS)
            self.minus(self.nearest[j], result)
            self.store(result)
        with self.lacking(self.alone), self.under(self.outside, self.y):
            self.copy(self.y, self.outside)

    def join_family(self) -> None:
        f = self.features
        self.flag(f.new, self.at_least(self.outside, 0))
        self.flag(self.run, self.same(self.index, self.last))
        with self.provided(f.new):
            self.copy(-spec.CREDIT_BEATS * spec.MOST_CREDIT - 1, self.x)
            with (
                self.each_family(),
                self.differing(self.bank, self.home),
                self.under(self.x, self.idle),
            ):
                self.copy(self.idle, self.x)
                self.copy(self.bank, self.index)
            self.choose(self.index)
            self.copy(0, self.credit, self.stay, self.probation, self.run)
            self.order(ORDER_REPLACE, BOTH)
        self.flag(self.normal, self.at_least(self.credit, NORMAL_CREDIT))
        with self.at_least(self.timely, self.normal):  # timely, or not normal
            for j in LEADS:
                with self.at_least(self.nearest[j], spec.ODDEST):
                    self.order(ORDER_REPLACE, 1 << j)
            self.order(ORDER_LEARN, BOTH)  # which changes nothing in a fresh template

    def seek_p_wave(self) -> None:
        self.copy(self.probation, self.x)
        self.choose(P_WAVE_BANK)
        self.copy(spec.ODDEST, self.p_wave)
        near, far = spec.P_WAVE_BACK
        back = self.turn
        self.copy(2 * near - far, back)
        with self.until(ZERO):
            self.increase(back, far - near)
            self.compare(back)
            self.read_oddness()
            with self.under(self.oddness[0], self.p_wave):
                self.copy(self.oddness[0], self.p_wave)
            with self.lacking(self.alone), self.under(self.oddness[1], self.p_wave):
                self.copy(self.oddness[1], self.p_wave)
            with self.provided(self.normal):  # which needs no second look
                self.copy(far, back)
            self.minus(far, back)
        with self.under(self.p_wave, spec.SAME_P_WAVE):
            self.copy(0, self.x)
        with self.provided(self.normal), self.provided(self.timely), self.lacking(self.x):
            self.coarse(self.p_waves, self.x)
            self.minus(self.p_wave, self.x)
            self.add(self.p_waves)
            self.store(self.p_waves)
            self.choose(SPARE_BANK)
            for j in LEADS:
                with self.at_least(self.oddness[j], spec.SAME_P_WAVE):
                    self.order(ORDER_REPLACE, 1 << j)  # for the alignment that it leaves
            self.choose(P_WAVE_BANK)
            self.order(ORDER_LEARN, BOTH)
        self.choose(self.index)

    def describe(self) -> None:
        f = self.features
        self.total(f.widening, lambda j: self.load(self.widening[j]), -OCTAVE, OCTAVE)
        self.copy(self.width, f.width)
        with self.provided(self.normal):
            self.copy(0, f.width, self.stay)
        with self.provided(self.alone):
            self.copy(0, f.tilt)
        self.magnitude(f.tilt)
        self.clip(f.tilt, 0, spec.MOST_TILT)
        self.minus(0, self.timing)
        self.clip(f.earliness, 0, spec.MOST_EARLINESS)
        self.minus(self.interval, self.last_interval)
        self.store(self.x)
        self.magnitude(self.x)
        self.store(self.x)
        self.flag(f.steady, self.under(self.x, spec.STEADY + 1))
        self.minus(spec.NO_P_WAVE, self.p_wave)
        self.clip(f.p_wave, 0, spec.MOST_P_WAVE)
        with self.lacking(self.timely):
            self.copy(0, f.p_wave)
        self.load(self.credit)
        self.clip(f.credit, 0, NORMAL_CREDIT)
        with (
            self.lacking(self.normal),
            self.provided(self.run),
            self.provided(self.slow),
            self.under(self.stay, spec.LONGEST_STAY),
        ):
            self.increase(self.stay, 1)

    def name(self) -> None:
        """The weighted sum is taken a bit of every weight at a time, from the top."""
        self.load(0)
        for bit in reversed(range(max(map(abs, spec.WEIGHTS)).bit_length())):
            self.store(self.x)
            self.add(self.x)
            for weight, feature in zip(spec.WEIGHTS, self.features, strict=True):
                if abs(weight) >> bit & 1:
                    (self.add if weight > 0 else self.subtract)(feature)
        self.store(self.x)
        with (
            self.provided(self.ventricular),
            self.lacking(self.normal),
            self.lacking(self.features.new),
            self.at_least(self.p_wave, spec.SAME_P_WAVE),
        ):
            self.increase(self.x, spec.RUN_WEIGHT * OCTAVE)
        self.copy(0, self.ventricular)
        self.copy(int(BeatKind.NORMAL), self.y)
        with self.at_least(self.x, 1):
            self.copy(int(BeatKind.VENTRICULAR), self.y, self.ventricular)
            with self.at_least(self.stay, spec.LASTING_STAY):
                self.copy(int(BeatKind.UNKNOWN), self.y)
        with self.lacking(self.known):
            self.copy(int(BeatKind.UNKNOWN), self.y)
        with self.provided(self.features.new), self.provided(self.swamped):
            self.copy(int(BeatKind.UNKNOWN), self.y)
        self.load(self.y)
        self.emit(NAME)

    def earn(self) -> None:
        f, earned = self.features, self.earned
        self.copy(0, earned)
        with self.lacking(self.known), self.provided(self.timely), self.lacking(f.new):
            self.copy(POINT, earned)
        with self.provided(self.known):
            with self.provided(self.normal):
                self.earn_as_normal()
            with self.lacking(self.normal):
                self.copy(-POINT, earned)
                with self.provided(self.run):
                    self.earn_in_a_run()
        self.load(self.credit)
        self.add(earned)
        self.clip(self.credit, 0, POINT * spec.MOST_CREDIT)

    def earn_in_a_run(self) -> None:
        self.copy(spec.PROBATION_BEATS, self.probation)
        self.copy(spec.NARROWER, self.x)
        with self.at_least(self.p_waves, spec.HIDDEN_P_WAVES << FINE_BITS):
            self.copy(spec.WIDER, self.x)
        with self.provided(self.slow):
            with self.provided(self.timely), self.under(self.features.widening, self.x):
                self.copy(0, self.probation)
            with self.provided(self.paced), self.at_least(self.stay, spec.PACED_STAY):
                self.copy(0, self.probation)
        moved = self.under(self.stay, spec.NEW_STAY)
        with self.provided(self.grace), self.provided(self.timely), moved:
            self.copy(0, self.probation)
        with self.under(self.p_wave, spec.SAME_P_WAVE):
            self.copy(self.slow, self.earned)  # a flag is a point
        with self.lacking(self.probation):
            self.copy(POINT, self.earned)

    def earn_as_normal(self) -> None:
        f, earned = self.features, self.earned
        with self.provided(self.timely):
            self.copy(self.run, earned)
            with self.under(f.widening, spec.WIDER):
                self.copy(POINT, earned)
        with self.provided(self.probation):
            with self.under(self.p_wave, spec.SAME_P_WAVE):
                self.increase(self.probation, -1)
            with self.at_least(self.p_wave, spec.SAME_P_WAVE):
                self.minus(0, self.timely)
                self.store(earned)
        with (
            self.provided(f.after_normal),
            self.lacking(self.run),
            self.differing(self.index, self.home),
        ):
            self.minus(self.width, self.last_width)
            self.store(self.x)
            with self.at_least(self.x, spec.MUCH_WIDER):
                self.copy(-POINT * spec.ECTOPIC_COST, earned)
            with self.lacking(self.timely), self.at_least(self.p_wave, spec.SAME_P_WAVE):
                self.copy(-POINT * spec.ECTOPIC_COST, earned)

    def follow(self) -> None:
        """The running means, the families' ages, and what the next beat needs of this one."""
        f = self.features
        with (
            self.provided(f.new),
            self.provided(self.timely),
            self.under(self.nearest[0], spec.KIN_LIMITS[0]),
            self.at_least(self.nearest[1], self.noise[1]),
        ):
            self.store(self.x)  # the difference, which the comparison has left
            self.times(self.x, spec.NOISE_PULL)
            self.add(self.fine_noise[1])
            self.store(self.fine_noise[1])
        for j in LEADS:
            self.minus(self.nearest[j], self.noise[j])
            self.clip(self.x, -spec.NOISE_STEP, spec.NOISE_STEP)
            self.increase(self.fine_noise[j], self.x)
        means = [*zip(self.widths, self.widening, strict=True)]
        with self.lacking(self.known):
            for mean, difference in [*means, (self.usual, self.timing)]:
                self.times(difference, spec.LEARNING_PULL)
                self.add(mean)
                self.store(mean)
        with self.provided(self.known):
            with self.provided(self.normal):
                for mean, difference in means:
                    self.increase(mean, difference)
            self.copy(0, self.x)
            for first, second in ((self.normal, f.after_normal), (self.run, self.slow)):
                with self.provided(first), self.provided(second):
                    self.copy(self.timing, self.x)
            self.times(self.x, spec.INTERVAL_PULL)
            self.add(self.usual)
            self.store(self.usual)

        with self.each_family():
            with self.under(self.idle, spec.LONGEST_IDLE):
                self.increase(self.idle, 1)
            with self.provided(self.normal), self.provided(self.stay):
                self.increase(self.stay, -1)
        self.choose(self.index)
        self.minus(0, self.credit)
        self.store(self.x)
        self.times(self.x, spec.CREDIT_BEATS // POINT)
        self.store(self.idle)
        with self.at_least(self.credit, NORMAL_CREDIT), self.lacking(self.probation):
            self.copy(self.index, self.home)
            self.copy(OCTAVE, self.known)
        self.copy(self.index, self.last)
        self.copy(self.interval, self.last_interval)
        self.copy(self.width, self.last_width)
        self.copy(self.normal, f.after_normal)

    # The template engines.

    def choose(self, bank: Source) -> None:
        self.load(bank)
        self.emit(SET_BANK)
        self.pause()

    @contextmanager
    def each_family(self) -> Iterator[None]:
        self.copy(FIRST_FAMILY, self.bank)
        with self.until(ZERO):
            self.choose(self.bank)
            yield
            self.increase(self.bank, 1)
            self.minus(FIRST_FAMILY + FAMILIES, self.bank)

    def order(self, action: int, leads: int) -> None:
        self.load(leads)
        self.emit(action)
        self.wait_for(ANSWERED)

    def compare(self, back: Word) -> None:
        """In the next free frame. Other orders in that frame act on the same stretch of wave."""
        self.rest()
        self.load(LATE)
        self.add(back)
        self.emit(SET_LATE)
        self.order(ORDER_COMPARE, BOTH)

    def read_oddness(self) -> None:
        for j in LEADS:
            self.load(UNLIKENESS[j])
            self.add(self.constant(spec.LEAST_UNLIKENESS))
            self.load(LOG)
            self.subtract(self.constant(OCTAVE * (spec.LEAST_UNLIKENESS.bit_length() - 1)))
            self.store(self.oddness[j])

    # Arithmetic.

    def coarse(self, mean: Word, result: Word) -> None:
        self.load(mean)
        self.shift(FINE_BITS)
        self.store(result)

    def times(self, word: Word, factor: int) -> None:
        """Into the accumulator."""
        self.load(word)
        self.add(*[word] * (factor - 1))

    def magnitude(self, word: Word) -> None:
        """Into the accumulator."""
        self.load(word)
        with self.when(NEGATIVE):
            self.minus(0, word)

    def clip(self, result: Word, least: int, most: int) -> None:
        """Stores the accumulator."""
        if least:
            self.subtract(self.constant(least))
        with self.when(NEGATIVE):
            self.load(0)
        self.subtract(self.constant(most - least))
        with self.unless(NEGATIVE):
            self.load(0)
        self.add(self.constant(most))
        self.store(result)

    def total(self, result: Word, term: Callable[[int], None], least: int, most: int) -> None:
        """Of a clipped term for each lead, or twice the first's if that is alone. Spoils `y`."""
        term(0)
        self.clip(result, least, most)
        self.copy(result, self.y)
        with self.lacking(self.alone):
            term(1)
            self.clip(self.y, least, most)
        self.increase(result, self.y)

    def flag(self, word: Word, condition: AbstractContextManager[None]) -> None:
        self.copy(0, word)
        with condition:
            self.copy(OCTAVE, word)
