"""Rescaling a sensor whose error is consistent, and asking to replace one whose error is not."""

from myhdl import Signal, always, always_seq, block, enum, intbv

from ...golden.spec import readout as spec
from ..arith.divider import divider
from ..signals import Clock, Instances, Wire, counter, fixed, flags, unsigned
from .ports import Round

SENSORS, FAR = spec.SENSORS, spec.GLUCOSE.code(spec.FAR_MMOL_L)
VALUE_BITS = spec.GLUCOSE.bits + 1  # a gain is under two
TOTAL_BITS = VALUE_BITS + (SENSORS - 1).bit_length()
SUM_BITS = VALUE_BITS + (spec.EPOCH - 1).bit_length()
Step = enum("IDLE", "REFER", "NOTE", "RANK", "DECIDE", "RESCALE")


class Kept:
    """The readings that make a round's mean."""

    def __init__(self) -> None:
        self.sensors, self.total, self.count = (
            unsigned(SENSORS),
            unsigned(TOTAL_BITS),
            counter(SENSORS),
        )


class Ledger:
    """One sensor's sums over the epoch."""

    def __init__(self) -> None:
        self.own, self.others = unsigned(SUM_BITS), unsigned(SUM_BITS)
        self.high, self.low = counter(spec.EPOCH), counter(spec.EPOCH)


@block
def upkeep(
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
) -> Instances:
    """Enters one round for each `start`, and at an epoch's end judges the sensors.

    `gain` is that of the sensor `looked_at`, a cycle after `look`. `renew` forgets a sensor's past.
    """
    LAST, EPOCH, UNITY = SENSORS - 1, spec.EPOCH - 1, spec.GAIN.code(1)
    LOWEST, GAIN_BITS = spec.GAIN.code(spec.LOWEST_GAIN), spec.GAIN.bits
    BIAS, BIAS_SHIFT = spec.GLUCOSE.code(spec.BIAS_MMOL_L) * spec.EPOCH, spec.BIAS_SHIFT
    OFTEN, EACH_WAY, WORN, FAR_SHIFT = (
        spec.FAR_ROUNDS,
        spec.FAR_EACH_WAY,
        spec.MOST_WEAR,
        spec.FAR_SHIFT,
    )
    owns, otherses = ([unsigned(SUM_BITS) for _ in range(SENSORS)] for _ in range(2))
    highs, lows = ([counter(spec.EPOCH) for _ in range(SENSORS)] for _ in range(2))
    gains, wears = (
        [fixed(spec.GAIN) for _ in range(SENSORS)],
        [counter(WORN + 1) for _ in range(SENSORS)],
    )
    entry, entered, wear = Ledger(), counter(LAST), counter(WORN + 1)
    begun, raised, largest, second = (
        unsigned(SENSORS),
        unsigned(SENSORS),
        unsigned(SUM_BITS),
        unsigned(SUM_BITS),
    )
    step, at, odd, rounds = Signal(Step.IDLE), counter(LAST), counter(LAST), counter(EPOCH)
    dividend, divisor, quotient = (
        unsigned(VALUE_BITS + SUM_BITS),
        unsigned(SUM_BITS),
        unsigned(VALUE_BITS),
    )
    enter, rescale, divide, divided = flags(4)

    @always(clock.clk.posedge)
    def remember() -> None:
        if enter:
            owns[entered].next = entry.own
            otherses[entered].next = entry.others
            highs[entered].next = entry.high
            lows[entered].next = entry.low
        if rescale:
            gains[odd].next = quotient
            wears[odd].next = wear
        if look:
            gain.next = gains[looked_at] if result.rescaled[looked_at] else UNITY

    @always_seq(clock.clk.posedge, clock.rst)
    def advance() -> None:
        own = intbv(0)[SUM_BITS + 2 :]
        others = intbv(0)[SUM_BITS + 2 :]
        gap = intbv(0)[SUM_BITS + 2 :]
        high = intbv(0)[7:]
        low = intbv(0)[7:]
        enter.next = False
        rescale.next = False
        divide.next = False
        done.next = False
        if step != Step.IDLE and begun[at]:
            own[:] = owns[at]
            others[:] = otherses[at]
            high[:] = highs[at]
            low[:] = lows[at]
        if renew:
            begun.next[renewed] = False
            result.rescaled.next[renewed] = False
            result.worn.next[renewed] = False
        elif start:
            at.next = 0
            step.next = Step.REFER
        elif step == Step.REFER and result.present[at]:
            dividend.next = kept.total - values[at] if kept.sensors[at] else kept.total
            divisor.next = kept.count - kept.sensors[at]
            divide.next = True
            step.next = Step.NOTE
        elif step == Step.REFER or (step == Step.NOTE and divided):
            if step == Step.NOTE:
                over = values[at] > quotient
                gap[:] = values[at] - quotient if over else quotient - values[at]
                distant = gap > FAR and gap > quotient >> FAR_SHIFT
                entry.own.next = own + values[at]
                entry.others.next = others + quotient
                entry.high.next = high + 1 if distant and over else high
                entry.low.next = low + 1 if distant and not over else low
                entered.next = at
                enter.next = True
                begun.next[at] = True
            at.next = 0 if at == LAST else at + 1
            step.next = Step.REFER
            if at == LAST:
                rounds.next = 0 if rounds == EPOCH else rounds + 1
                largest.next = 0
                second.next = 0
                done.next = rounds != EPOCH
                step.next = Step.RANK if rounds == EPOCH else Step.IDLE
        elif step == Step.RANK:
            if high + low >= OFTEN and high >= EACH_WAY and low >= EACH_WAY:
                result.worn.next[at] = True
            gap[:] = own - others if own > others else others - own
            if gap >= largest:
                largest.next = gap
                second.next = largest
                odd.next = at
            elif gap > second:
                second.next = gap
            if at != LAST:
                at.next = at + 1
            else:
                at.next = at if gap >= largest else odd
                step.next = Step.DECIDE
        elif step == Step.DECIDE:
            gap[:] = second + (second >> 1)
            stands_out = largest > BIAS and largest > others >> BIAS_SHIFT and largest > gap
            gap[:] = own << 2
            hopeless = others >= gap  # and too large for the divider
            dividend.next = others * gains[at] if result.rescaled[at] else others * UNITY
            divisor.next = own
            wear.next = 1
            if result.rescaled[at]:
                wear.next = wears[at] + 1 if raised[at] == (others > own) else wears[at] + 2
            if stands_out and not (result.worn[at] or hopeless):
                divide.next = True
                raised.next[at] = others > own
                step.next = Step.RESCALE
            else:
                result.worn.next[at] = result.worn[at] or stands_out
                begun.next = 0
                done.next = True
                step.next = Step.IDLE
        elif step == Step.RESCALE and divided:
            within_reach = quotient >= LOWEST and quotient[:GAIN_BITS] == 0
            rescale.next = within_reach
            result.rescaled.next[at] = result.rescaled[at] or within_reach
            result.worn.next[at] = wear >= WORN or not within_reach
            begun.next = 0
            done.next = True
            step.next = Step.IDLE

    return remember, advance, divider(clock, divide, dividend, divisor, divided, quotient)
