"""A template engine that its owner lends to `beat_sorter` and to the signature."""

from myhdl import always_comb, block

from ...golden.spec import monitor as spec
from ...golden.spec.beats import INTERVAL_BITS
from ...golden.spec.families import SHIFTS
from ..ports import Likeness
from ..signals import Clock, Instances, Wire, flag, flags, unsigned
from .template_engine import PUSH, template_engine
from .template_store import TemplatePort

BANK_BITS = 4  # the owner has the first two banks, and the signature the last
SIGNATURE_BANK = (1 << BANK_BITS) - 1


class EngineRequest:
    """The sorter's order, which both leads' engines see. It holds until they have answered."""

    def __init__(self) -> None:
        self.order, self.bank, self.late = unsigned(3), unsigned(BANK_BITS), unsigned(INTERVAL_BITS)


class EngineClient:
    """An order other than PUSH may be given only between the owner's frames, and one at a time."""

    def __init__(self, request: EngineRequest, *, signature: bool = False) -> None:
        self.request, self.sent = request, flag()  # `sent` starts this engine on the request
        self.signature = signature  # which has `ask`, `order` and `template_port`
        self.ask, self.order, self.template_port = flag(), unsigned(3), TemplatePort()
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
    client: EngineClient,
    *,
    window: spec.Window,
) -> Instances:
    request, (start, asked, signing, sorting) = client.request, flags(4)
    any_order, any_bank, any_late = unsigned(3), unsigned(BANK_BITS), unsigned(len(late))
    own_order = unsigned(3)

    if client.signature:

        @always_comb
        def admit() -> None:
            asked.next = ask or client.ask
            signing.next = client.order != PUSH
            own_order.next = order if client.order == PUSH else client.order

    else:

        @always_comb
        def admit() -> None:
            asked.next = ask
            signing.next = False
            own_order.next = order

    @always_comb
    def share() -> None:
        start.next = asked or client.sent
        client.busy.next = signing or request.order != PUSH
        sorting.next = request.order != PUSH
        if request.order != PUSH:
            any_order.next = request.order
            any_bank.next = request.bank
            any_late.next = request.late
        else:
            any_order.next = own_order
            any_bank.next = SIGNATURE_BANK if signing else bank
            any_late.next = late

    results = client.answered, client.likeness, client.template_port if client.signature else None
    wanted = any_order, wave, any_late, any_bank
    engine = template_engine(
        clock, start, *wanted, *results, sorting, window=window, wide_shifts=SHIFTS
    )
    return admit, share, engine


@block
def no_engine(client: EngineClient) -> Instances:
    """For a lead that is absent: it answers at once, and has no complex."""

    @always_comb
    def answer() -> None:
        client.answered.next = client.sent
        client.likeness.unlikeness.next = 0
        client.likeness.growth.next = 0
        client.likeness.width.next = 0
        client.likeness.size.next = 0

    return (answer,)
