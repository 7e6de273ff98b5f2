"""A template engine that its owner shares with a guest, who has a template of its own."""

from myhdl import always_comb, block

from ...golden.spec import monitor as spec
from ..ports import Likeness
from ..signals import Clock, Instances, Wire, flag, unsigned
from .template_engine import PUSH, template_engine
from .template_store import Door

GUEST_BANK = 3


class Guest:
    """It may give an `order` other than PUSH only between the owner's frames."""

    def __init__(self) -> None:
        self.ask, self.order, self.door, self.busy = flag(), unsigned(3), Door(), flag()
        self.answered, self.likeness = flag(), Likeness()  # which the owner reads too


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
    start, any_order, any_bank = flag(), unsigned(3), unsigned(2)

    @always_comb
    def share() -> None:
        start.next = ask or guest.ask
        guest.busy.next = guest.order != PUSH
        any_order.next = order if guest.order == PUSH else guest.order
        any_bank.next = bank if guest.order == PUSH else GUEST_BANK

    results = guest.answered, guest.likeness, guest.door
    engine = template_engine(clock, start, any_order, wave, late, any_bank, *results, window=window)
    return share, engine
