"""The viability check of Su et al. (2018), section 2.3: may the ECG and the pulse be fused?"""

from myhdl import always_comb, always_seq, block, intbv

from ...golden.spec import alarms as spec
from ...golden.spec.oximetry import SPO2
from ..arith.window_sums import window_sums
from ..part import part
from ..ports import Tally
from ..signals import Bit, Clock, Instances, counter, flags, unsigned
from .ports import Lead, Oximetry


@part()
@block
def fusion(
    clock: Clock,
    start: Bit,
    lead: Lead,
    pulse: Tally,
    oximetry: Oximetry,
    paired: Bit,
    published: Bit,
    done: Bit,
    viable: Bit,
) -> Instances:
    """One tick for each `start`, in three cycles.

    As published, each complex must be `paired` with its pulse. We ask only for as many.
    """
    WINDOW, FEWEST, CLEAN = spec.FUSION_TICKS, spec.FEWEST_BEATS, spec.CLEAN_LEVEL
    VIABLE, MOST, LOWEST = spec.VIABLE_TICKS, spec.VIABLE_MOST, SPO2.code(spec.SPO2_FOR_FUSION)
    WIDE = (15 * WINDOW).bit_length()
    complexes, noisy, pulses, bad = totals = [counter(3 * WINDOW) for _ in range(4)]
    noisy_now, in_step = unsigned(2), counter(MOST)
    summed, found, clean, one_each, desaturated = flags(5)

    @always_comb
    def look() -> None:
        noisy_now.next = lead.tally.beats if lead.level > CLEAN else 0

    @always_seq(clock.clk.posedge, clock.rst)
    def find() -> None:
        fivefold = intbv(0)[WIDE:]
        summed.next = start
        found.next = summed
        if summed:
            fivefold[:] = (bad << 2) + bad  # a product would take a multiplier
            enough = complexes >= FEWEST and pulses >= FEWEST
            clean.next = enough and fivefold <= pulses and noisy == 0
            as_many = complexes <= pulses + 1 and pulses <= complexes + 1
            one_each.next = paired if published else as_many
            desaturated.next = oximetry.spo2_valid and oximetry.spo2 < LOWEST

    @always_seq(clock.clk.posedge, clock.rst)
    def learn() -> None:
        count = intbv(0, min=0, max=MOST + 1)
        done.next = found
        if found:
            count[:] = in_step
            # Only two clean signals can show whether they carry the same rhythm.
            if clean and one_each and in_step != MOST:
                count[:] = in_step + 1
            elif clean and not one_each and in_step != 0:
                count[:] = in_step - 1
            in_step.next = count
            viable.next = count >= VIABLE and not desaturated

    values = [lead.tally.beats, noisy_now, pulse.beats, pulse.unfit]
    return window_sums(clock, start, values, totals, length=WINDOW), look, find, learn
