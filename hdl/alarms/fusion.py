"""The viability check of Su et al. (2018), and the findings on which their rules rest."""

from myhdl import always_comb, always_seq, block, intbv

from ...golden.spec import alarms as spec
from ...golden.spec.oximetry import PERFUSION, SPO2
from ..arith.age import age
from ..arith.window_sums import window_sums
from ..part import part
from ..ports import Tally
from ..signals import Bit, Clock, Instances, counter, flags, unsigned
from .ports import Fused, Lead, Oximetry


@part()
@block
def fusion(
    clock: Clock,
    start: Bit,
    lead: Lead,
    pulse: Tally,
    oximetry: Oximetry,
    done: Bit,
    fused: Fused,
) -> Instances:
    """One tick for each `start`, in three cycles."""
    WINDOW, FEWEST, RUN = spec.FUSION_TICKS, spec.FEWEST_BEATS, spec.RUN_BEATS
    VIABLE, MOST, UNBROKEN = spec.VIABLE_TICKS, spec.VIABLE_MOST, spec.MISSED_BEAT_TICKS
    LOWEST, LOW = map(SPO2.code, (spec.SPO2_FOR_FUSION, spec.SPO2_FOR_REJECTION))
    WEAK, WEAKER = map(PERFUSION.code, (spec.PI_FOR_REJECTION, spec.PI_FOR_MISSED_BEAT))
    CLEAN, HALF, WIDE = spec.CLEAN_LEVEL, (WINDOW + 1) // 2, (15 * WINDOW).bit_length()
    complexes, noisy, pvcs, pulses, bad, off_time, jumps = (counter(3 * WINDOW) for _ in range(7))
    abnormal, lapsed, hypoxic, feeble = (counter(WINDOW) for _ in range(4))
    noisy_now, in_step, unbroken = unsigned(2), counter(MOST), counter(UNBROKEN)
    hypoxic_now, feeble_now, broken, summed, found, one_each, desaturated = flags(7)

    @always_comb
    def look() -> None:
        noisy_now.next = lead.tally.beats if lead.level > CLEAN else 0
        hypoxic_now.next = oximetry.spo2_valid and oximetry.spo2 <= LOW
        feeble_now.next = oximetry.pi_valid and oximetry.pi <= WEAK
        broken.next = pulse.lapsed or pulse.unfit != 0 or pulse.off_time != 0

    @always_seq(clock.clk.posedge, clock.rst)
    def find() -> None:
        fivefold = intbv(0)[WIDE:]
        summed.next = start
        found.next = summed
        if summed:
            enough = pulses >= FEWEST
            paired = complexes <= pulses + 1 and pulses <= complexes + 1
            perfused = (
                (oximetry.pi_valid and oximetry.pi > WEAKER)
                or (oximetry.spo2_valid and not hypoxic_now)
                or not (oximetry.pi_valid or oximetry.spo2_valid)
            )
            one_each.next = paired
            desaturated.next = oximetry.spo2_valid and oximetry.spo2 < LOWEST
            fused.robust.next = hypoxic < HALF and feeble < HALF
            fused.stand_in.next = not (oximetry.spo2_valid and oximetry.pi_valid)
            fivefold[:] = (bad << 2) + bad  # a product would take a multiplier
            fused.good.next = enough and fivefold <= pulses
            fused.regular.next = enough and lapsed == 0 and 8 * off_time <= pulses
            fused.abnormal.next = abnormal != 0
            fused.matched.next = pvcs >= RUN and paired
            fused.noisy.next = 2 * noisy > complexes
            fused.spurious.next = complexes > pulses
            fivefold[:] = (jumps << 2) + jumps
            fused.even.next = fivefold >> 1 < pulses
            fused.unbroken.next = unbroken == UNBROKEN and perfused

    @always_seq(clock.clk.posedge, clock.rst)
    def learn() -> None:
        count = intbv(0, min=0, max=MOST + 1)
        done.next = found
        if found:
            count[:] = in_step
            # Only two clean signals can show whether they carry the same rhythm.
            if fused.good and complexes >= FEWEST and noisy == 0:
                if one_each and in_step != MOST:
                    count[:] = in_step + 1
                elif not one_each and in_step != 0:
                    count[:] = in_step - 1
            in_step.next = count
            fused.viable.next = count >= VIABLE and not desaturated

    values = [lead.tally.beats, noisy_now, lead.rhythms.pvcs, pulse.beats, pulse.unfit]
    values += [pulse.off_time, pulse.jumps, pulse.abnormal, pulse.lapsed, hypoxic_now, feeble_now]
    totals = [complexes, noisy, pvcs, pulses, bad, off_time, jumps]
    totals += [abnormal, lapsed, hypoxic, feeble]
    return (
        window_sums(clock, start, values, totals, length=WINDOW),
        age(clock, start, broken, unbroken),
        look,
        find,
        learn,
    )
