"""Takes a pacemaker's pulses, and their tails, out of an ECG."""

from itertools import pairwise

from myhdl import block

from ...golden.spec import pacing as spec
from ...golden.spec.beats import ECG
from ...golden.spec.formats import Q
from ...golden.spec.pacing import Form, Side
from ..arith.compiler import State
from ..arith.instructions import Size
from ..arith.moving_sum import MovingSum
from ..arith.processor import processor
from ..part import part
from ..ports import Waves
from ..signals import Bit, Clock, Instances, Wire, flag

LAST, STEEPEST = 31, 1 << ECG.slope_bits - 1  # of the history; of a slope
RISE = Q(True, ECG.slope_bits + spec.RISE_BITS)
# Each test is one word: whether the bound is halved, its forms, its failing sides, its point's age.
HALVED, FORMS_AT, FAILS_AT = 1 << 10, 8, 5
_HALVINGS = [b - a for a, b in pairwise([0, *(test.halvings for test in spec.TESTS)])]
TESTS = tuple(
    halvings * HALVED
    | int(x.forms) << FORMS_AT
    | int(x.fails) << FAILS_AT
    | spec.LOOK_AHEAD - x.frame
    for x, halvings in zip(spec.TESTS, _HALVINGS, strict=True)
)


class PacerFilter(State):
    """`rise` is the sum of five slopes, PACER_DELAY frames late, without pulses and tails."""

    def __init__(self) -> None:
        if set(_HALVINGS) - {0, 1}:
            raise ValueError("The bound is halved at most once a test.")
        self.sum, self.history, self.newest = MovingSum(spec.RISE_FRAMES), [0] * (LAST + 1), 0
        self.marks = self.left = self.tail = self.rise = 0  # `left` of the frames of a blanking

    def step(self, slope: int, at_rail: bool, marked: bool, waves: Waves) -> None:
        """A frame that the front end has `marked` has a pulse, whatever its shape."""
        self.sum.add(slope)
        self.newest = self.newest - 1 & LAST
        self.history[self.newest] = self.sum.total
        self.marks += self.marks + marked  # a bit for each frame
        known = self.marks & 1 << spec.LOOK_AHEAD
        top = self.history[self.newest + spec.LOOK_AHEAD & LAST]
        size = ~top if top < 0 else top
        sharp = known or (size >= spec.LEAST_PULSE_UV and self.forms(top, size))

        was_blank = self.left
        if at_rail or slope == -STEEPEST or slope == STEEPEST - 1:
            known = self.left = spec.RINGING_FRAMES
        else:
            self.left = max(self.left - 1, sharp and spec.BLANK_FRAMES)
        waves.pulse.next = self.left and not was_blank
        waves.tall.next = (known or size >= spec.TALL_PULSE_UV) and waves.pulse
        self.follow(self.history[self.newest + spec.PACER_DELAY & LAST])

    def forms(self, top: int, size: int) -> int:
        """Those that fit the wave about the top."""
        bound = size
        forms = int(~Form(0)) << FORMS_AT
        for n in range(len(TESTS)):
            test = TESTS[n]
            if test & HALVED:
                bound >>= 1
            point = self.history[self.newest + test & LAST]
            if top < 0:
                point = ~point
            side = Side.WITHIN << FAILS_AT
            if point > bound:
                side = Side.WITH << FAILS_AT
            elif point + bound < -1:
                side = Side.AGAINST << FAILS_AT
            if test & side:
                forms &= ~test
        return forms

    def follow(self, point: int) -> None:
        """A tail only ever flattens, so the least rise since the blanking is the tail's."""
        self.rise = point - self.tail
        sign = point & RISE.lowest
        if not self.left and self.tail & RISE.lowest != sign:
            self.rise = point
            self.tail = 0
        elif self.left or self.rise & RISE.lowest != sign:
            self.rise = 0
            self.tail = point


@part(slope=Q(True, ECG.slope_bits), rise=RISE, wide=False)
@block
def pacer_filter(
    clock: Clock,
    start: Bit,
    slope: Wire,
    at_rail: Bit,
    marked: Bit,
    done: Bit,
    rise: Wire,
    waves: Waves,
    *,
    wide: bool = False,
) -> Instances:
    """One frame for each `start`."""
    own = PacerFilter()

    def step() -> None:
        own.step(slope, at_rail, marked, waves)
        rise.next = own.rise

    return (
        processor(clock, start, done, flag(), programs=[step], size=Size(RISE.bits + 2), wide=wide),
    )
