"""The log of faults and alarms: a queue of events, each stamped with its frame."""

from collections.abc import Mapping

from myhdl import always, always_comb, always_seq, block, concat, intbv

from ...golden.spec import registers as spec
from ..signals import Clock, Instances, Wire, flag, flags, unsigned, wrapping
from .wiring import any_of, tie

EVENT_BITS = spec.EVENT_KIND_BITS + spec.EVENT_DETAIL_BITS


@block
def event_log(
    clock: Clock,
    sources: Mapping[spec.Event, tuple[Wire, Wire]],
    now: Wire,
    remove: Wire,
    length: Wire,
    oldest: Wire,
    oldest_at: Wire,
    lost: Wire,
) -> Instances:
    """Each source is a one-cycle pulse and the detail that goes with it.

    Events that come together are stored in the order of `sources`, one a cycle. A full log keeps
    what it has, as the first events tell the cause, and pulses `lost`.
    """
    ENTRIES, TIME_BITS = spec.LOG_ENTRIES, len(now)
    ahead, offers = flags(len(sources) + 1), [unsigned(EVENT_BITS) for _ in sources]
    entries = [unsigned(EVENT_BITS + TIME_BITS) for _ in range(ENTRIES)]
    first, free = (wrapping((ENTRIES - 1).bit_length()) for _ in range(2))
    event, head, storing = unsigned(EVENT_BITS), unsigned(EVENT_BITS + TIME_BITS), flag()

    @always_comb
    def admit() -> None:
        storing.next = event != 0 and length != ENTRIES
        oldest.next = head[:TIME_BITS] if length != 0 else 0
        oldest_at.next = head[TIME_BITS:] if length != 0 else 0

    @always(clock.clk.posedge)
    def store() -> None:
        if storing:
            entries[free].next = concat(event, now)
        head.next = entries[first]

    @always_seq(clock.clk.posedge, clock.rst)
    def count() -> None:
        removing = remove and length != 0
        lost.next = event != 0 and not storing
        if storing:
            free.next = free + 1
        if removing:
            first.next = first + 1
        if storing and not removing:
            length.next = length + 1
        elif removing and not storing:
            length.next = length - 1

    waiting = [
        _wait_in_line(clock, pulse, detail, ahead[at], ahead[at + 1], offers[at], kind=int(kind))
        for at, (kind, (pulse, detail)) in enumerate(sources.items())
    ]
    return admit, store, count, tie(ahead[0], 0), waiting, any_of(offers, event)


@block
def _wait_in_line(
    clock: Clock, pulse: Wire, detail: Wire, ahead: Wire, behind: Wire, offer: Wire, *, kind: int
) -> Instances:
    TAG = kind << spec.EVENT_DETAIL_BITS
    waiting, held = flag(), unsigned(len(detail))

    @always_comb
    def queue() -> None:
        behind.next = ahead or waiting

    @always_seq(clock.clk.posedge, clock.rst)
    def hold() -> None:
        word = intbv(0)[EVENT_BITS:]
        if waiting and not ahead:
            word[:] = held | TAG
        offer.next = word
        waiting.next = pulse or (waiting and ahead)
        if pulse:
            held.next = detail

    return queue, hold


@block
def change_of(clock: Clock, steady: Wire, word: Wire, changed: Wire, *, bits: int) -> Instances:
    """`changed` is high in the first `steady` cycle in which the low `bits` of `word` are new."""
    before = unsigned(bits)

    @always_comb
    def compare() -> None:
        changed.next = steady and word[bits:] != before

    @always_seq(clock.clk.posedge, clock.rst)
    def remember() -> None:
        if steady:
            before.next = word[bits:]

    return compare, remember
