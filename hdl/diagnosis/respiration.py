"""Breaths a minute, from the impedance wave."""

from typing import Annotated

from myhdl import always_comb, always_seq, block, intbv

from ...golden.spec import vitals as spec
from ...golden.spec.formats import SAMPLE
from ..arith.calculator import Console, calculator
from ..arith.divider import divider
from ..part import part
from ..ports import Sample
from ..signals import Bit, Clock, Instances, Wire, counter, flags, signed, unsigned
from .ports import Measure
from .respiration_program import DIVIDE, DIVIDEND, NO_BREATHS, NO_RATE, TOTAL, Respiration


@part()
@block
def respiration(
    clock: Clock,
    start: Bit,
    sample: Sample,
    beat: Bit,
    apnoea_s: Annotated[Wire, 6],
    done: Bit,
    rate: Measure,
    corrupt: Bit,
) -> Instances:
    """One frame for each `start`, at which `sample` and `beat`, a QRS, are read.

    Takes one cycle; about 70 on every 25th frame, or up to 380 if that finds a top.
    """
    LAST, FRAC, RATE_BITS = spec.BREATH_STRIDE - 1, spec.MEASURE.frac, spec.MEASURE.bits
    BITS = len(sample.value) + spec.BREATH_STRIDE.bit_length()
    SPAN, SPAN_BITS = 2 << BITS, (spec.BREATHS * spec.BREATH_LONGEST).bit_length()
    frame, held, total = counter(LAST), signed(len(sample.value)), signed(BITS)
    console, quotient = Console(BITS + 3), unsigned(spec.MEASURE.bits)
    dividend, span = unsigned(SPAN_BITS + len(quotient)), unsigned(SPAN_BITS)
    heard, whole, running, summed, stepped, divide, divided, ready = flags(8)
    LOWEST, HIGHEST, HZ, TOTAL_INPUT = SAMPLE.lowest, SAMPLE.highest, spec.BREATH_HZ, TOTAL.number
    QUARTERS, (beaten, half, quarter) = spec.RIPPLE_QUARTERS, flags(3)

    @always_seq(clock.clk.posedge, clock.rst)
    def add_up() -> None:
        value = intbv(0, min=-SPAN, max=SPAN)
        summed.next = start and frame == LAST
        done.next = stepped or (start and frame != LAST)
        if start:
            valid = sample.valid and sample.value != LOWEST and sample.value != HIGHEST
            value[:] = sample.value if valid else held
            held.next = value
            total.next = total + value
            heard.next = valid or (heard and frame != 0)
            whole.next = valid and (whole or frame == 0)
            frame.next = 0 if frame == LAST else frame + 1
        elif stepped:
            total.next = 0
            running.next = whole or (running and heard)

    @always_seq(clock.clk.posedge, clock.rst)
    def time_beat() -> None:
        quarters = intbv(0)[2:]
        if start and beat:
            quarters[:] = QUARTERS[int(frame)]
            beaten.next = True
            half.next = quarters[1]
            quarter.next = quarters[0]
        elif stepped:
            beaten.next = False

    @always_comb
    def give() -> None:
        if console.wanted == TOTAL_INPUT:
            console.given.next = total
        else:
            console.given.next = apnoea_s * HZ

    @always_seq(clock.clk.posedge, clock.rst)
    def act() -> None:
        divide.next = console.action == DIVIDE
        ready.next = divided or (ready and not stepped)
        if console.action == DIVIDEND:
            dividend.next = console.result[RATE_BITS:] << FRAC
        if console.action == DIVIDE:
            span.next = console.result[SPAN_BITS:]
        if console.action == NO_RATE or console.action == NO_BREATHS:
            rate.reading.next = 0
            rate.valid.next = console.action == NO_BREATHS
        elif divided:
            rate.reading.next = quotient
            rate.valid.next = True

    conditions = [running, heard, ready, beaten, half, quarter]
    return (
        add_up,
        time_beat,
        give,
        calculator(clock, summed, conditions, console, stepped, corrupt, program=Respiration()),
        act,
        divider(clock, divide, dividend, span, divided, quotient),
    )
