"""One template engine for both leads and the signature."""

from myhdl import always_comb, block

from ...golden.spec.formats import WAVE
from ...golden.spec.monitor import QRS_WINDOW
from ..clock_enable import enable
from ..ports import Traits
from ..signals import Clock, Instances, fixed, flag, flags, unsigned
from .template_engine import PUSH, template_engine
from .template_store import FIRST_LEAD, SECOND_LEAD, SIGNATURE, TemplatePort


class EngineClient:
    """The signature's use of the engine, between the leads' frames. All hear its answers."""

    def __init__(self) -> None:
        self.order, self.template_port = unsigned(3), TemplatePort()
        self.ask, self.answered, self.likeness = flag(), flag(), Traits()


class LeadClient:
    """A lead's use of it, while that is `working`. The second lead goes first."""

    def __init__(self, engine: EngineClient) -> None:
        self.order, self.wave, (self.ask, self.working) = unsigned(2), fixed(WAVE), flags(2)
        self.answered, self.likeness = engine.answered, engine.likeness


@block
def shared_engine(clock: Clock, leads: list[LeadClient], client: EngineClient) -> Instances:
    first, second, TWO = leads[0], leads[-1], len(leads) > 1
    start, order, which, wave = flag(), unsigned(3), unsigned(2), fixed(WAVE)

    @always_comb
    def share() -> None:
        start.next = first.ask or second.ask or client.ask
        if TWO and second.working:
            which.next = SECOND_LEAD
            order.next = second.order
            wave.next = second.wave
        else:
            which.next = FIRST_LEAD if client.order == PUSH else SIGNATURE
            order.next = first.order if client.order == PUSH else client.order
            wave.next = first.wave

    results = client.answered, client.likeness, which, client.template_port
    engine = template_engine(clock, start, order, wave, *results, window=QRS_WINDOW)
    return share, enable(clock, start, client.answered, engine)
