"""A raw sample's slope, and the state of its sensor."""

from collections.abc import Sequence

from myhdl import ConcatSignal, always_seq, block, intbv

from ...golden.spec import beats as spec
from ...golden.spec.formats import SAMPLE
from ..arith.compare import at_least
from ..arith.parity import odd
from ..ports import Health, Sample
from ..signals import Clock, Instances, Wire, counter, flags, signed


@block
def intake(
    clock: Clock,
    start: Wire,
    sample: Sample,
    done: Wire,
    slope: Wire,
    health: Health,
    corrupt: Sequence[Wire] = (),
    *,
    sensor: spec.Sensor,
    checked: bool = True,
) -> Instances:
    """The saturated first difference, which has no baseline. It is zero at the edges of a gap.

    `sample` is read in the cycle of `start` only. `done` follows by a cycle, and `health` settles
    a cycle after that. A pulse on any of `corrupt` says that the filters have lost a
    word, and counts as a gap: the channel is out until they have been flushed. Unless it is
    `checked`, those are ignored, and synthesis removes the parity.
    """
    # The rail is a round number, so only the top bits are compared.
    COARSE = (sensor.rail & -sensor.rail).bit_length() - 1
    RAIL, COARSE_SPAN = sensor.rail >> COARSE, -SAMPLE.lowest >> COARSE
    BITS, LOW, HIGH = sensor.slope_bits, slope.min, slope.max - 1
    WIDE, ONES = SAMPLE.bits + 1, (1 << SAMPLE.bits + 2 - BITS) - 1
    NARROW_SIGN, WIDE_SIGN = BITS - 1, SAMPLE.bits
    WEIGHT, LIMIT, FLAT = spec.GAP_WEIGHT, spec.GAP_LIMIT, spec.FLAT_FRAMES
    NEARLY = LIMIT - WEIGHT
    # The last sample is stored inverted, which spares the subtraction a row of inverters.
    inverse, SPAN = signed(SAMPLE.bits), 1 << SAMPLE.bits
    valid, usable, inverse_parity, slope_parity, lost_a_bit = flags(5)
    upsets = ConcatSignal(lost_a_bit, *corrupt) if corrupt else lost_a_bit
    losses, unchanged = counter(LIMIT), counter(FLAT)

    @always_seq(clock.clk.posedge, clock.rst)
    def subtract() -> None:
        coarse = intbv(0, min=-COARSE_SPAN, max=COARSE_SPAN)
        change = intbv(0, min=-SPAN, max=SPAN)
        narrow = intbv(0, min=LOW, max=HIGH + 1)
        done.next = start
        lost_a_bit.next = False
        if start:
            coarse[:] = sample.value >> COARSE
            fit = sample.valid and at_least(coarse, -RAIL) and not at_least(coarse, RAIL)
            change[:] = sample.value + inverse + 1
            if not (fit and usable):
                narrow[:] = 0
            elif change[WIDE:NARROW_SIGN] == 0 or change[WIDE:NARROW_SIGN] == ONES:
                narrow[:] = change
            elif change[WIDE_SIGN]:
                narrow[:] = LOW
            else:
                narrow[:] = HIGH
            slope.next = narrow
            slope_parity.next = odd(narrow)
            inverse.next = ~sample.value
            inverse_parity.next = odd(sample.value)  # the same, for an even number of bits
            valid.next = sample.valid
            usable.next = fit
            lost_a_bit.next = odd(inverse) != inverse_parity
        elif done:
            lost_a_bit.next = odd(slope) != slope_parity

    @always_seq(clock.clk.posedge, clock.rst)
    def watch_gaps() -> None:
        if checked and upsets != 0:
            losses.next = LIMIT
            health.missing.next = True
        elif done:
            if usable:
                if losses != 0:
                    losses.next = losses - 1
                if not at_least(losses, 2):
                    health.missing.next = False
                    health.railed.next = False
            else:
                if at_least(losses, NEARLY):
                    losses.next = LIMIT
                else:
                    losses.next = losses + WEIGHT
                if at_least(losses, NEARLY) or health.missing or health.railed:
                    health.missing.next = not valid
                    health.railed.next = valid

    @always_seq(clock.clk.posedge, clock.rst)
    def watch_flatness() -> None:
        if done:
            if slope != 0:
                unchanged.next = 0
                health.flat.next = False
            elif unchanged == FLAT - 1:
                health.flat.next = True
            else:
                unchanged.next = unchanged + 1

    return subtract, watch_gaps, watch_flatness
