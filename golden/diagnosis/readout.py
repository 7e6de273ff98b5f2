"""The k-sensor readout of Zilic and Radecka (2011), with rescaling and replacement."""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import combinations
from statistics import fmean
from typing import NamedTuple

from ..spec import readout as spec


class Offer(NamedTuple):
    """One step at the port."""

    write: bool = False
    sensor: int = 0
    mmol_l: float = 0.0
    fresh: bool = False  # the sensor has been replaced, and this is its first reading
    last: bool = False  # the round ends here; a sensor that has not written is missing


class Round(NamedTuple):
    """The masks have a bit for each sensor."""

    found: bool = False
    mmol_l: float = 0.0
    valid: bool = False
    present: int = 0
    excluded: int = 0
    rescaled: int = 0
    worn: int = 0  # to be replaced


@dataclass
class _Sensor:
    gain: float = 1.0
    wear: int = 0
    raised: bool = False  # by its last rescaling
    worn: bool = False
    own: float = 0.0  # these four are sums over the epoch
    others: float = 0.0
    high: int = 0
    low: int = 0


def _far(value: float, reference: float) -> bool:
    return abs(value - reference) > max(spec.FAR_MMOL_L, reference / 2**spec.FAR_SHIFT)


def _mask(sensors: Iterable[int]) -> int:
    return sum(1 << sensor for sensor in sensors)


class Readout:
    def __init__(self) -> None:
        self.sensors = [_Sensor() for _ in range(spec.SENSORS)]
        self.values: dict[int, float] = {}
        self.rounds = 0

    def step(self, offer: Offer, faults: int, published: bool, recalibration: bool = True) -> Round:
        """As published, the furthest are always dropped. By default, only if they are far."""
        if offer.write:
            if offer.fresh:
                self.sensors[offer.sensor] = _Sensor()
            self.values[offer.sensor] = offer.mmol_l * self.sensors[offer.sensor].gain
        if not offer.last:
            return Round()
        values, self.values = self.values, {}
        dropped = self._furthest(values, min(faults, max(len(values) - 1, 0) // 2))
        if dropped and not published:
            rest = fmean(x for sensor, x in values.items() if sensor not in dropped)
            dropped = tuple(sensor for sensor in dropped if _far(values[sensor], rest))
        kept = {sensor: x for sensor, x in values.items() if sensor not in dropped}
        mean = fmean(kept.values()) if kept else 0.0
        # Two readings that are far apart cannot say which of them is right.
        pair = len(kept) == 2 and (
            not _far(min(kept.values()), mean) or (published and bool(dropped))
        )
        valid = pair or len(kept) > 2
        if recalibration and valid and len(values) >= spec.FEWEST_SENSORS:
            self._note(values, kept)
        return Round(
            True,
            min(mean, spec.GLUCOSE.highest * spec.GLUCOSE.lsb) * valid,
            valid,
            _mask(values),
            _mask(dropped),
            _mask(i for i, sensor in enumerate(self.sensors) if sensor.wear),
            _mask(i for i, sensor in enumerate(self.sensors) if sensor.worn),
        )

    @staticmethod
    def _furthest(values: dict[int, float], count: int) -> tuple[int, ...]:
        """The subset that lies furthest from the mean of the others. A tie goes to the last."""
        total, others = sum(values.values()), len(values) - count

        def distance(subset: tuple[int, ...]) -> tuple[float, int]:
            rest = total - sum(values[sensor] for sensor in subset)
            return sum(abs(values[sensor] * others - rest) for sensor in subset), _mask(subset)

        return max(combinations(values, count), key=distance)

    def _note(self, values: dict[int, float], kept: dict[int, float]) -> None:
        for index, value in values.items():
            sensor, others = self.sensors[index], fmean(x for i, x in kept.items() if i != index)
            sensor.own, sensor.others = sensor.own + value, sensor.others + others
            sensor.high += _far(value, others) and value > others
            sensor.low += _far(value, others) and value < others
        self.rounds += 1
        if self.rounds % spec.EPOCH == 0:
            self._judge()

    def _judge(self) -> None:
        """Only a sensor that stands out is moved, and only to the others: the set cannot wander."""
        for sensor in self.sensors:
            often = sensor.high + sensor.low >= spec.FAR_ROUNDS
            sensor.worn |= often and min(sensor.high, sensor.low) >= spec.FAR_EACH_WAY
        *_, second, odd = sorted(self.sensors, key=lambda sensor: abs(sensor.own - sensor.others))
        least = max(spec.BIAS_MMOL_L * spec.EPOCH, odd.others / 2**spec.BIAS_SHIFT)
        if not odd.worn and abs(odd.own - odd.others) > max(
            least, 1.5 * abs(second.own - second.others)
        ):
            gain, raised = odd.gain * odd.others / max(odd.own, 1e-9), odd.others > odd.own
            odd.worn = not spec.LOWEST_GAIN <= gain < 2
            if not odd.worn:
                odd.wear += 2 if odd.wear and raised != odd.raised else 1
                odd.gain, odd.raised, odd.worn = gain, raised, odd.wear >= spec.MOST_WEAR
        for sensor in self.sensors:
            sensor.own = sensor.others = sensor.high = sensor.low = 0
