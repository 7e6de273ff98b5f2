"""Pearson's r over a sliding window."""

from myhdl import always, always_comb, always_seq, block, intbv

from ...golden.spec.formats import WordLengths
from ...golden.spec.voting import WINDOW
from ..arith.microcode import ACTION_BITS, ADDRESS_BITS, DIGIT_BITS, ROW_BITS, WORD_BITS
from ..arith.wide_mac import wide_mac
from ..part import part
from ..ports import Correlation, Rate, Threshold
from ..signals import Bit, Clock, Instances, counter, flags, unsigned, wrapping
from .correlator_program import (
    NOTE_ABOVE,
    NOTE_BIT,
    NOTE_DEFINED,
    NOTE_SIGN,
    NOTE_VARIED,
    REPEAT,
    STOP,
    STOP_UNLESS_FULL,
    TRIAL,
    X,
    Y,
    correlator_program,
)


@part()
@block
def correlator(
    clock: Clock,
    start: Bit,
    x: Rate,
    y: Rate,
    valid: Bit,
    threshold: Threshold,
    done: Bit,
    result: Correlation,
    *,
    words: WordLengths,
) -> Instances:
    """Take one pair for each `start`. A pair that is not `valid` empties the window.

    Every sum is made afresh from the window, in whole numbers, so nothing drifts. `result.r` is
    rounded towards zero; `result.above` is exact. Until the window is full, and while either input
    is constant, all of `result` is zero. Takes up to 750 cycles.
    """
    ROWS, LOOP = correlator_program(words)
    R_BITS, SCALE, LAST = words.r_frac + 1, DIGIT_BITS - words.r_frac, WINDOW - 1
    ONE, EVERY, DROPPED = (
        1 << words.r_frac,
        (1 << R_BITS) - 1,
        words.rate_frac - words.correlated.frac,
    )
    pc, row = wrapping(len(ROWS).bit_length()), unsigned(ROW_BITS)
    action, argument, value = unsigned(ACTION_BITS), unsigned(ADDRESS_BITS), unsigned(WORD_BITS - 1)
    slot, filled = wrapping(LAST.bit_length()), counter(WINDOW)
    root, probe = unsigned(R_BITS), unsigned(R_BITS)  # `root` includes the bit that is on trial
    running, negative, finish, falling, defined, varied, above = flags(7)

    @always(clock.clk.posedge)
    def fetch() -> None:
        if start or running:
            row.next = ROWS[int(pc)]

    @always_comb
    def choose_input() -> None:
        if argument[2:] == X:
            value.next = x >> DROPPED
        elif argument[2:] == Y:
            value.next = y >> DROPPED
        elif argument[2:] == TRIAL:
            value.next = root << SCALE
        else:
            value.next = threshold << SCALE

    @always_comb
    def find_end() -> None:
        finish.next = (action == STOP and probe == 0) or (
            action == STOP_UNLESS_FULL and filled != WINDOW
        )

    @always_seq(clock.clk.posedge, clock.rst)
    def advance() -> None:
        done.next = finish
        running.next = start or (running and not finish)
        if finish:
            pc.next = 0
        elif action == REPEAT and probe != 0:
            pc.next = LOOP
        elif start or running:
            pc.next = pc + 1
        if start:
            slot.next = slot + 1
            if not valid:
                filled.next = 0
            elif filled != WINDOW:
                filled.next = filled + 1

    @always_seq(clock.clk.posedge, clock.rst)
    def take_notes() -> None:
        if start:
            root.next = ONE
            probe.next = ONE
            defined.next = False
            varied.next = True
        if action == NOTE_SIGN:
            falling.next = negative
        if action == NOTE_DEFINED:
            defined.next = negative
        if action == NOTE_VARIED:
            varied.next = varied and negative
        if action == NOTE_ABOVE:
            above.next = not (negative or falling)
        if action == NOTE_BIT:
            probe.next = probe >> 1
            if negative:
                root.next = (root & (probe ^ EVERY)) | (probe >> 1)
            else:
                root.next = root | (probe >> 1)

    @always_seq(clock.clk.posedge, clock.rst)
    def publish() -> None:
        magnitude = intbv(0, min=-2 * ONE, max=2 * ONE)
        carry = intbv(0, min=-2, max=2)
        if finish:
            magnitude[:] = root
            carry[:] = 0
            if falling:  # negated as its complement and a carry, which needs no multiplexer
                magnitude[:] = ~magnitude
                carry[:] = 1
            if not defined:
                result.r.next = 0
            else:
                result.r.next = magnitude + carry
            result.defined.next = defined
            result.above.next = defined and above
            result.varied.next = defined and varied

    machine = wide_mac(clock, running, row, value, slot, action, argument, negative)
    return fetch, machine, choose_input, find_end, advance, take_notes, publish
