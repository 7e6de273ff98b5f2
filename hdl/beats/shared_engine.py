"""A template engine that its owner lends to `beat_sorter` and to the signature."""

from myhdl import always_comb, block

from ...golden.spec import monitor as spec
from ...golden.spec.beats import INTERVAL_BITS
from ...golden.spec.families import SHIFTS
from ..ports import Likeness
from ..signals import Clock, Instances, Wire, flag, flags, unsigned
from .template_engine import PUSH, template_engine
from .template_store import Door

BANK_BITS = 4  # the owner has the first two banks, and the signature the last
SIGNATURE_BANK = (1 << BANK_BITS) - 1


class Errand:
    """The sorter's order, which both leads' engines see. It holds until they have answered."""

    def __init__(self) -> None:
        self.order, self.bank, self.late = unsigned(3), unsigned(BANK_BITS), unsigned(INTERVAL_BITS)


class Guest:
    """An order other than PUSH may be given only between the owner's frames, and one at a time."""

    def __init__(self, errand: Errand, *, signature: bool = False) -> None:
        self.errand, self.sent = errand, flag()  # `sent` starts this engine on the errand
        self.signature = signature  # which has `ask`, `order` and `door`
        self.ask, self.order, self.door = flag(), unsigned(3), Door()
        self.busy = flag()
        # The owner's too.
        self.answered, self.likeness = flag(), Likeness()
        self.interval, self.after_outage = unsigned(INTERVAL_BITS), flag()


@block
def shared_engine(
    clock: Clock,
    ask: Wire,
    order: Wire,
    wave: Wire,
    late: Wire,
    bank: Wire,
    guest: Guest,
    *,
    window: spec.Window,
) -> Instances:
    errand, (start, asked, signing, sorting) = guest.errand, flags(4)
    any_order, any_bank, any_late = unsigned(3), unsigned(BANK_BITS), unsigned(len(late))
    own_order = unsigned(3)

    if guest.signature:

        @always_comb
        def admit() -> None:
            asked.next = ask or guest.ask
            signing.next = guest.order != PUSH
            own_order.next = order if guest.order == PUSH else guest.order

    else:

        @always_comb
        def admit() -> None:
            asked.next = ask
            signing.next = False
            own_order.next = order

    @always_comb
    def share() -> None:
        start.next = asked or guest.sent
        guest.busy.next = signing or errand.order != PUSH
        sorting.next = errand.order != PUSH
        if errand.order != PUSH:
            any_order.next = errand.order
            any_bank.next = errand.bank
            any_late.next = errand.late
        else:
            any_order.next = own_order
            any_bank.next = SIGNATURE_BANK if signing else bank
            any_late.next = late

    results = guest.answered, guest.likeness, guest.door if guest.signature else None
    wanted = any_order, wave, any_late, any_bank
    engine = template_engine(
        clock, start, *wanted, *results, sorting, window=window, wide_shifts=SHIFTS
    )
    return admit, share, engine


@block
def no_engine(guest: Guest) -> Instances:
    """For a lead that is absent: it answers at once, and has no complex."""

    @always_comb
    def answer() -> None:
        guest.answered.next = guest.sent
        guest.likeness.unlikeness.next = 0
        guest.likeness.growth.next = 0
        guest.likeness.width.next = 0
        guest.likeness.size.next = 0

    return (answer,)
