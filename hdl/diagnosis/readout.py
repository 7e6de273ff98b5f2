"""The k-sensor readout of Zilic and Radecka (2011): which readings to drop, and the rest's mean."""

from typing import Annotated

from ...golden.spec import readout as spec
from ..arith.calculator import calculated
from ..arith.compiler import State
from ..signals import Bit, Wire
from .ports import Offer, Round
from .recalibration import BITS, FAR, SENSORS, Readings, Recalibration

MOST_FAULTS = 3


@calculated("readout")
class Readout(State):
    """One offer. With `maintain` low, no sensor is rescaled or asked to be replaced."""

    def __init__(self) -> None:
        self.readings, self.recalibration, self.written = Readings(), Recalibration(), 0
        # The highest 0, 1, 2 and 3 readings, and then as many of the lowest: masks, and sums.
        self.ends, self.sums = ([0] * 2 * (MOST_FAULTS + 1) for _ in range(2))

    def step(
        self, offer: Offer, faults: Annotated[Wire, 2], published: Bit, maintain: Bit, result: Round
    ) -> None:
        READINGS = self.readings
        if offer.write:
            sensor = offer.sensor
            if offer.fresh:
                self.recalibration.renew(sensor, result)
            gain = self.recalibration.gains[sensor]
            READINGS.values[sensor] = offer.mmol_l * gain >> spec.GAIN.frac
            self.written |= BITS[sensor]
        result.found.next = offer.last
        if not result.found:
            return
        result.present.next = self.written
        self.written = 0
        READINGS.keep(result.present)
        present = READINGS.count
        dropped = self.furthest(result.present, min(max(present - 1, 0) >> 1, faults))
        READINGS.keep(result.present - dropped)
        if not published:
            dropped &= self.far()
            READINGS.keep(result.present - dropped)
        result.excluded.next = dropped

        # Two readings that are far apart cannot say which of them is right.
        agree = not self.far() & READINGS.kept or (published and dropped)
        result.valid.next = READINGS.count > 2 or (READINGS.count == 2 and agree != 0)
        result.mmol_l.next = 0
        if result.valid:
            mean = (READINGS.total + (READINGS.count >> 1)) // READINGS.count
            result.mmol_l.next = min(mean, spec.GLUCOSE.highest)
            if maintain and present >= spec.FEWEST_SENSORS:
                self.recalibration.step(READINGS, result)

    def furthest(self, present: int, count: int) -> int:
        """The subset that lies furthest from the mean of the others. A tie goes to the last.

        It is some of the highest and the rest of the lowest, since any other gains by an exchange.
        """
        LOWEST = MOST_FAULTS + 1
        for side in range(2):
            for picked in range(MOST_FAULTS):
                if picked == count:
                    break
                self.extend(present, side * LOWEST + picked, 1 - side - side)
        best = furthest = -1
        for highs in range(MOST_FAULTS + 1):
            lows = count - highs
            if lows < 0:
                break
            high = self.sums[highs]
            low = self.sums[lows + LOWEST]
            rest = self.readings.total - high - low
            distance = (high - low) * (self.readings.count - count) + rest * (lows - highs)
            subset = self.ends[highs] + self.ends[lows + LOWEST]
            further = distance > furthest or (distance == furthest and subset > best)
            if further and not self.ends[highs] & self.ends[lows + LOWEST]:
                furthest = distance
                best = subset
        return best

    def extend(self, present: int, at: int, sign: int) -> None:
        """Add the most extreme of the other readings to an end."""
        others = present - self.ends[at]
        chosen = -1
        for n in range(SENSORS):
            value = self.readings.values[n]
            if others & BITS[n] and (
                chosen < 0 or (value - self.readings.values[chosen]) * sign >= 0
            ):
                chosen = n
        self.ends[at + 1] = self.ends[at] + BITS[chosen]
        self.sums[at + 1] = self.sums[at] + self.readings.values[chosen]

    def far(self) -> int:
        """Those far from the mean of the kept. It is in units of the mean's divisor."""
        READINGS = self.readings
        bound = max(READINGS.count * FAR, READINGS.total >> spec.FAR_SHIFT)
        far = 0
        for n in range(SENSORS):
            if abs(READINGS.values[n] * READINGS.count - READINGS.total) > bound:
                far += BITS[n]
        return far
