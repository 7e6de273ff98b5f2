"""Whether two rates are related: the truth table's third input."""

from myhdl import always_comb, always_seq, block, intbv

from ...golden.spec import voting as spec
from ...golden.spec.formats import WordLengths
from ..arith.compare import at_least
from ..part import part
from ..ports import Anchor, Correlation, Limit, Match, Reading
from ..signals import Bit, Clock, Instances, Wire, counter, fixed, flags, signed, unsigned


@part()
@block
def agreement(
    clock: Clock,
    start: Bit,
    a: Reading,
    b: Reading,
    anchor: Anchor,
    correlation: Correlation,
    tolerance_bpm: Limit,
    published: Bit,
    done: Bit,
    match: Match,
    *,
    words: WordLengths,
) -> Instances:
    """Compare A with the anchor, B with the anchor, then A with B, and decide. Takes 14 cycles."""
    GRACE = spec.GRACE_TICKS
    x, y = fixed(words.rate), fixed(words.rate)
    turn, grace = counter(2), counter(GRACE)
    compare, compared, close, wide, decide = flags(5)

    @always_comb
    def operands() -> None:
        if turn == 1:
            x.next = b.bpm
        else:
            x.next = a.bpm
        if turn == 2:
            y.next = b.bpm
        else:
            y.next = anchor.bpm

    @always_seq(clock.clk.posedge, clock.rst)
    def advance() -> None:
        compare.next = start or (compared and turn != 2)
        decide.next = compared and turn == 2
        if start:
            turn.next = 0
        elif compared and turn == 0:
            match.near_a.next = close and a.valid and anchor.known
            turn.next = 1
        elif compared and turn == 1:
            match.near_b.next = close and b.valid and anchor.known
            turn.next = 2
        elif compared:
            match.close.next = close and a.valid and b.valid

    @always_seq(clock.clk.posedge, clock.rst)
    def relate() -> None:
        done.next = decide
        if decide:
            both = a.valid and b.valid
            one_sided = wide and ((match.near_a and a.steady) or (match.near_b and b.steady))
            agree = match.close or (both and grace != 0 and not one_sided)
            scattered = a.erratic and b.erratic and not (match.near_a or match.near_b)
            needs_r = correlation.varied or scattered
            if published:
                match.related.next = both and correlation.above
            else:
                match.related.next = agree and (correlation.above or not needs_r)
            if match.close:
                grace.next = GRACE
            elif not agree or grace == 1:
                grace.next = 0
            elif wide:
                grace.next = grace - 2
            else:
                grace.next = grace - 1

    distance = _distance(clock, compare, x, y, tolerance_bpm, compared, close, wide, words=words)
    return operands, distance, advance, relate


@block
def _distance(
    clock: Clock,
    start: Wire,
    x: Wire,
    y: Wire,
    tolerance_bpm: Wire,
    done: Wire,
    close: Wire,
    wide: Wire,
    *,
    words: WordLengths,
) -> Instances:
    """`close`: within one tolerance of each other. `wide`: more than two apart. Three cycles."""
    BITS, TO_FIXED, TO_SHARE = len(x) + 1, words.rate_frac + 1, spec.TOLERANCE_SHIFT - 1
    difference, gap, twice = signed(BITS), unsigned(len(x)), unsigned(BITS)
    subtracted, measured = flags(2)

    @always_seq(clock.clk.posedge, clock.rst)
    def measure() -> None:
        share = intbv(0)[BITS:]
        least = intbv(0)[BITS:]
        subtracted.next = start
        measured.next = subtracted
        done.next = measured
        if start:
            difference.next = x - y
        if subtracted:
            least[:] = tolerance_bpm << TO_FIXED
            if difference < 0:
                gap.next = -difference
                share[:] = x >> TO_SHARE
            else:
                gap.next = difference
                share[:] = y >> TO_SHARE
            if at_least(share, least):
                twice.next = share
            else:
                twice.next = least
        if measured:
            share[:] = twice >> 1
            close.next = at_least(share, gap)
            wide.next = not at_least(twice, gap)

    return (measure,)
