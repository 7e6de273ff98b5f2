"""Rescaling a sensor whose error is consistent, and asking to replace one whose error is not."""

from ...golden.spec import readout as spec
from ..arith.compiler import State
from .ports import Round

SENSORS, FAR, UNITY = spec.SENSORS, spec.GLUCOSE.code(spec.FAR_MMOL_L), spec.GAIN.code(1)
BITS = tuple(1 << sensor for sensor in range(SENSORS))  # of the masks


class Readings(State):
    """One round's, and those of them that make its mean."""

    def __init__(self) -> None:
        self.values, self.kept, self.total, self.count = [0] * SENSORS, 0, 0, 0

    def keep(self, kept: int) -> None:
        self.kept = kept
        self.total = self.count = 0
        for n in range(SENSORS):
            if self.kept & BITS[n]:
                self.total += self.values[n]
                self.count += 1


class Recalibration(State):
    def __init__(self) -> None:
        self.gains, self.rounds = [UNITY] * SENSORS, 0
        self.wear, self.raised = [0] * SENSORS, [False] * SENSORS  # by its last rescaling
        self.own, self.others, self.high, self.low = ([0] * SENSORS for _ in range(4))  # sums

    def renew(self, sensor: int, result: Round) -> None:
        self.gains[sensor] = UNITY
        self.wear[sensor] = 0
        self.forget(sensor)
        result.rescaled.next &= ~BITS[sensor]
        result.worn.next &= ~BITS[sensor]

    def forget(self, n: int) -> None:
        self.own[n] = self.others[n] = self.high[n] = self.low[n] = 0

    def step(self, readings: Readings, result: Round) -> None:
        """Enters one round, and at an epoch's end judges the sensors."""
        for n in range(SENSORS):
            if result.present & BITS[n]:
                self.enter(n, readings)
        self.rounds += 1
        if self.rounds == spec.EPOCH:
            self.rounds = 0
            self.judge(result)
            for n in range(SENSORS):
                self.forget(n)

    def enter(self, n: int, readings: Readings) -> None:
        """A reading, beside the mean of the others."""
        value = readings.values[n]
        total = readings.total
        count = readings.count
        if readings.kept & BITS[n]:
            total -= value
            count -= 1
        mean = total // count
        self.own[n] += value
        self.others[n] += mean
        bound = max(mean >> spec.FAR_SHIFT, FAR)
        if value - mean > bound:
            self.high[n] += 1
        elif mean - value > bound:
            self.low[n] += 1

    def judge(self, result: Round) -> None:
        """Only a sensor that stands out is moved, and only to the others: the set cannot wander."""
        largest = second = odd = 0
        for n in range(SENSORS):
            often = self.high[n] + self.low[n] >= spec.FAR_ROUNDS
            if often and min(self.high[n], self.low[n]) >= spec.FAR_EACH_WAY:
                result.worn.next |= BITS[n]
            bias = abs(self.own[n] - self.others[n])
            second = max(min(bias, largest), second)
            if bias >= largest:
                largest = bias
                odd = n
        least = max(
            self.others[odd] >> spec.BIAS_SHIFT, spec.GLUCOSE.code(spec.BIAS_MMOL_L) * spec.EPOCH
        )
        if largest > max(second + (second >> 1), least) and not result.worn & BITS[odd]:
            if self.rescale(odd, result) >= spec.MOST_WEAR:
                result.worn.next += BITS[odd]

    def rescale(self, n: int, result: Round) -> int:
        """Gives its wear."""
        gain = self.others[n] * self.gains[n] // max(self.own[n], 1)
        if gain < spec.GAIN.code(spec.LOWEST_GAIN) or gain > spec.GAIN.highest:
            return spec.MOST_WEAR
        raised = self.others[n] > self.own[n]
        self.wear[n] += 2 if self.wear[n] and raised != self.raised[n] else 1
        self.gains[n] = gain
        self.raised[n] = raised
        result.rescaled.next |= BITS[n]
        return self.wear[n]
