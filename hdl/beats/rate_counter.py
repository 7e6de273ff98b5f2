"""Heart rate from the spacing of beats, with what the channel knows against itself."""

from myhdl import always, always_comb, always_seq, block, concat, intbv, modbv

from ...golden.spec import beats as spec
from ...golden.spec.codes import Evidence
from ...golden.spec.formats import WordLengths
from ..arith.parity import odd
from ..part import part
from ..ports import Beat, Health, Reading, Rhythm
from ..safety.parity_guard import Parities, parity_guard
from ..signals import Bit, Clock, Instances, Wire, counter, flag, flags, unsigned, wrapping
from .rate_divider import rate_divider
from .rhythm import rhythm

SPAN_BITS = (spec.WINDOW_FRAMES + spec.TIMEOUT_FRAMES).bit_length()


@part()
@block
def rate_counter(
    clock: Clock,
    start: Bit,
    tick: Bit,
    beat: Beat,
    health: Health,
    done: Bit,
    reading: Reading,
    counted: Health | None = None,
    poor: Wire | bool = False,
    *,
    words: WordLengths,
    checked: bool = True,
) -> Instances:
    """One frame for each `start`. `reading` changes only on a frame with `tick` high.

    `reading.valid` is low until two intervals are known, so one stray beat never shows as a rate.
    `counted` stands for `health` in clearing the intervals. A signal that is `poor` is evidence
    against a channel that has a rate. If it is `checked`, its registers have parity; a channel that
    has lost a bit then starts afresh, and says so until its window is full.
    Takes five cycles, and up to 115 on a tick.
    """
    state, count, span = Rhythm(), counter(spec.MOST_INTERVALS), unsigned(SPAN_BITS)
    tracked, summed, divided, failed, corrupt, upset, newly_upset = flags(7)
    bad_rhythm, bad_walk, bad_rate = (flag() if checked else False for _ in range(3))
    WINDOW, MOST, parity = spec.WINDOW_FRAMES, spec.MOST_INTERVALS, Parities(bpm=reading.bpm)
    ARITHMETIC = Evidence.ARITHMETIC.bit_length() - 1

    @always_comb
    def notice() -> None:
        newly_upset.next = (bad_rhythm or bad_walk or bad_rate) and not upset

    @always_seq(clock.clk.posedge, clock.rst)
    def remember() -> None:
        if (start and health.corrupt) or bad_rhythm or bad_walk or bad_rate:
            upset.next = True
        elif done and reading.faults[ARITHMETIC] and (span >= WINDOW or count == MOST):
            upset.next = False

    @always_seq(clock.clk.posedge, clock.rst)
    def publish() -> None:
        done.next = divided or (tracked and not tick)
        if divided:
            valid = count >= 2
            flat = health.flat and not (valid or health.missing or health.railed)
            noisy = state.noisy or (valid and poor)
            reading.valid.next = valid
            reading.steady.next = state.steady
            reading.erratic.next = state.erratic
            miscounted = failed or corrupt or upset
            reading.faults.next = concat(
                miscounted, noisy, not valid, flat, health.railed, health.missing
            )

    return (
        rhythm(
            clock,
            start,
            beat,
            counted or health,
            tracked,
            state,
            bad_rhythm if checked else None,
            newly_upset,
        ),
        _window(
            clock, tracked, tick, state, summed, count, span, corrupt, bad_walk if checked else None
        ),
        rate_divider(clock, summed, count, span, divided, reading.bpm, parity, failed, words=words),
        parity_guard(clock, parity, bad_rate) if checked else (),
        notice,
        remember,
        publish,
    )


@block
def _window(
    clock: Clock,
    start: Wire,
    tick: Wire,
    state: Rhythm,
    done: Wire,
    count: Wire,
    span: Wire,
    corrupt: Wire,
    upset: Wire | None,
) -> Instances:
    """Store each interval. On a tick, add up the latest ones afresh; only then does `done` come."""
    MOST, WINDOW = spec.MOST_INTERVALS, spec.WINDOW_FRAMES
    BITS = spec.INTERVAL_BITS
    ring = [unsigned(BITS + 1) for _ in range(1 << MOST.bit_length())]
    head, back = wrapping(MOST.bit_length()), counter(MOST)
    address, fetched = wrapping(len(head)), unsigned(BITS + 1)
    fetching, adding = flags(2)
    parity = Parities(head=head, back=back, count=count, span=span)

    @always_comb
    def point() -> None:
        storing = start and state.closed
        address.next = head if storing else head + 1 + back  # the ring is filled downwards

    @always(clock.clk.posedge)
    def remember() -> None:
        if start and state.closed:
            ring[address].next = concat(odd(state.interval), state.interval)
        else:
            fetched.next = ring[address]

    @always_seq(clock.clk.posedge, clock.rst)
    def walk() -> None:
        lower = modbv(0)[len(head) :]
        further = intbv(0, min=0, max=MOST + 1)
        counted = intbv(0, min=0, max=MOST + 1)
        total = intbv(0)[SPAN_BITS:]
        enough = back == state.depth or count == MOST or span >= WINDOW
        fetching.next = (start and tick) or adding
        adding.next = fetching and not enough
        done.next = fetching and enough
        if start:
            if state.closed:
                lower[:] = head - 1
                head.next = lower
                parity.head.next = not odd(lower)
            corrupt.next = False
            if state.overdue:
                counted[:] = 1
                total[:] = state.interval
        elif adding:
            further[:] = back + 1
            counted[:] = count + 1
            total[:] = span + fetched[BITS:]
            corrupt.next = corrupt or odd(fetched)
        if start or adding:
            back.next = further
            count.next = counted
            span.next = total
            parity.back.next = not odd(further)
            parity.count.next = not odd(counted)
            parity.span.next = not odd(total)

    return (
        point,
        remember,
        walk,
        () if upset is None else parity_guard(clock, parity, upset),
    )
