"""A converter's samples, low-pass filtered and taken at the frame rate."""

import numpy as np
from myhdl import always, always_comb, always_seq, block, concat, intbv

from ...golden.spec.formats import SAMPLE
from ...golden.spec.resampling import WEIGHT, Resampling
from ...golden.spec.timing import FRAME_HZ
from ..ports import PacerMarker, Sample
from ..signals import (
    Clock,
    Instances,
    Wire,
    counter,
    fixed,
    flag,
    flags,
    signed,
    unsigned,
    wrapping,
)

IDLE, PLACE, NEAREST, TAPS, DRAIN, OFFER = range(6)


class Stream:
    """A sample of each signal. They are taken in a cycle when `valid` and `ready` are both high."""

    def __init__(self, valid: Wire, ready: Wire, wave: list[Sample], pacer: PacerMarker) -> None:
        self.valid, self.ready, self.wave, self.pacer = valid, ready, wave, pacer


class Tap:
    """What every signal's filter is to do. `nearest` and `weighed` come a cycle after `address`."""

    def __init__(self, plan: Resampling) -> None:
        bits = (2 * plan.delay).bit_length()
        self.write, self.nearest, self.weighed, self.finish = flags(4)
        self.address, self.weight = wrapping(bits), fixed(WEIGHT)
        self.written = flag()  # since reset, with `nearest` or `weighed`


@block
def resampler(
    clock: Clock, sample: Stream, frame: Stream, resume: Wire | bool = True, *, plan: Resampling
) -> Instances:
    """A sample gives no frame, one, or up to three, each after 2 * `plan.delay` + 6 cycles.

    `sample.ready` is low until all of them have been taken, and `resume` is high.
    The signals share the count of time and the weights, but no arithmetic and no history.
    """
    tap = Tap(plan)
    return (
        _sequencer(
            clock, sample.valid, sample.ready, frame.valid, frame.ready, resume, tap, plan=plan
        ),
        _marker(clock, tap.write, tap.finish, sample.pacer.pulse, frame.pacer.pulse, plan=plan),
        [_filter(clock, tap, *pair) for pair in zip(sample.wave, frame.wave, strict=True)],
    )


@block
def _sequencer(
    clock: Clock,
    sample_valid: Wire,
    sample_ready: Wire,
    frame_valid: Wire,
    frame_ready: Wire,
    resume: Wire | bool,
    tap: Tap,
    *,
    plan: Resampling,
) -> Instances:
    """`ahead` is how far the next frame lies past the newest sample, in phases."""
    PHASES, DELAY, LAST = plan.phases, plan.delay, 2 * plan.delay - 1
    STEP, REST = divmod(plan.sample_hz * PHASES, FRAME_HZ)
    HALF_WAY, EDGE, CARRY = (PHASES + 1) // 2, DELAY * PHASES, FRAME_HZ - REST
    half = np.trim_zeros(WEIGHT.codes(plan.weights(np.arange(EDGE) / PHASES)), "b")
    WEIGHTS, BEYOND = (*half.tolist(), 0), len(half)
    state, age, filled = counter(OFFER), counter(LAST + 1), counter(LAST + 1)
    ahead, rest, head = (
        counter(PHASES + STEP),
        counter(FRAME_HZ - 1, reset=FRAME_HZ // 2),
        wrapping(len(tap.address)),
    )
    offset, distance = signed((EDGE + PHASES).bit_length() + 1), counter(BEYOND)

    @always_comb
    def show() -> None:
        free = state == IDLE and not clock.rst
        sample_ready.next = free
        tap.write.next = free and sample_valid
        frame_valid.next = state == OFFER
        if state == IDLE:
            tap.address.next = head + 1
        else:
            tap.address.next = head - age
        if offset >= BEYOND or offset <= -BEYOND:
            distance.next = BEYOND
        elif offset < 0:
            distance.next = -offset
        else:
            distance.next = offset

    @always(clock.clk.posedge)
    def fetch() -> None:
        tap.weight.next = WEIGHTS[int(distance)]

    @always_seq(clock.clk.posedge, clock.rst)
    def advance() -> None:
        tap.nearest.next = state == NEAREST
        tap.weighed.next = state == TAPS
        tap.written.next = age < filled
        tap.finish.next = state == DRAIN and not (tap.weighed or tap.finish)
        if state == IDLE:
            if sample_valid:
                head.next = head + 1
                state.next = PLACE
                if filled <= LAST:
                    filled.next = filled + 1
        elif state == PLACE:
            age.next = DELAY - 1 if ahead >= HALF_WAY else DELAY
            if resume and ahead < PHASES:
                state.next = NEAREST
            elif resume:
                ahead.next = ahead - PHASES
                state.next = IDLE
        elif state == NEAREST:
            age.next = 0
            offset.next = EDGE - ahead
            state.next = TAPS
        elif state == TAPS:
            age.next = age + 1
            offset.next = offset - PHASES
            if age == LAST:
                state.next = DRAIN
        elif state == DRAIN:
            if tap.finish:
                state.next = OFFER
        elif frame_ready:
            state.next = PLACE
            if rest >= CARRY:
                ahead.next = ahead + STEP + 1
                rest.next = rest - CARRY
            else:
                ahead.next = ahead + STEP
                rest.next = rest + REST

    return show, fetch, advance


@block
def _filter(clock: Clock, tap: Tap, sample: Sample, frame: Sample) -> Instances:
    """The nearest sample, plus the weighted differences from it of the valid ones around it."""
    BITS, FRAC, LOWEST, HIGHEST = SAMPLE.bits, WEIGHT.frac, SAMPLE.lowest, SAMPLE.highest
    HALF, SPAN = 1 << FRAC - 1, 8 << BITS - 1  # the weights' sizes add up to less than 3
    history = [unsigned(BITS + 1) for _ in range(tap.address.max)]
    word, nearest, change = unsigned(BITS + 1), fixed(SAMPLE), signed(BITS + 1)
    weight, total = fixed(WEIGHT), signed(BITS + 3 + FRAC)

    @always(clock.clk.posedge)
    def remember() -> None:
        if tap.write:
            history[tap.address].next = concat(sample.valid, sample.value)
        else:
            word.next = history[tap.address]

    @always_seq(clock.clk.posedge, clock.rst)
    def subtract() -> None:
        value = intbv(0, min=LOWEST, max=-LOWEST)
        if tap.written:
            value[:] = word[BITS:].signed()
        if tap.nearest:
            nearest.next = value
            frame.valid.next = tap.written and word[BITS]
        if tap.weighed and tap.written and word[BITS]:
            change.next = value - nearest
            weight.next = tap.weight
        else:
            change.next = 0

    @always_seq(clock.clk.posedge, clock.rst)
    def add() -> None:
        rounded = intbv(0, min=-SPAN, max=SPAN)
        if tap.nearest:
            total.next = HALF
        else:
            total.next = total + change * weight
        if tap.finish:
            rounded[:] = total >> FRAC
            rounded[:] = rounded + nearest
            if rounded > HIGHEST:
                frame.value.next = HIGHEST
            elif rounded < LOWEST:
                frame.value.next = LOWEST
            else:
                frame.value.next = rounded

    return remember, subtract, add


@block
def _marker(
    clock: Clock, write: Wire, finish: Wire, marked: Wire, pulse: Wire, *, plan: Resampling
) -> Instances:
    """A marker is delayed as its sample is, and goes with one frame."""
    LAST = plan.delay - 1
    line, due = unsigned(plan.delay), flag()

    @always_seq(clock.clk.posedge, clock.rst)
    def delay() -> None:
        if write:
            line.next = concat(line[LAST:], marked)
            due.next = due or line[LAST]
        elif finish:
            pulse.next = due
            due.next = False

    return (delay,)
