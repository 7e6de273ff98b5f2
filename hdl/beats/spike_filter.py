"""Removes pulses of under 10 ms, such as a pacemaker's, so that they are not counted."""

from myhdl import always_seq, block, concat, intbv

from ...golden.spec import monitor as spec
from ...golden.spec.formats import SAMPLE
from ..part import part
from ..ports import Sample
from ..signals import Bit, Clock, Instances, counter, flags, signed, unsigned

SIZE_BITS = 15


@part()
@block
def spike_filter(clock: Clock, start: Bit, sample: Sample, done: Bit, clean: Sample) -> Instances:
    """`clean` is the input SPIKE_DELAY frames late, holding its last value across each spike.

    `sample` is read in the cycle of `start` only. Takes three cycles.
    """
    DELAY, HELD, LEAST, QUIET = (
        spec.SPIKE_DELAY, spec.SPIKE_FRAMES - 1, spec.SPIKE_UV, spec.SPIKE_QUIET_SHIFT,
    )  # fmt: skip
    TAPS, WIDE, LARGEST = DELAY + 1, SAMPLE.bits + 1, (1 << SIZE_BITS) - 1
    values, valids = [signed(SAMPLE.bits) for _ in range(TAPS)], unsigned(TAPS)
    # The rise over two frames, as a size and a sign, now and for the last six frames.
    sizes, falling = [unsigned(SIZE_BITS) for _ in range(TAPS)], unsigned(TAPS)
    blanking, (taken, measured) = counter(HELD), flags(2)

    @always_seq(clock.clk.posedge, clock.rst)
    def remember() -> None:
        taken.next = start
        if start:
            for i in range(DELAY):
                values[i + 1].next = values[i]
            valids.next = concat(valids[DELAY:], sample.valid)
            if sample.valid:
                values[0].next = sample.value
            else:
                values[0].next = 0

    @always_seq(clock.clk.posedge, clock.rst)
    def measure() -> None:
        rise = intbv(0, min=-(1 << WIDE), max=1 << WIDE)
        measured.next = taken
        if taken:
            rise[:] = values[0] - values[2]
            falling.next = concat(falling[DELAY:], rise < 0)
            if rise < 0:
                rise[:] = -rise
            for i in range(DELAY):
                sizes[i + 1].next = sizes[i]
            if rise[WIDE:SIZE_BITS] != 0:
                sizes[0].next = LARGEST
            else:
                sizes[0].next = rise

    @always_seq(clock.clk.posedge, clock.rst)
    def blank() -> None:
        size = intbv(0)[SIZE_BITS:]
        quiet = intbv(0)[SIZE_BITS:]
        done.next = measured
        if measured:
            if sizes[4] < sizes[2]:
                size[:] = sizes[4]
            else:
                size[:] = sizes[2]
            quiet[:] = size >> QUIET
            sharp = falling[4] != falling[2] and size >= LEAST
            if sharp and sizes[6] < quiet and sizes[0] < quiet:
                blanking.next = HELD
            elif blanking != 0:
                blanking.next = blanking - 1
            else:
                clean.value.next = values[DELAY]
                clean.valid.next = valids[DELAY]

    return remember, measure, blank
