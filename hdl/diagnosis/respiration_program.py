"""One step of the search for breaths, as a program for `calculator`."""

from ...golden.spec import vitals as spec
from ..arith.program import FIRST_FLAG, NEGATIVE, ZERO, Input, Program, Word

TOTAL = Input(0)  # of the frames since the last step, and so 25 times the wave
APNOEA = Input(1)  # the limit, in steps
# BEAT: a QRS came in this step, after a HALF and a further QUARTER of it if those are set.
RUNNING, HEARD, DIVIDED, BEAT, HALF, QUARTER = range(FIRST_FLAG, FIRST_FLAG + 6)
NO_RATE, NO_BREATHS, DIVIDEND, DIVIDE = range(1, 5)


class Respiration(Program):
    def __init__(self) -> None:
        super().__init__()
        self.rough, self.level, self.extreme, self.bottom, self.usual = self.words(5)
        self.rising, self.since, self.begun, self.dividend, self.scratch = self.words(5)
        self.intervals = self.words(spec.BREATHS)  # the newest first; zero where there is none
        self.heights = self.words(spec.RIPPLE_BEATS)  # the newest first
        self.before, self.beatless, self.beats, self.run = self.words(4)
        self.swing, self.highest, self.lowest, self.ripple = self.words(4)

        with self.unless(RUNNING):
            self.copy(TOTAL, self.rough, self.level)
            self.restart()
        with self.when(BEAT):
            self.copy(self.level, self.before)
        self.load(TOTAL)
        self.follow(self.rough)
        self.follow(self.level)
        with self.unless(HEARD):
            self.load(self.level)
            self.restart()

        self.count(self.beatless, spec.RIPPLE_WAIT)
        with self.when(BEAT):
            self.note_height()
        self.count(self.since, spec.BREATH_LONGEST)
        self.load(self.rising)
        with self.when(ZERO):
            self.seek(self.level, self.extreme, top=False)
        self.seek(self.extreme, self.level, top=True)

    def follow(self, pole: Word) -> None:
        self.subtract(pole)
        self.shift(spec.BREATH_POLE_SHIFT)
        self.add(pole)
        self.store(pole)

    def count(self, word: Word, most: int) -> None:
        self.minus(most, word)
        with self.unless(ZERO):
            self.increase(word, 1)

    def push(self, newest: Word, words: list[Word]) -> None:
        for older, newer in zip(words[:0:-1], words[-2::-1], strict=True):
            self.copy(newer, older)
        self.copy(newest, words[0])

    def note_height(self) -> None:
        """At the QRS, which lies between the last level and this one."""
        change = self.scratch
        self.minus(self.level, self.before)
        self.store(change)
        for flag, bits in ((HALF, 1), (QUARTER, 2)):
            with self.when(flag):
                self.load(change)
                self.shift(bits)
                self.add(self.before)
                self.store(self.before)
        self.push(self.before, self.heights)
        self.count(self.beats, spec.RIPPLE_BEATS)
        self.copy(0, self.beatless)

    def restart(self) -> None:
        self.store(self.extreme, self.bottom, *self.heights)
        self.copy(spec.RIPPLE_WAIT, self.beatless)
        self.copy(1, self.since)
        self.copy(0, self.usual, self.rising, self.beats, self.run)
        self.forget(NO_RATE)

    def forget(self, action: int) -> None:
        self.copy(0, self.begun, self.dividend, *self.intervals)
        self.emit(action)
        self.stop()

    def seek(self, upper: Word, lower: Word, *, top: bool) -> None:
        """The wave has turned once it is back from its extreme by enough."""
        back = self.scratch
        self.minus(upper, lower)
        with self.when(NEGATIVE):
            self.copy(self.level, self.extreme)
            self.wait()
        self.store(back)
        self.load(self.usual)
        self.add(*[self.usual] * (spec.BREATH_TURN_EIGHTHS - 1))
        self.shift(3)
        self.subtract(back)
        with self.when(NEGATIVE):
            self.minus(spec.BREATH_FLOOR * spec.BREATH_STRIDE, back)
            with self.when(NEGATIVE):
                if top:
                    self.seek_ripple(back)
                    self.load(self.ripple)
                    with self.when(ZERO):
                        self.learn_swing()
                self.copy(self.extreme, self.bottom)
                self.copy(self.level, self.extreme)
                self.copy(int(not top), self.rising)
                if top:
                    self.load(self.ripple)
                    with self.when(ZERO):
                        self.count_breath()
        self.wait()

    def seek_ripple(self, fall: Word) -> None:
        """Sets `ripple` if this top is the heart's."""
        self.minus(self.extreme, self.bottom)
        self.store(self.swing)
        self.minus(spec.RIPPLE_BEATS, self.beats)
        with self.when(ZERO):
            self.copy(fall, self.swing)
        self.copy(self.heights[0], self.highest, self.lowest)
        for height in self.heights[1:]:
            self.minus(self.highest, height)
            with self.when(NEGATIVE):
                self.copy(height, self.highest)
            self.minus(height, self.lowest)
            with self.when(NEGATIVE):
                self.copy(height, self.lowest)
        self.copy(*self.heights)
        locked, change = self.highest, self.lowest  # neither is needed after the next lines
        self.minus(self.highest, self.lowest)
        self.add(self.highest)
        self.subtract(self.lowest)
        self.subtract(self.swing)
        self.store(locked)  # negative if it is
        self.minus(spec.RIPPLE_WAIT, self.beatless)
        with self.when(ZERO):
            self.store(locked)
        self.copy(-1, change)
        self.load(locked)
        with self.when(NEGATIVE):
            self.minus(1, self.beats)
            with self.unless(NEGATIVE):
                self.copy(1, change)
        self.load(change)
        self.add(self.run)
        with self.unless(NEGATIVE):
            self.store(self.run)
        self.minus(spec.RIPPLE_MOST, self.run)
        with self.when(NEGATIVE):
            self.copy(spec.RIPPLE_MOST, self.run)
        self.copy(0, self.beats, self.ripple)
        self.load(locked)
        with self.when(NEGATIVE):
            self.minus(spec.RIPPLE_RUN - 1, self.run)
            with self.unless(NEGATIVE):
                self.load(self.usual)
                self.shift(2)
                self.add(self.swing)
                self.subtract(self.usual)
            with self.when(NEGATIVE):
                self.store(self.ripple)

    def wait(self) -> None:
        """No breath: the usual swing fades, and in the end there is apnoea."""
        self.minus(spec.BREATH_WAIT, self.since)
        with self.when(NEGATIVE):
            self.minus(spec.BREATH_FADED - 1, self.since)
            with self.unless(NEGATIVE):
                self.load(self.usual)
                self.shift(spec.BREATH_FADE_SHIFT)
                self.store(self.scratch)
                self.minus(self.usual, self.scratch)
                self.store(self.usual)
            self.minus(APNOEA, self.since)
            with self.when(NEGATIVE):
                self.forget(NO_BREATHS)
        self.stop()

    def learn_swing(self) -> None:
        """A swing counts as no more than twice the usual one. The first is taken whole."""
        excess = self.scratch
        self.minus(self.extreme, self.bottom)
        self.subtract(self.usual)
        self.store(excess)
        self.load(self.usual)
        with self.unless(ZERO):
            self.subtract(excess)
            with self.when(NEGATIVE):
                self.copy(self.usual, excess)
            self.load(excess)
            self.shift(spec.BREATH_SWING_SHIFT)
            self.store(excess)
        self.increase(self.usual, excess)

    def count_breath(self) -> None:
        self.load(self.begun)
        with self.unless(ZERO):
            self.load(self.intervals[-1])
            with self.when(ZERO):
                self.load(60 * spec.BREATH_HZ)
                self.add(self.dividend)
                self.store(self.dividend)
            self.push(self.since, self.intervals)
            self.load(self.intervals[1])
            with self.unless(ZERO):
                self.load(self.dividend)
                self.emit(DIVIDEND)
                self.load(self.intervals[0])
                self.add(*self.intervals[1:])
                self.emit(DIVIDE)
                self.wait_for(DIVIDED)
        self.copy(1, self.begun)
        self.copy(0, self.since)
        self.stop()
