"""The health index of Alemzadeh et al. (2012): training, the three flags, and their majority."""

from typing import Annotated

from myhdl import always_comb, always_seq, block, intbv

from ...golden.spec import signature as spec
from ...golden.spec.timing import TICK_HZ
from ..arith.calculator import Console, calculator
from ..arith.divider import divider
from ..part import part
from ..signals import Bit, Clock, Instances, Wire, counter, flags, unsigned
from . import signature_program as code
from .ports import SIGNATURE_WORD, Access, BeatSummary, Measure, Plan, SignatureState
from .signature_program import (
    CLOSE,
    DIVIDE,
    DIVISOR,
    FACTOR,
    FLAG_ECG,
    FLAG_HR,
    FLAG_PRESSURE,
    OPEN,
    SET_READY,
    SHOW,
)

COUNT_BITS = (spec.LONGEST_TRAINING_S * TICK_HZ).bit_length()


@part()
@block
def signature(
    clock: Clock,
    start: Bit,
    tick: Bit,
    access: Access,
    hr: Measure,
    systolic: Measure,
    beats: BeatSummary,
    quiet: Bit,
    plan: Plan,
    done: Bit,
    verdict: SignatureState,
    word: Annotated[Wire, SIGNATURE_WORD],
    corrupt: Bit,
) -> Instances:
    """One frame for each `start`: `access` is carried out, and `word` is what it found there.

    Takes one cycle, or 70 to reach a word; on a `tick` up to 250, and 600 as training ends.
    `quiet`: no alarm is in the way.
    """
    FRAC, FIRST, BITS, MEAN_BITS = spec.MEAN.frac, spec.MEANS_AT, spec.VARIANCE.bits, spec.MEAN.bits
    READY_AT, FLAG_TICKS, SIGN = spec.READY_AT, spec.ECG_FLAG_TICKS, BITS + COUNT_BITS
    HR, SYSTOLIC, SHORTEST, LONGEST, TRAINING_S, ADDRESS, WORD, SQUARE = range(code.QUOTIENT.number)
    console, ecg_age = Console(SIGN + 1), counter(FLAG_TICKS, reset=FLAG_TICKS)
    factor, square = unsigned(MEAN_BITS), unsigned(BITS)
    dividend, divisor, quotient = unsigned(SIGN), unsigned(COUNT_BITS), unsigned(BITS)
    accessing, run, ran, divide, divided, ready = flags(6)

    @always_comb
    def connect() -> None:
        reaches = (access.read or access.write) and access.address >= FIRST
        accessing.next = reaches
        run.next = start and (tick or reaches)

    @always_comb
    def give() -> None:
        value = intbv(0)[BITS:]
        if console.wanted == HR:
            value[:] = hr.reading
        elif console.wanted == SYSTOLIC:
            value[:] = systolic.reading
        elif console.wanted == SHORTEST:
            value[:] = beats.shortest << FRAC
        elif console.wanted == LONGEST:
            value[:] = beats.longest << FRAC
        elif console.wanted == TRAINING_S:
            value[:] = plan.training_s
        elif console.wanted == ADDRESS:
            value[:] = access.address
        elif console.wanted == WORD:
            value[:] = access.word[MEAN_BITS:] if access.address < READY_AT else access.word[BITS:]
        elif console.wanted == SQUARE:
            value[:] = square
        else:
            value[:] = quotient
        console.given.next = value

    @always_seq(clock.clk.posedge, clock.rst)
    def assist() -> None:
        """The multiplier and the divider."""
        product = intbv(0)[2 * MEAN_BITS :]
        product[:] = factor * factor
        square.next = product >> FRAC
        divide.next = console.action == DIVIDE
        ready.next = console.action != DIVIDE and (divided or ready)
        if console.action == FACTOR:
            factor.next = console.result[MEAN_BITS:]
        if console.action == DIVISOR:
            divisor.next = console.result[COUNT_BITS:]
        if console.action == DIVIDE:
            dividend.next = console.result[SIGN:]

    @always_seq(clock.clk.posedge, clock.rst)
    def act() -> None:
        votes = intbv(0)[2:]
        done.next = ran or (start and not run)
        if start:
            word.next = 0
        elif console.action == SHOW and verdict.ready:
            word.next = console.result[BITS:]
        if console.action == SET_READY:
            verdict.ready.next = access.word != 0
            verdict.learning.next = False
            verdict.flags.next = 0
            ecg_age.next = FLAG_TICKS
        if console.action == OPEN:
            verdict.learning.next = quiet and hr.valid and not verdict.ready
        if console.action == CLOSE:
            verdict.ready.next = True
        if console.action == FLAG_HR:
            verdict.flags.next[0] = console.result[SIGN]
        if console.action == FLAG_PRESSURE:
            verdict.flags.next[1] = console.result[SIGN]
        if console.action == FLAG_ECG:
            verdict.flags.next[2] = console.result[SIGN] or ecg_age + 1 < FLAG_TICKS
            if console.result[SIGN]:
                ecg_age.next = 0
            elif ecg_age != FLAG_TICKS:
                ecg_age.next = ecg_age + 1
        if ran and tick:
            for member in range(3):
                if verdict.flags[member] and plan.members[member]:
                    votes[:] = votes + 1
            verdict.majority.next = votes >= plan.quorum and votes != 0

    conditions = [accessing, access.write, tick, verdict.ready, verdict.learning, systolic.valid]
    conditions += [beats.distorted, ready]
    return (
        connect,
        give,
        calculator(clock, run, conditions, console, ran, corrupt, program=code.Signature()),
        assist,
        divider(clock, divide, dividend, divisor, divided, quotient),
        act,
    )
