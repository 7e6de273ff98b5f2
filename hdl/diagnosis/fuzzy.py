"""Mamdani inference: minimum for and, maximum for or, and the centroid."""

from myhdl import ConcatSignal, Signal, always, always_comb, always_seq, block, concat, enum, intbv

from ...golden.spec import fuzzy as spec
from ...golden.spec.vitals import MEASURE
from ..arith.divider import divider
from ..arith.parity import odd
from ..part import part
from ..signals import Bit, Clock, Instances, Wire, counter, fixed, flag, flags, signed, unsigned
from .ports import Inference, Inputs, Load

ONE, FIRST, NEVER = spec.TRUTH.code(1), spec.FIRST_CONCLUSION, spec.NEVER
Phase = enum("IDLE", "SETS", "FETCH", "DECODE", "TERMS")
Sweep = enum("IDLE", "ABNORMAL", "NORMAL", "ADD", "DIVIDE")


class Grader:
    """Asks how far a point `x` belongs to the set in `slot`."""

    def __init__(self) -> None:
        self.ask, self.slot, self.x = flag(), unsigned(6), fixed(MEASURE)


@block
def fuzzy(
    clock: Clock,
    start: Wire,
    inputs: Inputs,
    step: Wire,
    tables: Load,
    done: Wire,
    inference: Inference,
    corrupt: Wire,
    *,
    defaults: spec.FuzzyTables = spec.DEFAULT_TABLES,
) -> Instances:
    """One inference for each `start`, in up to 1,750 cycles. `tables` is read at each `step`.

    The loaded tables are used from a write to their last word until one to their first.
    """
    DEFAULTS, LAST = tuple(defaults.words()), spec.TABLE_WORDS - 1
    BITS = spec.WORD_BITS
    words, own, default = [unsigned(BITS + 1) for _ in DEFAULTS], unsigned(BITS + 1), unsigned(BITS)
    word, address, rule_at, grade = (
        unsigned(spec.WORD_BITS),
        counter(LAST),
        counter(LAST),
        fixed(spec.TRUTH),
    )
    strengths = [fixed(spec.TRUTH) for _ in range(2 * len(spec.STATUSES))]
    of_input, of_status, x = Grader(), Grader(), fixed(MEASURE)
    loaded, in_use, on_rules, sweeping, ask, side, fetch, graded, ruled, read = flags(10)

    @always(clock.clk.posedge)
    def store() -> None:
        if step and tables.write and tables.address <= LAST:
            words[tables.address].next = concat(odd(tables.word), tables.word)
        elif (fetch or on_rules) and in_use:
            own.next = words[address]

    @always(clock.clk.posedge)
    def look_up() -> None:
        if fetch or on_rules:
            default.next = DEFAULTS[int(address)]

    @always_comb
    def choose() -> None:
        word.next = own[BITS:] if in_use else default

    @always_seq(clock.clk.posedge, clock.rst)
    def switch() -> None:
        if step and tables.write and (tables.address == 0 or tables.address == LAST):
            loaded.next = tables.address == LAST
        if start:
            in_use.next = loaded
        read.next = (fetch or on_rules) and in_use
        if read and odd(own):
            corrupt.next = True
        sweeping.next = ruled or (sweeping and not done)

    @always_comb
    def share() -> None:
        slot = intbv(0)[7:]
        slot[:] = of_status.slot if sweeping else of_input.slot
        ask.next = of_input.ask or of_status.ask
        x.next = of_status.x if sweeping else of_input.x
        address.next = rule_at if on_rules else (slot << 1) | side

    return (
        store,
        look_up,
        choose,
        switch,
        share,
        _membership(clock, ask, x, word, side, fetch, graded, grade),
        _conclude(
            clock,
            start,
            inputs,
            of_input,
            graded,
            grade,
            on_rules,
            rule_at,
            word,
            ruled,
            strengths,
            inference.findings,
        ),
        _centroids(clock, ruled, strengths, of_status, graded, grade, done, inference),
    )


@part("fuzzy")
@block
def fuzzy_alone(
    clock: Clock,
    start: Bit,
    inputs: Inputs,
    tables: Load,
    done: Bit,
    inference: Inference,
    corrupt: Bit,
) -> Instances:
    """Alone, it takes a word of its tables with each inference."""
    return (fuzzy(clock, start, inputs, start, tables, done, inference, corrupt),)


@block
def _membership(
    clock: Clock, start: Wire, x: Wire, word: Wire, side: Wire, fetch: Wire, done: Wire, grade: Wire
) -> Instances:
    """The lower of a trapezoid's two edges, each a line through its foot. Five cycles."""
    OFFSET, SLOPE_BITS, SPAN = spec.CORNER.code(1), spec.SLOPE.bits, 4 << spec.WORD_BITS
    SHIFT = spec.CORNER.frac + spec.SLOPE.frac - spec.TRUTH.frac
    HEIGHT_BITS = spec.WORD_BITS - SHIFT
    run, slope = signed(spec.CORNER.bits + 1), signed(SLOPE_BITS + 1)
    fetched, falling, measured, last = flags(4)

    @always_seq(clock.clk.posedge, clock.rst)
    def measure() -> None:
        point = intbv(0, min=-SPAN, max=SPAN)
        foot = intbv(0, min=-SPAN, max=SPAN)
        fetch.next = start or (fetch and not side)
        side.next = fetch and not side
        fetched.next = fetch
        falling.next = side
        if fetched:
            point[:] = x + OFFSET
            foot[:] = word[:SLOPE_BITS]
            run.next = foot - point if falling else point - foot
            slope.next = word[SLOPE_BITS:]

    @always_seq(clock.clk.posedge, clock.rst)
    def lower() -> None:
        rise = intbv(0, min=-SPAN, max=SPAN)
        height = intbv(0)[HEIGHT_BITS:]
        measured.next = fetched
        last.next = falling
        done.next = last
        if start:
            grade.next = ONE
        elif measured and run < 0:
            grade.next = 0
        elif measured:
            rise[:] = run * slope
            height[:] = rise >> SHIFT
            if height < grade:
                grade.next = height

    return measure, lower


@block
def _conclude(
    clock: Clock,
    start: Wire,
    inputs: Inputs,
    grader: Grader,
    graded: Wire,
    grade: Wire,
    on_rules: Wire,
    rule_at: Wire,
    word: Wire,
    done: Wire,
    strengths: list[Wire],
    findings: Wire,
) -> Instances:
    """Fills a memory of truth values: first from the sets, then rule by rule."""
    TERM, TERMS, STATUSES = spec.TERM_BITS, spec.TERMS, len(strengths)
    FOUND, RULES_AT, LAST = STATUSES + len(findings), spec.RULES_AT, spec.TABLE_WORDS - 1
    ALL_TERMS, END, HALF, WIDTH = TERM * TERMS, NEVER - FIRST, ONE // 2, MEASURE.bits + 1
    TOP_TERM, TARGET_TOP, INPUTS = ALL_TERMS - TERM, ALL_TERMS + 4, len(spec.INPUTS)
    SOURCES = tuple(spec.SLOT_INPUTS.get(slot, INPUTS) for slot in range(NEVER + 2))
    measures = reversed(vars(inputs).values())
    packed = ConcatSignal(
        *(wire for measure in measures for wire in (measure.valid, measure.reading))
    )
    truths, value, target = (
        [fixed(spec.TRUTH) for _ in range(NEVER + 1)],
        fixed(spec.TRUTH),
        counter(NEVER),
    )
    phase, terms, left, write, present = (
        Signal(Phase.IDLE),
        unsigned(ALL_TERMS),
        counter(TERMS),
        flag(),
        flag(),
    )

    @always(clock.clk.posedge)
    def remember() -> None:
        if write:
            truths[target].next = value
        if write and target >= FIRST and target < FIRST + STATUSES:
            strengths[target - FIRST].next = value

    @always_seq(clock.clk.posedge, clock.rst)
    def advance() -> None:
        slot = intbv(0)[7:]
        source = intbv(0)[4:]
        chosen = intbv(0)[len(packed) :]
        truth = intbv(0)[len(value) :]
        write.next = False
        grader.ask.next = False
        done.next = False
        if start or (phase == Phase.SETS and (graded or not present)):
            if not start:
                slot[:] = grader.slot + 1
            write.next = not start
            target.next = grader.slot
            value.next = grade if present else 0
            source[:] = SOURCES[int(slot)]
            for index in range(INPUTS):
                if source == index:
                    chosen[:] = packed >> (index * WIDTH)
            grader.x.next = chosen[WIDTH - 1 :]
            grader.ask.next = chosen[WIDTH - 1]
            present.next = chosen[WIDTH - 1]
            grader.slot.next = slot[6:]
            on_rules.next = slot > NEVER
            phase.next = Phase.FETCH if slot > NEVER else Phase.SETS
            rule_at.next = RULES_AT
            findings.next = 0
        elif phase == Phase.FETCH:
            phase.next = Phase.DECODE
        elif phase == Phase.DECODE:
            ended = word[TARGET_TOP:ALL_TERMS] == END or rule_at == LAST
            target.next = FIRST + word[TARGET_TOP:ALL_TERMS]
            terms.next = word[ALL_TERMS:]
            value.next = ONE
            left.next = TERMS
            done.next = ended
            on_rules.next = not ended
            phase.next = Phase.IDLE if ended else Phase.TERMS
        elif phase == Phase.TERMS:
            slot[:] = target if left == 0 else terms[: TOP_TERM + 1]
            truth[:] = truths[slot]
            if left != 0:
                truth[:] = ONE - truth if terms[TOP_TERM] else truth
                value.next = truth if truth < value else value
                terms.next = terms[TOP_TERM:] << TERM
                left.next = left - 1
            else:
                write.next = value > truth
                if value > HALF and target >= FIRST + STATUSES and target < FIRST + FOUND:
                    findings.next[target - FIRST - STATUSES] = True
                rule_at.next = rule_at + 1
                phase.next = Phase.FETCH

    return remember, advance


@block
def _centroids(
    clock: Clock,
    start: Wire,
    strengths: list[Wire],
    grader: Grader,
    graded: Wire,
    grade: Wire,
    done: Wire,
    inference: Inference,
) -> Instances:
    """One sweep over the odd points from 1 to 99 serves all three statuses."""
    STRIDE, BEGIN, END, FRAC = MEASURE.code(2), MEASURE.code(1), MEASURE.code(99), MEASURE.frac
    UNKNOWN, AREA_BITS = spec.UNKNOWN_STATUS, (51 * ONE).bit_length()
    areas, moments = ([unsigned(bits) for _ in range(3)] for bits in (AREA_BITS, AREA_BITS + 7))
    phase, status, abnormal = Signal(Sweep.IDLE), counter(3), fixed(spec.TRUTH)
    dividend, divisor, quotient = unsigned(AREA_BITS + 7), unsigned(AREA_BITS), unsigned(7)
    weight, point = fixed(spec.TRUTH), unsigned(7)
    weighed, offer, divide, divided = flags(4)

    @always_seq(clock.clk.posedge, clock.rst)
    def sweep() -> None:
        bad = intbv(0)[len(grade) :]
        good = intbv(0)[len(grade) :]
        grader.ask.next = False
        weighed.next = phase == Sweep.ADD
        offer.next = weighed and phase == Sweep.DIVIDE
        if start:
            grader.x.next = BEGIN
            grader.slot.next = FIRST
            grader.ask.next = True
            phase.next = Sweep.ABNORMAL
        elif phase == Sweep.ABNORMAL and graded:
            abnormal.next = grade
            grader.slot.next = FIRST + 1
            grader.ask.next = True
            phase.next = Sweep.NORMAL
        elif phase == Sweep.NORMAL and graded:
            status.next = 0
            phase.next = Sweep.ADD
        elif phase == Sweep.ADD:
            bad[:] = strengths[2 * status]
            good[:] = strengths[2 * status + 1]
            bad[:] = abnormal if abnormal < bad else bad
            good[:] = grade if grade < good else good
            good[:] = bad if bad > good else good
            weight.next = good
            point.next = grader.x[FRAC + 7 : FRAC]
            status.next = 0 if status == 2 else status + 1
            if status == 2 and grader.x == END:
                phase.next = Sweep.DIVIDE
            elif status == 2:
                grader.x.next = grader.x + STRIDE
                grader.slot.next = FIRST
                grader.ask.next = True
                phase.next = Sweep.ABNORMAL
        elif phase == Sweep.DIVIDE and divided:
            status.next = status + 1
            offer.next = status != 2
            phase.next = Sweep.IDLE if status == 2 else Sweep.DIVIDE

    # The three statuses' sums go round through one adder.
    @always_seq(clock.clk.posedge, clock.rst)
    def add() -> None:
        if start:
            for index in range(3):
                areas[index].next = 0
                moments[index].next = 0
        elif weighed or divided:
            for index in range(2):
                areas[index].next = areas[index + 1]
                moments[index].next = moments[index + 1]
            areas[2].next = areas[0] + weight
            moments[2].next = moments[0] + weight * point

    @always_seq(clock.clk.posedge, clock.rst)
    def publish() -> None:
        result = intbv(0)[7:]
        divide.next = offer
        done.next = divided and status == 2
        if offer:
            divisor.next = areas[0]
            dividend.next = moments[0] + (areas[0] >> 1)
        elif divided:
            result[:] = UNKNOWN if divisor == 0 else quotient
            if status == 0:
                inference.patient.next = result
            elif status == 1:
                inference.system.next = result
            else:
                inference.overall.next = result

    return sweep, add, publish, divider(clock, divide, dividend, divisor, divided, quotient)
