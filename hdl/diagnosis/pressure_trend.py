"""Systolic and diastolic pressure, averaged over a few beats."""

from myhdl import always_seq, block, intbv

from ...golden.spec import vitals as spec
from ...golden.spec.monitor import PRESSURE
from ..part import part
from ..ports import Pressure
from ..signals import Bit, Clock, Instances, Wire, counter
from .ports import Measure


@part()
@block
def pressure_trend(
    clock: Clock, start: Bit, pressure: Pressure, done: Bit, systolic: Measure, diastolic: Measure
) -> Instances:
    """One frame for each `start`, in one cycle."""
    STALE = spec.PRESSURE_STALE
    left = counter(STALE)  # frames until the pressures go

    @always_seq(clock.clk.posedge, clock.rst)
    def keep_time() -> None:
        done.next = start
        if start and pressure.found:
            left.next = STALE
        elif start and left != 0:
            left.next = left - 1

    return (
        keep_time,
        _average(clock, start, pressure.found, pressure.systolic, left, systolic),
        _average(clock, start, pressure.found, pressure.diastolic, left, diastolic),
    )


@block
def _average(
    clock: Clock, step: Wire, found: Wire, beat: Wire, left: Wire, mean: Measure
) -> Instances:
    DROP, SHIFT, SPAN = PRESSURE.frac - spec.MEASURE.frac, spec.PRESSURE_SHIFT, beat.max

    @always_seq(clock.clk.posedge, clock.rst)
    def follow() -> None:
        value = intbv(0, min=-SPAN, max=SPAN)
        former = intbv(0, min=-SPAN, max=SPAN)
        if step and found:
            if beat >= 0:
                value[:] = beat >> DROP
            if mean.valid:
                former[:] = mean.reading
                value[:] = value - former
                value[:] = value >> SHIFT
            mean.reading.next = former + value
            mean.valid.next = True
        elif step and left == 1:
            mean.reading.next = 0
            mean.valid.next = False

    return (follow,)
