"""From a column of times to a sampling rate, and each row's place at that rate."""

from collections.abc import Callable, Iterator

import numpy as np

from ...golden.spec.errors import VitalvoteError
from ...golden.spec.formats import Floats, Ints
from . import series, units
from .recording import LONGEST_S
from .series import Lazy

GAP = 1.75  # periods; rounded times make single steps uneven
SLOWEST_STEP_S = 0.05  # a bare `time` that steps by more may be in any unit
OFTEN = 0.02  # of the steps
ASTRAY_S = 0.25  # by which a row may lie from its place, besides a thousandth of the length


class Timeline:
    """`times` has a value for each row, and no empty one. `line` names a row in the file."""

    def __init__(
        self, times: Lazy, name: str, unit: str, fs: float | None, line: Callable[[int], int]
    ) -> None:
        self._times, self._name, self._line = times, name, line
        if len(times) < 2:
            raise VitalvoteError("one row is too few to tell the sampling rate")
        steps = np.diff(times[: series.SHORT])
        self._coarse = bool(fs) and (steps == 0).mean() > OFTEN and (steps > 0).any()
        self._check_order(steps, 0)
        self._step = float(np.quantile(steps[steps > 0], 0.5, method="lower"))
        self._scale = self._seconds_in(unit, fs, steps)
        span_s = (times[-1:][0] - times[:1][0]) * self._scale
        check_span(span_s, name)
        self._period = self._period_of(steps, fs)
        self.length = 1 + max(int(slots[-1]) for _, slots in self.slots())
        measured = (self.length - 1) / span_s
        if self._coarse and fs:
            self.fs = fs
        else:  # a whole number, if that is right to within half a sample
            whole = abs(round(measured) / measured - 1) * (self.length - 1) < 0.5
            self.fs = round(measured) if whole else measured
        self._check_even(ASTRAY_S + span_s / 1000 + self._coarse * self._step * self._scale)

    def slots(self) -> Iterator[tuple[int, Ints]]:
        """For each block of rows, its first and each one's sample number. A jump leaves a gap."""
        slot, usual = -1, self._step if self._coarse else self._period
        for first in range(0, len(self._times), series.BLOCK):
            steps = np.diff(self._times[max(first - 1, 0) : first + series.BLOCK])
            self._check_order(steps, max(first - 1, 0))
            lost = np.where(steps < GAP * usual, 0, np.round((steps - usual) / self._period))
            slots = slot + np.cumsum(np.r_[[0] * (first == 0), lost].astype(np.int64) + 1)
            slot = slots[-1]
            yield first, slots

    def _check_order(self, steps: Floats, first: int) -> None:
        wrong = np.flatnonzero(steps < 0 if self._coarse else steps <= 0)
        if len(wrong):
            rounded = "; if the times are only rounded, give --fs" * bool(
                np.mean(steps == 0) > OFTEN
            )
            how = ": time runs backwards" if steps[wrong[0]] < 0 else rounded
            raise VitalvoteError(
                f"line {self._line(first + wrong[0] + 1)}: {self._name} does not increase{how}"
            )

    def _seconds_in(self, unit: str, fs: float | None, steps: Floats) -> float:
        if unit in units.SECONDS:
            return units.SECONDS[unit]
        step = steps[steps < GAP * self._step].mean()
        if fs:
            scales = [1, 1e-3, 1e-6, 1e-9, 1 / fs]  # the last for a count of samples
            return min(scales, key=lambda scale: abs(np.log(scale * step * fs)))
        if unit or step > SLOWEST_STEP_S * 1.01:
            raise VitalvoteError(
                f"{self._name} steps by {step:.4g}, in a unit that is not known; "
                "name it time_s or time_ms, or give --fs"
            )
        return 1

    def _period_of(self, steps: Floats, fs: float | None) -> float:
        """In the unit of the times: the mean of the ordinary steps."""
        period = steps[steps < GAP * self._step].mean()
        if not fs:
            doubled = np.isclose(steps, 2 * self._step, rtol=0.01).mean() > 5 * OFTEN
            if doubled and np.isclose(np.log10(self._step), np.round(np.log10(self._step))):
                raise VitalvoteError(f"{self._name} is too rounded to tell the rate; give --fs")
            return period
        given = 1 / (fs * self._scale)
        if self._coarse:
            return given
        if abs(period / given - 1) <= 0.01:
            return period
        if abs(steps[steps < 2.5 * self._step].mean() / given - 1) <= 0.01:
            return max(given, 1.2 * self._step)  # so that a step rounded up to two is no gap
        hz = 1 / (period * self._scale)
        raise VitalvoteError(f"--fs is {fs:g}, but {self._name} steps at {hz:.6g} Hz")

    def _check_even(self, allowed_s: float) -> None:
        start = self._times[:1][0]
        for first, slots in self.slots():
            times = (self._times[first : first + len(slots)] - start) * self._scale
            astray = np.abs(times - slots / self.fs)
            if astray.max() > allowed_s:
                raise VitalvoteError(
                    f"line {self._line(first + int(astray.argmax()))}: {self._name} is "
                    f"{astray.max():.3g} s from an even {self.fs:.6g} Hz; does the rate change?"
                )


def check_span(seconds: float, name: str) -> None:
    if seconds > LONGEST_S:
        raise VitalvoteError(f"{name} spans more than a week; split the file, or check its unit")
