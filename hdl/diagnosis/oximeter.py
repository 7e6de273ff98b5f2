"""SpO2 by the ratio of ratios, and the perfusion index."""

from ...golden.spec import oximetry as spec
from ...golden.spec.vitals import MEASURE
from ..alarms.ports import Calibration, Oximetry
from ..arith.calculator import calculated
from ..arith.compiler import State
from ..arith.moving_sum import MovingSum
from ..ports import Sample
from ..signals import Bit
from .ports import Measure

FINE = 2  # bits that the average of the perfusion index keeps under its last
TO_PI = spec.MODULATION.frac - spec.PERFUSION.frac - FINE
WIDEN, BETWEEN = MEASURE.frac - spec.SPO2.frac, spec.RATIO.frac - spec.KNOT_SHIFT
DIGIT_BITS, DIGITS = 7, 3  # of a long division, whose remainder must fit a word


@calculated("oximeter")
class Oximeter(State):
    """One frame. `beat` marks a pulse.

    The host's values win where they are valid, unless our SpO2 is far lower. `ours` and `theirs`
    are the two SpO2s apart.
    """

    def __init__(self) -> None:
        self.red, self.infrared, self.curve = _Light(), _Light(), _Curve()
        self.settling = self.waited = self.count = self.ratio = self.pi = self.spo2 = 0
        self.fresh, self.clean = True, False  # a pulse begins; none of its frames has been lost

    def step(
        self,
        red: Sample,
        infrared: Sample,
        beat: Bit,
        good: Bit,
        host: Oximetry,
        calibration: Calibration,
        oximetry: Oximetry,
        ours: Measure,
        theirs: Measure,
    ) -> None:
        self.curve.write(calibration)
        self.settling = min(self.settling + 1, spec.SMOOTH) if red.valid and infrared.valid else 0
        self.clean = (self.fresh or self.clean) and self.settling == spec.SMOOTH
        self.waited = min(self.waited + 1, spec.STALE_FRAMES + 1)
        self.red.follow(red.value, self.fresh)
        self.infrared.follow(infrared.value, self.fresh)
        self.fresh = beat
        if beat and good and self.clean:
            self.measure()
        self.show(host, oximetry, ours, theirs)

    def measure(self) -> None:
        first = self.red.modulation()
        second = self.infrared.modulation()
        if not (first and second):
            return
        ratio = min((first << spec.RATIO.frac) // second, spec.RATIO.code(2))
        pi = second * 100 >> TO_PI
        if self.count and self.waited <= spec.STALE_FRAMES:
            self.ratio += ratio - self.ratio >> spec.AVERAGE_SHIFT
            self.pi += pi - self.pi >> spec.AVERAGE_SHIFT
            self.count = min(self.count + 1, spec.FIRST_PULSES)
        else:
            self.ratio = ratio
            self.pi = pi
            self.count = 1
        self.waited = 0
        self.spo2 = self.curve.at(self.ratio)

    def show(self, host: Oximetry, oximetry: Oximetry, ours: Measure, theirs: Measure) -> None:
        valid = ours.valid.next = (
            self.count == spec.FIRST_PULSES and self.waited < spec.STALE_FRAMES
        )
        spo2 = valid and self.spo2
        ours.reading.next = spo2 << WIDEN
        theirs.valid.next = host.spo2_valid
        theirs.reading.next = host.spo2_valid and host.spo2 << WIDEN
        if host.spo2_valid and not (
            valid and spo2 + spec.SPO2.code(spec.OUTBID_PERCENT) < host.spo2
        ):
            spo2 = host.spo2
        oximetry.spo2.next = spo2
        oximetry.spo2_valid.next = valid or host.spo2_valid
        oximetry.pi.next = host.pi if host.pi_valid else valid and self.pi >> FINE
        oximetry.pi_valid.next = valid or host.pi_valid


class _Light(State):
    """One smoothed light, and its extremes since the last pulse."""

    def __init__(self) -> None:
        self.smooth, self.most, self.least = MovingSum(spec.SMOOTH), 0, 0

    def follow(self, value: int, fresh: bool) -> None:
        self.smooth.add(value)
        if fresh or self.smooth.total > self.most:
            self.most = self.smooth.total
        if fresh or self.smooth.total < self.least:
            self.least = self.smooth.total

    def modulation(self) -> int:
        """The pulse over the light at its brightest; zero if that cannot be a finger's."""
        rest = self.most - self.least
        if rest < spec.LEAST_SWING * spec.SMOOTH or 4 * rest >= self.most:
            return 0
        rest <<= spec.MODULATION.frac - DIGITS * DIGIT_BITS
        quotient = 0
        for _ in range(DIGITS):
            rest <<= DIGIT_BITS
            digit = rest // self.most
            rest -= self.most * digit
            quotient = (quotient << DIGIT_BITS) + digit
        return quotient


class _Curve(State):
    """The textbook's knots, and after them those that are loaded."""

    def __init__(self) -> None:
        textbook = spec.SPO2.codes(spec.knots(spec.TEXTBOOK)).tolist()
        self.knots, self.first = [*textbook, *[0] * spec.KNOTS], 0

    def write(self, calibration: Calibration) -> None:
        if calibration.write and calibration.knot < spec.KNOTS:
            self.knots[calibration.knot + spec.KNOTS] = calibration.spo2
            if calibration.knot == 0:
                self.first = 0
            elif calibration.knot == spec.KNOTS - 1:
                self.first = spec.KNOTS

    def at(self, ratio: int) -> int:
        knot = ratio >> BETWEEN
        lower = self.knots[self.first + knot]
        rise = self.knots[self.first + min(knot + 1, spec.KNOTS - 1)] - lower
        return min(lower + (rise * (ratio & (1 << BETWEEN) - 1) >> BETWEEN), spec.SPO2.code(100))
