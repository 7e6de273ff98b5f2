"""Rescaling a sensor whose error is consistent, and asking to replace one whose error is not."""

from myhdl import always, always_comb, always_seq, block, concat, intbv

from ...golden.spec import readout as spec
from ..arith.calculator import Console, calculator
from ..arith.divider import divider
from ..arith.parity import odd
from ..signals import Clock, Instances, Wire, counter, flags, unsigned, wrapping
from . import recalibration_program as code
from .ports import Round
from .recalibration_program import (
    AVERAGE,
    BEGIN,
    DIVIDE,
    FORGET,
    MARK,
    NEXT,
    RECALL,
    RESCALE,
    SCALE,
    WEAR_OUT,
)

SENSORS, FAR = spec.SENSORS, spec.GLUCOSE.code(spec.FAR_MMOL_L)
VALUE_BITS = spec.GLUCOSE.bits + 1  # a gain is under two
TOTAL_BITS = VALUE_BITS + (SENSORS - 1).bit_length()
SUM_BITS = VALUE_BITS + (spec.EPOCH - 1).bit_length()


class Kept:
    """The readings that make a round's mean."""

    def __init__(self) -> None:
        self.sensors, self.total, self.count = (
            unsigned(SENSORS),
            unsigned(TOTAL_BITS),
            counter(SENSORS),
        )


@block
def recalibration(
    clock: Clock,
    start: Wire,
    values: list[Wire],
    kept: Kept,
    look: Wire,
    looked_at: Wire,
    renew: Wire,
    renewed: Wire,
    done: Wire,
    gain: Wire,
    result: Round,
    corrupt: Wire,
) -> Instances:
    """Enters one round for each `start`, and at an epoch's end judges the sensors.

    `gain` is that of the sensor `looked_at`, a cycle after `look`. `renew` forgets a sensor's past.
    """
    UNITY, GAIN_BITS, VALUE, TOTAL = spec.GAIN.code(1), spec.GAIN.bits, *range(code.QUOTIENT.number)
    console, gains = Console(SUM_BITS + 2), [unsigned(GAIN_BITS + 1) for _ in range(SENSORS)]
    at, marked, begun = (
        wrapping((SENSORS - 1).bit_length()),
        counter(SENSORS - 1),
        unsigned(SENSORS),
    )
    dividend, divisor = unsigned(VALUE_BITS + SUM_BITS), unsigned(SUM_BITS)
    quotient, stored, value = unsigned(VALUE_BITS), unsigned(GAIN_BITS + 1), unsigned(VALUE_BITS)
    first, is_begun, present, is_kept, rescaled, worn, ready = conditions = flags(7)
    divide, divided, own_gain, bad_ledger = flags(4)

    @always(clock.clk.posedge)
    def remember() -> None:
        which = intbv(0)[len(at) :]
        if console.action == RESCALE:
            gains[at].next = concat(odd(quotient), quotient[GAIN_BITS:])
        if look or console.action == FORGET:
            which[:] = looked_at if look else at
            stored.next = gains[which]
        value.next = values[at]

    @always_comb
    def show() -> None:
        first.next = at == 0
        is_begun.next = begun[at]
        present.next = result.present[at]
        is_kept.next = kept.sensors[at]
        rescaled.next = result.rescaled[at]
        worn.next = result.worn[at]
        gain.next = stored[GAIN_BITS:] if own_gain else UNITY
        if console.wanted == VALUE:
            console.given.next = value
        elif console.wanted == TOTAL:
            console.given.next = kept.total
        else:
            console.given.next = quotient

    @always_seq(clock.clk.posedge, clock.rst)
    def keep_books() -> None:
        if bad_ledger or (own_gain and odd(stored)):
            corrupt.next = True
        if look:
            own_gain.next = result.rescaled[looked_at]
        if start:
            at.next = 0
        if renew:
            begun.next[renewed] = False
            result.rescaled.next[renewed] = False
            result.worn.next[renewed] = False
        elif console.action == NEXT:
            at.next = at + 1
        elif console.action == MARK:
            marked.next = at
        elif console.action == RECALL:
            at.next = marked
        elif console.action == BEGIN:
            begun.next[at] = True
        elif console.action == FORGET:
            begun.next = 0
            own_gain.next = rescaled
        elif console.action == WEAR_OUT:
            result.worn.next[at] = True
        elif console.action == RESCALE:
            result.rescaled.next[at] = True

    @always_seq(clock.clk.posedge, clock.rst)
    def assist() -> None:
        """The multiplier and the divider."""
        operand = intbv(0)[SUM_BITS:]
        operand[:] = console.result[SUM_BITS:]
        dividing = console.action == AVERAGE or console.action == DIVIDE
        divide.next = dividing
        ready.next = (divided or ready) and not dividing
        if console.action == AVERAGE:
            dividend.next = operand
            divisor.next = kept.count - is_kept
        elif console.action == SCALE:
            dividend.next = operand * gain
        elif console.action == DIVIDE:
            divisor.next = operand

    return (
        remember,
        show,
        calculator(
            clock, start, conditions, console, done, bad_ledger, at, program=code.Recalibration()
        ),
        keep_books,
        assist,
        divider(clock, divide, dividend, divisor, divided, quotient),
    )
