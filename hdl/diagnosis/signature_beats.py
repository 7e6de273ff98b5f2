"""The first lead's beats against the signature's template, on the engine of `beat_shapes`."""

from myhdl import always_comb, always_seq, block

from ...golden.spec import signature as spec
from ...golden.spec.codes import Shape
from ...golden.spec.monitor import POINTS, UNLIKENESS
from ..alarms.stopwatch import Stopwatch
from ..arith.compiler import State
from ..beats.shared_engine import EngineClient
from ..beats.template_engine import COMPARE, LEARN, PUSH, RECHECK
from ..beats.template_store import TemplatePort
from ..signals import Clock, Instances, Wire, flag
from .ports import Access, SignatureState, Stored


@block
def signature_beats(
    clock: Clock,
    start: Wire,
    found: Wire,
    shape: Wire,
    verdict: SignatureState,
    client: EngineClient,
    done: Wire,
    distorted: Wire,
) -> Instances:
    """One frame for each `start`, once `beat_shapes` is done.

    Most beats match where that aligned them, which saves the search.
    """
    SAME, MATCH = int(Shape.SAME), UNLIKENESS.code(spec.MATCH)

    @always_seq(clock.clk.posedge, clock.rst)
    def match() -> None:
        client.ask.next = False
        done.next = False
        if start:
            distorted.next = False
            if found and verdict.ready:
                client.order.next = RECHECK if shape == SAME else COMPARE
                client.ask.next = True
            elif found and verdict.learning and shape == SAME:
                client.order.next = LEARN
                client.ask.next = True
            else:
                done.next = True
        elif client.answered and client.order != PUSH:
            unlike = client.order != LEARN and client.likeness.unlikeness >= MATCH
            if unlike and client.order == RECHECK:
                client.order.next = COMPARE
                client.ask.next = True
            else:
                distorted.next = unlike
                client.order.next = PUSH
                done.next = True

    return (match,)


@block
def template_access(
    clock: Clock,
    take: Wire,
    access: Access,
    ready: Wire,
    word: Wire,
    port: TemplatePort,
    stored: Stored,
) -> Instances:
    """The template's words are behind the engine's `port`. Any other is the calculator's `word`."""
    POINT_BITS, VALUE_BITS, in_template = len(port.point), len(port.value), flag()

    @always_seq(clock.clk.posedge, clock.rst)
    def hold() -> None:
        if take:
            stored.found.next = access.read
            in_template.next = access.address < POINTS
            port.write.next = access.write and access.address < POINTS
            port.point.next = access.address[POINT_BITS:]
            port.value.next = access.word[VALUE_BITS:].signed()

    @always_comb
    def show() -> None:
        stored.word.next = port.data if in_template and ready else word

    return hold, show


class TickOfBeats(State):
    """A `BeatSummary`, from a frame after one tick to the next."""

    def __init__(self) -> None:
        self.shortest = self.longest = 0
        self.distorted = False

    def add(self, watch: Stopwatch, distorted: bool) -> None:
        if not self.shortest or watch.interval < self.shortest:
            self.shortest = watch.interval
        self.longest = max(watch.interval, self.longest)
        self.distorted = self.distorted or distorted

    def end(self, watch: Stopwatch) -> None:
        self.longest = max(watch.since, self.longest)

    def clear(self) -> None:
        self.shortest = self.longest = self.distorted = False
