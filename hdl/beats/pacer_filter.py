"""Takes a pacemaker's pulses, and their tails, out of an ECG."""

from itertools import pairwise

from myhdl import always, always_comb, always_seq, block, concat, intbv, modbv

from ...golden.spec import pacing as spec
from ...golden.spec.beats import ECG
from ...golden.spec.formats import Q
from ...golden.spec.pacing import Form, Side
from ..arith.compare import at_least
from ..arith.moving_sum import passing_sum
from ..arith.parity import odd
from ..part import part
from ..ports import Waves
from ..safety.parity_guard import Parities, parity_guard
from ..signals import Bit, Clock, Instances, Wire, counter, flag, flags, signed, unsigned, wrapping

ADDRESS_BITS = 5
# In each step a word is asked for, and the one that was asked for in the step before is used.
IDLE, ASK_TOP, TAKE_TOP, FIRST_TEST = range(4)
ASK_OLDEST = FIRST_TEST + len(spec.TESTS)
TAKE_OLDEST = ASK_OLDEST + 1


@part(slope=Q(True, ECG.slope_bits), rise=Q(True, ECG.slope_bits + spec.RISE_BITS))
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
    corrupt: Bit,
) -> Instances:
    """`rise` is the sum of five slopes, PACER_DELAY frames late, without pulses and tails.

    A frame that the front end has `marked` has a pulse, whatever its shape. The inputs are read in
    the cycle of `start` only, and `rise` is good only in that of `done`.
    Takes 5 cycles on a quiet line, and up to 16.
    `corrupt` pulses if a register or the history has lost a bit.
    """
    raw, point = signed(len(rise)), signed(len(rise))
    step, forms = counter(TAKE_OLDEST), unsigned(len(Form))
    summed, tall, blank, marked_top = flags(4)
    bad_sum, bad_word, bad_bound = flags(3)

    @always_comb
    def report() -> None:
        corrupt.next = bad_sum or bad_word or bad_bound

    return (
        passing_sum(clock, start, slope, summed, raw, bad_sum, length=spec.RISE_FRAMES),
        _history(clock, summed, raw, marked, step, point, marked_top, bad_word),
        _tests(clock, summed, point, step, forms, tall, bad_bound),
        _blanking(clock, start, slope, at_rail, step, forms, tall, marked_top, blank, waves),
        _without_tails(clock, step, point, blank, done, rise),
        report,
    )


@block
def _history(
    clock: Clock,
    write: Wire,
    raw: Wire,
    marked: Wire | bool,
    step: Wire,
    point: Wire,
    marked_top: Wire,
    corrupt: Wire,
) -> Instances:
    """`point` is the rise that the last step asked for. Those from before reset count as zero.

    `marked` is of the cycle before `write`, and comes out as `marked_top` with the same rise.
    """
    asked = [spec.LOOK_AHEAD - test.frame for test in spec.TESTS]
    ages = [0, spec.LOOK_AHEAD, *asked, 0, spec.PACER_DELAY, 0]
    # The newest word is one behind `head`. The top bit of the sum says if it has been written.
    OFFSETS = tuple((1 << ADDRESS_BITS) - 1 - age for age in ages)
    BITS, LAST, FIRST = len(raw), (1 << ADDRESS_BITS) - 1, ASK_TOP
    ram = [unsigned(BITS + 2) for _ in range(LAST + 1)]
    word, head, offset = unsigned(BITS + 2), wrapping(ADDRESS_BITS), unsigned(ADDRESS_BITS)
    address, (full, written, was_marked, bad_head) = unsigned(ADDRESS_BITS + 1), flags(4)
    parity = Parities(head=head, full=full)

    @always_comb
    def look_up() -> None:
        offset.next = OFFSETS[int(step)]

    @always_comb
    def locate() -> None:
        address.next = head + offset

    @always(clock.clk.posedge)
    def remember() -> None:
        if write:
            ram[head].next = concat(odd(raw) != was_marked, was_marked, raw[BITS:])
        else:
            word.next = ram[address[ADDRESS_BITS:]]

    @always_seq(clock.clk.posedge, clock.rst)
    def advance() -> None:
        following = modbv(0)[ADDRESS_BITS:]
        written.next = at_least(step, FIRST) and (full or address[ADDRESS_BITS])
        corrupt.next = bad_head or (written and odd(word))
        was_marked.next = marked
        if step == TAKE_TOP:
            marked_top.next = written and word[BITS]
        if write:
            following[:] = head + 1
            head.next = following
            full.next = full or head == LAST
            parity.head.next = not odd(following)
            parity.full.next = not (full or head == LAST)

    @always_comb
    def show() -> None:
        if written:
            point.next = word[BITS:].signed()
        else:
            point.next = 0

    return look_up, locate, remember, advance, show, parity_guard(clock, parity, bad_head)


@block
def _tests(
    clock: Clock,
    start: Wire,
    point: Wire,
    step: Wire,
    forms: Wire,
    tall: Wire,
    corrupt: Wire,
) -> Instances:
    """Rules out forms, a test a cycle, until none is left. `tall` is of the top."""
    SIGN, ALL, LEAST = len(point) - 1, int(~Form(0)), spec.LEAST_PULSE_UV
    WITH, AGAINST, WITHIN = map(int, Side)
    TALL = spec.TALL_PULSE_UV

    def by_step(values: list[int]) -> tuple[int, ...]:
        return (0,) * FIRST_TEST + (*map(int, values),) + (0,) * 3

    FAILS = by_step([test.fails for test in spec.TESTS])
    RULED_OUT = by_step([test.forms for test in spec.TESTS])
    HALVES = by_step([b.halvings - a.halvings for a, b in pairwise(spec.TESTS)])
    if spec.TESTS[0].halvings or set(HALVES) - {0, 1}:
        raise ValueError("The bound starts as the top, and is halved at most once a test.")
    fails, ruled_out, halve = unsigned(len(Side)), unsigned(len(Form)), unsigned(1)
    size, bound, falling = unsigned(SIGN), unsigned(SIGN), flag()
    parity = Parities(bound=bound, falling=falling)

    @always_comb
    def look_up() -> None:
        fails.next = FAILS[int(step)]
        ruled_out.next = RULED_OUT[int(step)]
        halve.next = HALVES[int(step)]

    @always_comb
    def rectify() -> None:
        if point < 0:
            size.next = ~point
        else:
            size.next = point

    @always_seq(clock.clk.posedge, clock.rst)
    def test() -> None:
        side = intbv(0)[3:]
        half = intbv(0)[SIGN:]
        if step == TAKE_TOP:
            bound.next = size
            falling.next = point[SIGN]
            parity.bound.next = not odd(size)
            parity.falling.next = not point[SIGN]
            tall.next = at_least(size, TALL)
            forms.next = ALL if at_least(size, LEAST) else 0
        else:
            if halve != 0:
                half[:] = bound >> 1
                bound.next = half
                parity.bound.next = not odd(half)
            if at_least(bound, size):
                side[:] = WITHIN
            elif point[SIGN] == falling:
                side[:] = WITH
            else:
                side[:] = AGAINST
            if (fails & side) != 0:
                forms.next = forms & (ruled_out ^ ALL)

    @always_seq(clock.clk.posedge, clock.rst)
    def sequence() -> None:
        testing = at_least(step, FIRST_TEST) and not at_least(step, ASK_OLDEST)
        if at_least(step, TAKE_OLDEST):
            step.next = IDLE
        elif (testing and forms == 0) or (step == TAKE_TOP and not at_least(size, LEAST)):
            step.next = ASK_OLDEST
        elif start or step != IDLE:
            step.next = step + 1

    return look_up, rectify, test, sequence, parity_guard(clock, parity, corrupt)


@block
def _blanking(
    clock: Clock,
    start: Wire,
    slope: Wire,
    at_rail: Wire,
    step: Wire,
    forms: Wire,
    tall: Wire,
    marked: Wire,
    blank: Wire,
    waves: Waves,
) -> Instances:
    """`left` counts the frames of a blanking."""
    LOW, HIGH, SHORT, LONG = slope.min, slope.max - 1, spec.BLANK_FRAMES, spec.RINGING_FRAMES
    left, was_blank = counter(LONG), flag()

    @always_seq(clock.clk.posedge, clock.rst)
    def count() -> None:
        sharp = marked or forms != 0
        if start:
            was_blank.next = blank
            if at_rail or slope == LOW or slope == HIGH:
                left.next = LONG
                blank.next = True
            elif left != 0:
                left.next = left - 1
                blank.next = left != 1
        elif step == ASK_OLDEST:
            waves.pulse.next = (blank or sharp) and not was_blank
            waves.tall.next = (blank or marked or (sharp and tall)) and not was_blank
            if sharp and not at_least(left, SHORT + 1):
                left.next = SHORT
                blank.next = True

    return (count,)


@block
def _without_tails(
    clock: Clock, step: Wire, point: Wire, blank: Wire, done: Wire, rise: Wire
) -> Instances:
    """A tail only ever flattens, so the least rise since the blanking is taken to be the tail's."""
    SIGN, LOW, HIGH = len(point) - 1, point.min, point.max
    # Stored inverted, which spares the subtraction a row of inverters.
    inverse, (ended, flatter) = signed(len(point), reset=-1), flags(2)

    @always_comb
    def subtract() -> None:
        rest = modbv(0, min=LOW, max=HIGH)
        rest[:] = point + inverse + 1
        ended.next = False
        flatter.next = False
        if not blank and point[SIGN] == inverse[SIGN]:
            ended.next = True
            rise.next = point
        elif blank or rest[SIGN] != point[SIGN]:
            flatter.next = True
            rise.next = 0
        else:
            rise.next = rest

    @always_seq(clock.clk.posedge, clock.rst)
    def follow() -> None:
        done.next = step == ASK_OLDEST
        if done and ended:
            inverse.next = -1
        elif done and flatter:
            inverse.next = ~point

    return subtract, follow
