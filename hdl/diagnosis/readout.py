"""The k-sensor readout of Zilic and Radecka (2011): which readings to drop, and the rest's mean."""

from typing import Annotated

from myhdl import Signal, always, always_seq, block, enum, intbv, modbv

from ...golden.spec import readout as spec
from ..arith.divider import divider
from ..part import part
from ..signals import Bit, Clock, Instances, Wire, counter, flag, flags, unsigned
from .ports import Offer, Round
from .recalibration import FAR, TOTAL_BITS, VALUE_BITS, Kept, recalibration

SENSORS = spec.SENSORS
Step = enum("IDLE", "COUNT", "SEARCH", "WEIGH", "RESTORE", "AVERAGE", "DIVIDE", "RECALIBRATION")


def ones(mask: Wire) -> int:
    count = intbv(0)[4:]
    for index in range(SENSORS):
        if mask[index]:
            count[:] = count + 1
    return count


@part()
@block
def readout(
    clock: Clock,
    start: Bit,
    offer: Offer,
    faults: Annotated[Wire, 2],
    published: Bit,
    maintain: Bit,
    done: Bit,
    result: Round,
    corrupt: Bit,
) -> Instances:
    """`offer` is read at `start`. Takes two cycles, and up to 2,400 if it is a round's last.

    With `maintain` low, no sensor is rescaled or asked to be replaced.
    """
    GAIN, MOST, FEWEST = spec.GAIN.frac, spec.GLUCOSE.highest, spec.FEWEST_SENSORS
    values, kept, gain = (
        [unsigned(VALUE_BITS) for _ in range(SENSORS)],
        Kept(),
        unsigned(spec.GAIN.bits),
    )
    raw, sensor, written = unsigned(spec.GLUCOSE.bits), counter(SENSORS - 1), unsigned(SENSORS)
    subset, best, far = (unsigned(SENSORS) for _ in range(3))
    distance, furthest, dropping = unsigned(TOTAL_BITS + 2), unsigned(TOTAL_BITS + 2), counter(3)
    dividend, quotient = unsigned(VALUE_BITS + len(kept.count)), unsigned(VALUE_BITS)
    step, first = Signal(Step.IDLE), flag()
    store, renew, ending, taken, weigh, weighed, divide, divided, tend, tended = flags(10)

    @always(clock.clk.posedge)
    def correct() -> None:
        product = intbv(0)[len(raw) + len(gain) :]
        if store:
            product[:] = raw << GAIN if renew else raw * gain
            values[sensor].next = product >> GAIN

    @always_seq(clock.clk.posedge, clock.rst)
    def take() -> None:
        taken.next = start
        store.next = start and offer.write
        renew.next = start and offer.write and offer.fresh
        if start:
            raw.next = offer.mmol_l
            sensor.next = offer.sensor
            ending.next = offer.last
            if offer.write:
                written.next[offer.sensor] = True
        elif taken and ending:
            result.present.next = written
            written.next = 0

    @always_seq(clock.clk.posedge, clock.rst)
    def advance() -> None:
        count = intbv(0)[4:]
        smaller = modbv(0)[SENSORS:]
        weigh.next = False
        divide.next = False
        tend.next = False
        done.next = False
        if taken:
            result.found.next = ending
            done.next = not ending
            step.next = Step.COUNT if ending else Step.IDLE
        elif step == Step.COUNT:
            count[:] = ones(result.present)
            count[:] = 0 if count == 0 else (count - 1) >> 1
            dropping.next = faults if faults < count else count
            subset.next = result.present
            first.next = True
            step.next = Step.SEARCH
        elif step == Step.SEARCH and ones(subset) == dropping:
            weigh.next = True
            step.next = Step.WEIGH
        elif step == Step.SEARCH or (step == Step.WEIGH and weighed):
            if step == Step.WEIGH and (first or distance > furthest):
                first.next = False
                furthest.next = distance
                best.next = subset if published else subset & far
            smaller[:] = subset - 1  # masked, this runs through every subset, from the largest
            subset.next = smaller & result.present
            step.next = Step.RESTORE if subset == 0 else Step.SEARCH
        elif step == Step.RESTORE:
            subset.next = best
            weigh.next = True
            step.next = Step.AVERAGE
        elif step == Step.AVERAGE and weighed:
            agree = (far & kept.sensors) == 0 or (published and best != 0)
            result.valid.next = kept.count > 2 or (kept.count == 2 and agree)
            result.excluded.next = best
            dividend.next = kept.total + (kept.count >> 1)
            divide.next = True
            step.next = Step.DIVIDE
        elif step == Step.DIVIDE and divided:
            if result.valid:
                result.mmol_l.next = MOST if quotient > MOST else quotient
            else:
                result.mmol_l.next = 0
            count[:] = ones(result.present)
            due = maintain and result.valid and count >= FEWEST
            tend.next = due
            done.next = not due
            step.next = Step.RECALIBRATION if due else Step.IDLE
        elif step == Step.RECALIBRATION and tended:
            done.next = True
            step.next = Step.IDLE

    return (
        correct,
        take,
        advance,
        _weigh(clock, weigh, values, result.present, subset, weighed, kept, distance, far),
        divider(clock, divide, dividend, kept.count, divided, quotient),
        recalibration(
            clock,
            tend,
            values,
            kept,
            start,
            offer.sensor,
            renew,
            sensor,
            tended,
            gain,
            result,
            corrupt,
        ),
    )


@block
def _weigh(
    clock: Clock,
    start: Wire,
    values: list[Wire],
    present: Wire,
    subset: Wire,
    done: Wire,
    kept: Kept,
    distance: Wire,
    far: Wire,
) -> Instances:
    """Sums the readings outside `subset`; then finds how far each reading is from their mean.

    Distances are in units of the mean's divisor, so nothing is divided. Takes 17 cycles.
    """
    LAST, SHIFT, BITS = SENSORS - 1, spec.FAR_SHIFT, TOTAL_BITS
    at, (summing, measuring) = counter(LAST), flags(2)

    @always_seq(clock.clk.posedge, clock.rst)
    def sweep() -> None:
        scaled = intbv(0)[BITS:]
        gap = intbv(0)[BITS:]
        done.next = measuring and at == LAST
        if start:
            kept.sensors.next = present ^ subset
            kept.total.next = 0
            kept.count.next = 0
            distance.next = 0
            far.next = 0
            summing.next = True
        elif summing or measuring:
            at.next = 0 if at == LAST else at + 1
            if at == LAST:
                summing.next = False
                measuring.next = summing
            if summing and kept.sensors[at]:
                kept.total.next = kept.total + values[at]
                kept.count.next = kept.count + 1
            elif measuring and present[at]:
                scaled[:] = values[at] * kept.count
                gap[:] = scaled - kept.total if scaled > kept.total else kept.total - scaled
                scaled[:] = kept.count * FAR
                far.next[at] = gap > scaled and gap > kept.total >> SHIFT
                if subset[at]:
                    distance.next = distance + gap

    return (sweep,)
