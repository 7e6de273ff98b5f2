"""One step of the search for breaths, as a program for `calculator`."""

from ...golden.spec import vitals as spec
from ..arith.program import FIRST_FLAG, NEGATIVE, ZERO, Input, Program, Word

TOTAL = Input(0)  # of the frames since the last step, and so 25 times the wave
RUNNING, HEARD, DIVIDED = range(FIRST_FLAG, FIRST_FLAG + 3)
NO_RATE, NO_BREATHS, DIVIDEND, DIVIDE = range(1, 5)


class Respiration(Program):
    def __init__(self) -> None:
        super().__init__()
        self.rough, self.level, self.extreme, self.bottom, self.usual = self.words(5)
        self.rising, self.since, self.begun, self.dividend, self.scratch = self.words(5)
        self.intervals = self.words(spec.BREATHS)  # the newest first; zero where there is none

        with self.unless(RUNNING):
            self.copy(TOTAL, self.rough, self.level)
            self.restart()
        self.load(TOTAL)
        self.follow(self.rough)
        self.follow(self.level)
        with self.unless(HEARD):
            self.load(self.level)
            self.restart()

        self.minus(spec.APNOEA, self.since)
        with self.unless(ZERO):
            self.increase(self.since, 1)
        self.load(self.rising)
        with self.when(ZERO):
            self.seek(self.level, self.extreme, top=False)
        self.seek(self.extreme, self.level, top=True)

    def follow(self, pole: Word) -> None:
        self.subtract(pole)
        self.shift(spec.BREATH_POLE_SHIFT)
        self.add(pole)
        self.store(pole)

    def restart(self) -> None:
        self.store(self.extreme, self.bottom)
        self.copy(1, self.since)
        self.copy(0, self.usual, self.rising)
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
                    self.learn_swing()
                self.copy(self.extreme, self.bottom)
                self.copy(self.level, self.extreme)
                self.copy(int(not top), self.rising)
                (self.count_breath if top else self.wait)()
        self.wait()

    def wait(self) -> None:
        """No breath: the usual swing fades, and in the end there is apnoea."""
        self.minus(spec.BREATH_WAIT, self.since)
        with self.when(NEGATIVE):
            self.minus(spec.APNOEA, self.since)
            with self.when(ZERO):
                self.forget(NO_BREATHS)
            self.load(self.usual)
            self.shift(spec.BREATH_FADE_SHIFT)
            self.store(self.scratch)
            self.minus(self.usual, self.scratch)
            self.store(self.usual)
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
            for older, newer in zip(self.intervals[:0:-1], self.intervals[-2::-1], strict=True):
                self.copy(newer, older)
            self.copy(self.since, self.intervals[0])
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
