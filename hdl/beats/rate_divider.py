"""The division that turns intervals into a rate, and its known-answer test."""

from myhdl import always, always_comb, always_seq, block, concat, intbv

from ...golden.spec.formats import WordLengths
from ...golden.spec.timing import FRAMES_PER_MINUTE
from ..arith.parity import odd
from ..safety.parity_guard import Parities
from ..signals import Clock, Instances, Wire, counter, flags, unsigned

PATTERN = 0x10ABB1D  # a regular one would leave some bits of the remainder untried


@block
def rate_divider(
    clock: Clock,
    start: Wire,
    count: Wire,
    span: Wire,
    done: Wire,
    bpm: Wire,
    parity: Parities,
    failed: Wire,
    *,
    words: WordLengths,
) -> Instances:
    """`count` intervals in `span` frames as a rate, or zero for fewer than two. Takes 78 cycles.

    Two divisions whose answers are known come first. Their bits are complementary. One leaves no
    remainder and the other the largest, so that an error in the remainder shows in a quotient,
    whichever its sign. Each dividend comes from ROM a bit at a time, and the rate is shifted
    straight into `bpm`, which means nothing from `start` to `done`.
    """
    DIVISOR_0, ANSWER_0 = PATTERN % span.max, PATTERN // span.max % bpm.max
    DIVISOR_1, ANSWER_1 = span.max - 1 - DIVISOR_0, bpm.max - 1 - ANSWER_0
    REST, PLACES, TOP = len(span), len(span) + len(bpm), len(bpm) - 1
    FIRST_TEST, SIGN, SPAN = 1 << len(count), REST + 1, 2 << REST
    rows = [(n * FRAMES_PER_MINUTE << words.rate_frac, 0) for n in range(FIRST_TEST)]
    rows += [(DIVISOR_0 * ANSWER_0, ANSWER_0), (DIVISOR_1 * (ANSWER_1 + 1) - 1, ANSWER_1)]
    BITS = tuple(word for row in rows for word in _bit_by_bit(*row, PLACES))
    turn, place, bits = counter(2), counter(PLACES), unsigned(2)
    address, divisor = unsigned(1 + len(count) + len(place)), unsigned(REST)
    remainder, (stepping, again) = unsigned(REST), flags(2)

    @always_comb
    def choose() -> None:
        row = intbv(0)[len(count) + 1 :]
        if turn[1]:
            row[:] = count
            divisor.next = span
        elif turn[0]:
            row[:] = FIRST_TEST + 1
            divisor.next = DIVISOR_1
        else:
            row[:] = FIRST_TEST
            divisor.next = DIVISOR_0
        address.next = concat(row, place)

    @always(clock.clk.posedge)
    def fetch() -> None:
        bits.next = BITS[int(address)]

    @always_seq(clock.clk.posedge, clock.rst)
    def advance() -> None:
        last = place == PLACES
        more = start or again or (stepping and not last)
        stepping.next = more
        place.next = place + 1 if more else 0
        again.next = last and not turn[1]
        done.next = last and turn[1]
        if last:
            turn.next = 0 if turn[1] else turn + 1

    @always_seq(clock.clk.posedge, clock.rst)
    def divide() -> None:
        brought = intbv(0)[SIGN:]
        trial = intbv(0, min=-SPAN, max=SPAN)
        shifted = intbv(0)[len(bpm) :]
        remainder.next = 0
        if start:
            failed.next = False
        if stepping:
            brought[:] = concat(remainder, bits[0])
            trial[:] = brought - divisor
            if trial[SIGN]:
                remainder.next = brought[REST:]
            else:
                remainder.next = trial[REST:]
            if turn[1]:
                shifted[:] = concat(bpm[TOP:], count >= 2 and not trial[SIGN])
                bpm.next = shifted
                parity.bpm.next = not odd(shifted)
            elif bits[1] == trial[SIGN]:
                failed.next = True

    return choose, fetch, advance, divide


def _bit_by_bit(dividend: int, answer: int, places: int) -> list[int]:
    """A bit of each in every word, the highest first, and then zeros up to a power of two."""
    words = [(answer >> at & 1) << 1 | dividend >> at & 1 for at in reversed(range(places))]
    return words + [0] * ((1 << places.bit_length()) - places)
