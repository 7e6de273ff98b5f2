"""The fuzzy inputs that are worked out, not measured."""

from myhdl import always_seq, block, intbv

from ...golden.spec import fuzzy as spec
from ...golden.spec.codes import Evidence
from ...golden.spec.monitor import WORST_LEVEL
from ...golden.spec.vitals import MEASURE
from ...golden.spec.voting import START_TICKS
from ..arith.divider import divider
from ..part import part
from ..signals import Bit, Clock, Instances, Wire, counter, fixed, flag, flags, unsigned
from .ports import Derived, Measure


class LeadState:
    def __init__(self) -> None:
        self.rate, self.faults, self.level = Measure(), unsigned(6), unsigned(3)


@part()
@block
def features(
    clock: Clock,
    start: Bit,
    lead1: LeadState,
    lead2: LeadState,
    pulse: Measure,
    temperature: Measure,
    impedance: Measure,
    done: Bit,
    derived: Derived,
) -> Instances:
    """One tick for each `start`, in up to 17 cycles."""
    FROM, PER_TENTH, BITS = MEASURE.code(spec.FEVER_FROM), round(spec.FEVER_BPM * 128), MEASURE.bits
    LEARNED, MOST = spec.IMPEDANCE_TICKS, MEASURE.code(spec.MOST_IMPEDANCE)
    TIMES, PERCENT = spec.MOST_IMPEDANCE // 100, MEASURE.code(100)
    fever, top, ticks, learned = (
        fixed(MEASURE),
        fixed(MEASURE),
        counter(START_TICKS + 1),
        counter(LEARNED),
    )
    dividend, quotient, (noted, divide, divided) = unsigned(2 * BITS), unsigned(BITS), flags(3)
    one, other = lead1.rate, lead2.rate

    @always_seq(clock.clk.posedge, clock.rst)
    def note() -> None:
        excess = intbv(0)[BITS + 7 :]
        noted.next = start
        if start:
            if temperature.valid and temperature.reading > FROM:
                excess[:] = temperature.reading - FROM
                excess[:] = excess * PER_TENTH
            fever.next = excess >> 7
            if ticks <= START_TICKS:
                ticks.next = ticks + 1
            if impedance.valid and learned != LEARNED:
                learned.next = learned + 1
                if impedance.reading > top:
                    top.next = impedance.reading

    @always_seq(clock.clk.posedge, clock.rst)
    def derive() -> None:
        bound = intbv(0)[BITS + 3 :]
        divide.next = False
        done.next = divided
        if noted:
            both = one.valid and other.valid and lead1.faults == 0 and lead2.faults == 0
            derived.spread.valid.next = both
            if not both:
                derived.spread.reading.next = 0
            elif one.reading > other.reading:
                derived.spread.reading.next = one.reading - other.reading
            else:
                derived.spread.reading.next = other.reading - one.reading
            known = impedance.valid and top != 0
            bound[:] = top * TIMES
            dividend.next = impedance.reading * PERCENT
            derived.impedance.valid.next = known
            derived.impedance.reading.next = MOST if known else 0
            divide.next = known and impedance.reading < bound
            done.next = not (known and impedance.reading < bound)
        elif divided:
            derived.impedance.reading.next = quotient

    return (
        note,
        derive,
        divider(clock, divide, dividend, top, divided, quotient),
        _cool(clock, noted, one, lead1.faults, fever, derived.rate1),
        _cool(clock, noted, other, lead2.faults, fever, derived.rate2),
        _cool(clock, noted, pulse, 0, fever, derived.pulse),
        _noise(clock, noted, lead1, ticks, derived.noise1),
        _noise(clock, noted, lead2, ticks, derived.noise2),
    )


@block
def _cool(
    clock: Clock, step: Wire, rate: Measure, faults: Wire, fever: Wire, cooled: Measure
) -> Instances:
    @always_seq(clock.clk.posedge, clock.rst)
    def subtract() -> None:
        if step:
            sound = rate.valid and faults == 0
            cooled.valid.next = sound
            cooled.reading.next = rate.reading - fever if sound and rate.reading > fever else 0

    return (subtract,)


@block
def _noise(clock: Clock, step: Wire, lead: LeadState, ticks: Wire, noise: Measure) -> Instances:
    """A lead that has never had a signal is absent, not faulty."""
    WORST, FRAC, MISSING = MEASURE.code(WORST_LEVEL), MEASURE.frac, int(Evidence.MISSING)
    fitted = flag()

    @always_seq(clock.clk.posedge, clock.rst)
    def grade() -> None:
        if step:
            there = fitted or (lead.faults & MISSING) == 0
            fitted.next = there
            noise.valid.next = there and ticks > START_TICKS
            if there and ticks > START_TICKS:
                noise.reading.next = lead.level << FRAC if lead.rate.valid else WORST

    return (grade,)
