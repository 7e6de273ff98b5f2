"""Atrial fibrillation, from the intervals between normal beats."""

from myhdl import always, always_comb, always_seq, block, concat, intbv, modbv

from ...golden.spec import afib as spec
from ...golden.spec.afib_weights import WEIGHTS
from ...golden.spec.beats import INTERVAL_BITS
from ..part import part
from ..ports import Frames
from ..signals import Bit, Clock, Instances, Wire, counter, flags, signed, unsigned, wrapping

COUNT_BITS = spec.HISTORY.bit_length()


class Features:
    def __init__(self) -> None:
        self.step, self.last_step = unsigned(3), unsigned(3)
        self.tight, self.loose, self.pairs = (counter(spec.HISTORY) for _ in range(3))


@part()
@block
def afib_detector(
    clock: Clock, start: Bit, interval: Frames, normal: Bit, done: Bit, fibrillating: Bit
) -> Instances:
    """One beat for each `start`, in at most 25 cycles. `interval` holds until `done`."""
    LONGEST, HISTORY = spec.LONGEST_INTERVAL, spec.HISTORY
    filled, features = counter(HISTORY), Features()
    after_normal, store, compare, compared, skip = flags(5)

    @always_comb
    def admit() -> None:
        usable = normal and after_normal and interval < LONGEST
        store.next = start and usable
        compare.next = start and usable and filled == HISTORY
        skip.next = start and not (usable and filled == HISTORY)

    @always_seq(clock.clk.posedge, clock.rst)
    def note() -> None:
        if start:
            after_normal.next = normal
        if store and filled != HISTORY:
            filled.next = filled + 1

    return (
        admit,
        note,
        _compare(clock, store, compare, interval, compared, features),
        _weigh(clock, compared, skip, interval, features, done, fibrillating),
    )


@block
def _compare(
    clock: Clock, store: Wire, start: Wire, interval: Wire, done: Wire, features: Features
) -> Instances:
    """With each earlier interval in turn, the latest first."""
    HISTORY, TIGHT, NEAR, LOOSE = spec.HISTORY, spec.TIGHT_SHIFT, spec.NEAR_SHIFT, spec.LOOSE_SHIFT
    SIGN = INTERVAL_BITS
    ring, earlier = [unsigned(SIGN) for _ in range(1 << COUNT_BITS)], unsigned(SIGN)
    head, place, were_near = wrapping(COUNT_BITS), wrapping(COUNT_BITS), unsigned(HISTORY)
    reading, began, fetched, latest = flags(4)

    @always(clock.clk.posedge)
    def remember() -> None:
        if store:
            ring[head].next = interval
        if reading:
            earlier.next = ring[place]

    @always_seq(clock.clk.posedge, clock.rst)
    def advance() -> None:
        began.next = start
        latest.next = began
        reading.next = start or (reading and place != head)
        fetched.next = reading
        done.next = fetched and not reading
        if store:
            head.next = head + 1
            place.next = head - 1
        elif reading:
            place.next = place - 1

    @always_seq(clock.clk.posedge, clock.rst)
    def count() -> None:
        apart = modbv(0)[SIGN + 1 :]
        size = intbv(0)[2:]
        if start:
            features.tight.next = 0
            features.loose.next = 0
            features.pairs.next = 0
        elif fetched:
            apart[:] = interval - earlier
            shorter = bool(apart[SIGN])
            if shorter:
                apart[:] = earlier - interval
            size[:] = 3
            if apart <= (interval >> LOOSE):
                size[:] = 2
                features.loose.next = features.loose + 1
            near = apart <= (interval >> NEAR)
            were_near.next = concat(near, were_near[HISTORY:1])
            if near:
                size[:] = 1
                if were_near[0]:
                    features.pairs.next = features.pairs + 1
            if apart <= (interval >> TIGHT):
                size[:] = 0
                shorter = False
                features.tight.next = features.tight + 1
            if latest:
                features.step.next = concat(shorter, size)
                features.last_step.next = features.step

    return remember, advance, count


@block
def _weigh(
    clock: Clock,
    start: Wire,
    skip: Wire,
    interval: Wire,
    features: Features,
    done: Wire,
    fibrillating: Wire,
) -> Instances:
    """Adds each feature's weight to the doubt, or on `skip` one fixed weight."""
    LAST, (_, PACE, TIGHT, LOOSE, PAIRS) = len(spec.FEATURES) - 1, spec.BASES
    ONSET, OFFSET, SKIPPED, SHIFT = spec.ONSET, spec.OFFSET, spec.SKIPPED, spec.PACE_SHIFT
    SLOWEST, ROWS, MOST = spec.FEATURES["pace"] - 1, len(WEIGHTS), spec.MOST_WEIGHT
    DOUBT_BITS = (max(ONSET, OFFSET) + len(spec.FEATURES) * MOST).bit_length() + 1
    feature, weight, doubt = counter(LAST), signed(MOST.bit_length() + 1), signed(DOUBT_BITS)
    looking, adding, deciding = flags(3)

    @always_seq(clock.clk.posedge, clock.rst)
    def look_up() -> None:
        row = intbv(0, min=0, max=ROWS)
        pace = intbv(0)[INTERVAL_BITS - SHIFT :]
        found = intbv(0, min=-MOST, max=MOST + 1)
        looking.next = start or (looking and feature != LAST)
        adding.next = looking or skip
        deciding.next = adding and not looking
        done.next = deciding
        if skip:
            weight.next = SKIPPED
        elif looking:
            feature.next = 0 if feature == LAST else feature + 1
            pace[:] = interval >> SHIFT
            if pace > SLOWEST:
                pace[:] = SLOWEST
            if feature == 0:
                row[:] = concat(features.step, features.last_step)
            elif feature == 1:
                row[:] = PACE | pace
            elif feature == 2:
                row[:] = TIGHT | features.tight
            elif feature == 3:
                row[:] = LOOSE | features.loose
            else:
                row[:] = PAIRS | features.pairs
            found[:] = WEIGHTS[int(row)]
            weight.next = found

    @always_seq(clock.clk.posedge, clock.rst)
    def decide() -> None:
        if adding:
            doubt.next = doubt - weight if fibrillating else doubt + weight
        elif deciding:
            turned = (fibrillating and doubt >= OFFSET) or (not fibrillating and doubt >= ONSET)
            if turned:
                fibrillating.next = not fibrillating
            if turned or doubt < 0:
                doubt.next = 0

    return look_up, decide
