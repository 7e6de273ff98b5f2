"""The health index of Alemzadeh et al. (2012): training, the three flags, and their majority."""

from myhdl import Signal, always_seq, block, enum, intbv

from ...golden.spec import signature as spec
from ...golden.spec.timing import TICK_HZ
from ...golden.spec.vitals import MEASURE
from ..arith.divider import divider
from ..signals import Clock, Instances, Wire, counter, fixed, flag, flags, signed, unsigned
from .ports import Access, BeatSummary, Measure, Plan, Verdict

HR, SYSTOLIC, SHORTEST, LONGEST = range(4)  # a tick's turns; the last two are both RR intervals
COUNT_BITS = (spec.LONGEST_TRAINING_S * TICK_HZ).bit_length()
FRAC, WIDEN = spec.MEAN.frac, spec.MEAN.frac - MEASURE.frac
Step = enum("IDLE", "OFFER", "SUBTRACT", "SQUARE", "USE", "MEAN", "SQUARING", "VARIANCE", "NEXT")


class Turn:
    """One quantity's value in this tick, and what has come of it."""

    def __init__(self) -> None:
        self.number, self.value, self.counts = counter(LONGEST), fixed(spec.MEAN), flag()
        self.closing = flag()  # training ends with this tick
        self.done, self.strays, self.above = flags(3)


@block
def signature(
    clock: Clock,
    start: Wire,
    tick: Wire,
    access: Access,
    hr: Measure,
    systolic: Measure,
    beats: BeatSummary,
    quiet: Wire,
    plan: Plan,
    done: Wire,
    verdict: Verdict,
    word: Wire,
) -> Instances:
    """One frame for each `start`: `access` is carried out, and `word` is what it found there.

    Takes one cycle; on a `tick` 26, and 220 as training ends. `quiet`: no alarm is in the way.
    """
    READY, LAST, FLAG_TICKS = spec.READY_AT, spec.LOCAL_TICKS - 1, spec.ECG_FLAG_TICKS
    knows_rr = flag()
    turn, trained, filled = Turn(), unsigned(COUNT_BITS), counter(LAST)
    hr_sum, systolic_sum = fixed(spec.MEAN), fixed(spec.MEAN)  # of 16, so also their mean
    ecg_age, (opening, offer, odd, conclude, forget) = (
        counter(FLAG_TICKS, reset=FLAG_TICKS),
        flags(5),
    )
    if spec.LOCAL_TICKS != 1 << WIDEN:
        raise ValueError("The local window must be as long as a mean has extra fraction bits.")

    @always_seq(clock.clk.posedge, clock.rst)
    def advance() -> None:
        votes = intbv(0)[2:]
        opening.next = start and tick
        done.next = (start and not tick) or conclude
        offer.next = opening or (turn.done and turn.number != LONGEST)
        conclude.next = turn.done and turn.number == LONGEST
        forget.next = False
        if start and access.write and access.address == READY:
            verdict.ready.next = access.word != 0
            verdict.learning.next = False
            verdict.flags.next = 0
            trained.next = 0
            filled.next = 0
            ecg_age.next = FLAG_TICKS
            forget.next = True
        elif opening:
            learning = quiet and hr.valid and not verdict.ready
            verdict.learning.next = learning
            turn.closing.next = learning and trained + 1 >= plan.training_s * TICK_HZ
            turn.number.next = HR
            odd.next = False
            hr_sum.next = hr.reading if filled == 0 else hr_sum + hr.reading
            systolic_sum.next = systolic.reading if filled == 0 else systolic_sum + systolic.reading
            if learning:
                trained.next = trained + 1
        elif turn.done:
            if turn.number != LONGEST:
                turn.number.next = turn.number + 1
            if verdict.ready and turn.number < SHORTEST and filled == LAST:
                verdict.flags.next[turn.number] = turn.strays
            elif turn.number == SHORTEST:
                odd.next = turn.strays and turn.counts and not turn.above
            elif turn.number == LONGEST:
                odd.next = odd or (turn.strays and turn.above)
        elif conclude and verdict.ready:
            filled.next = 0 if filled == LAST else filled + 1
            flagged = odd or (beats.distorted and turn.counts)
            if flagged:
                ecg_age.next = 0
            elif ecg_age != FLAG_TICKS:
                ecg_age.next = ecg_age + 1
            flagged = flagged or ecg_age + 1 < FLAG_TICKS
            verdict.flags.next[2] = flagged
            votes[:] = flagged and plan.members[2]
            for member in range(2):
                if verdict.flags[member] and plan.members[member]:
                    votes[:] = votes + 1
            verdict.majority.next = votes >= plan.quorum and votes != 0
        elif conclude:
            verdict.ready.next = turn.closing
            verdict.majority.next = False

    @always_seq(clock.clk.posedge, clock.rst)
    def present() -> None:
        if offer and turn.number == HR:
            turn.value.next = hr_sum if verdict.ready else hr.reading << WIDEN
            turn.counts.next = hr.valid
        elif offer and turn.number == SYSTOLIC:
            turn.value.next = systolic_sum if verdict.ready else systolic.reading << WIDEN
            turn.counts.next = systolic.valid
        elif offer and turn.number == SHORTEST:
            turn.value.next = beats.shortest << FRAC
            turn.counts.next = beats.shortest != 0
        elif offer:
            turn.value.next = beats.longest << FRAC
            turn.counts.next = knows_rr

    ledger = _statistics(clock, start, access, offer, forget, turn, verdict, knows_rr, word)
    return advance, present, ledger


@block
def _statistics(
    clock: Clock,
    frame: Wire,
    access: Access,
    start: Wire,
    forget: Wire,
    turn: Turn,
    verdict: Verdict,
    knows_rr: Wire,
    word: Wire,
) -> Instances:
    """In training, a mean holds the first sample, and the sums are of distances from it."""
    MEANS, READY, VARIANCES = spec.MEANS_AT, spec.READY_AT, spec.VARIANCES_AT
    FLOORS, SIGMAS_SQUARED = tuple(s * s << FRAC for s in spec.SIGMA_FLOORS), spec.SIGMAS**2
    BITS, MEAN_BITS, FEWEST = spec.VARIANCE.bits, spec.MEAN.bits, spec.FEWEST_SAMPLES
    SPAN = 1 << BITS + COUNT_BITS + 1
    means, variances = ([fixed(q) for _ in range(3)] for q in (spec.MEAN, spec.VARIANCE))
    counts, sums = [unsigned(COUNT_BITS) for _ in range(3)], [signed(33) for _ in range(3)]
    squares = [unsigned(BITS + COUNT_BITS) for _ in range(3)]
    step, row, distance, square = (
        Signal(Step.IDLE),
        counter(2),
        signed(MEAN_BITS + 1),
        unsigned(BITS),
    )
    dividend, divisor, quotient = unsigned(BITS + COUNT_BITS), unsigned(COUNT_BITS), unsigned(BITS)
    divide, divided = flags(2)

    @always_seq(clock.clk.posedge, clock.rst)
    def work() -> None:
        wide = intbv(0, min=-SPAN, max=SPAN)
        other = intbv(0, min=-SPAN, max=SPAN)
        divide.next = False
        turn.done.next = step == Step.NEXT
        if frame:
            word.next = verdict.ready and access.address == READY
            for index in range(3):
                if access.address == MEANS + index:
                    word.next = means[index] if verdict.ready else 0
                    if access.write:
                        means[index].next = access.word[MEAN_BITS:]
                if access.address == VARIANCES + index:
                    word.next = variances[index] if verdict.ready else 0
                    if access.write:
                        variances[index].next = access.word[BITS:]
        elif forget:
            for index in range(3):
                counts[index].next = 0
        elif start:
            row.next = SHORTEST if turn.number == LONGEST else turn.number
            knows_rr.next = means[SHORTEST] != 0
            step.next = Step.SUBTRACT
        elif step == Step.SUBTRACT:
            wide[:] = turn.value
            other[:] = means[row]
            distance.next = wide - other
            if verdict.learning and counts[row] == 0 and turn.number != LONGEST:
                means[row].next = turn.value
                distance.next = 0
                sums[row].next = 0
                squares[row].next = 0
            step.next = Step.SQUARE
        elif step == Step.SQUARE or step == Step.SQUARING:
            wide[:] = distance * distance
            square.next = wide >> FRAC
            divide.next = step == Step.SQUARING
            step.next = Step.USE if step == Step.SQUARE else Step.VARIANCE
        elif step == Step.USE:
            other[:] = FLOORS[int(row)]
            wide[:] = variances[row]
            other[:] = wide if wide > other else other
            other[:] = other * SIGMAS_SQUARED
            wide[:] = square
            turn.strays.next = wide > other and means[row] != 0
            turn.above.next = distance >= 0
            step.next = Step.NEXT
            if verdict.learning and turn.number != LONGEST:
                if turn.counts:
                    wide[:] = sums[row]
                    counts[row].next = counts[row] + 1
                    sums[row].next = wide + distance
                    squares[row].next = squares[row] + square
                if turn.closing:
                    step.next = Step.OFFER
        elif step == Step.OFFER:
            wide[:] = sums[row]
            wide[:] = -wide if wide < 0 else wide
            dividend.next = wide
            divisor.next = counts[row]
            divide.next = counts[row] >= FEWEST
            step.next = Step.MEAN if counts[row] >= FEWEST else Step.NEXT
            if counts[row] < FEWEST:
                means[row].next = 0
                variances[row].next = 0
        elif step == Step.MEAN and divided:
            other[:] = sums[row]
            wide[:] = quotient
            wide[:] = -wide if other < 0 else wide
            other[:] = means[row]
            distance.next = wide
            means[row].next = other + wide
            dividend.next = squares[row]
            step.next = Step.SQUARING
        elif step == Step.VARIANCE and divided:
            variances[row].next = quotient - square if quotient > square else 0
            step.next = Step.NEXT
        elif step == Step.NEXT:
            step.next = Step.IDLE

    return divider(clock, divide, dividend, divisor, divided, quotient), work
