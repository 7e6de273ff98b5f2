"""The first lead's beats against the signature's template, on the engine of `beat_shapes`."""

from myhdl import always_seq, block

from ...golden.spec import signature as spec
from ...golden.spec.codes import Shape
from ...golden.spec.monitor import UNLIKENESS
from ..alarms.stopwatch import Watch, stopwatch
from ..beats.shared_engine import EngineClient
from ..beats.template_engine import COMPARE, LEARN, PUSH, RECHECK
from ..join import join
from ..ports import Complex
from ..signals import Clock, Instances, Wire, flags
from .ports import BeatSummary, SignatureState


@block
def signature_beats(
    clock: Clock,
    start: Wire,
    tick: Wire,
    qrs: Complex,
    shape: Wire,
    verdict: SignatureState,
    client: EngineClient,
    done: Wire,
    summary: BeatSummary,
) -> Instances:
    """One frame for each `start`, once `beat_shapes` is done. `summary` is whole after a tick.

    Most beats match where that aligned them, which saves the search.
    """
    SAME, MATCH = int(Shape.SAME), UNLIKENESS.code(spec.MATCH)
    watch, (timed, shaped, seen) = Watch(), flags(3)

    @always_seq(clock.clk.posedge, clock.rst)
    def match() -> None:
        client.ask.next = False
        shaped.next = False
        if start:
            summary.distorted.next = summary.distorted and not watch.ticked
            if qrs.found and verdict.ready:
                client.order.next = RECHECK if shape == SAME else COMPARE
                client.ask.next = True
            elif qrs.found and verdict.learning and shape == SAME:
                client.order.next = LEARN
                client.ask.next = True
            else:
                shaped.next = True
        elif client.answered and client.order != PUSH:
            unlike = client.order != LEARN and client.likeness.unlikeness >= MATCH
            if unlike and client.order == RECHECK:
                client.order.next = COMPARE
                client.ask.next = True
            else:
                summary.distorted.next = summary.distorted or unlike
                client.order.next = PUSH
                shaped.next = True

    @always_seq(clock.clk.posedge, clock.rst)
    def measure() -> None:
        if start and watch.ticked:
            summary.shortest.next = 0
            summary.longest.next = 0
            seen.next = False
        elif watch.judge:
            seen.next = True
            if not seen or watch.interval < summary.shortest:
                summary.shortest.next = watch.interval
            if watch.interval > summary.longest:
                summary.longest.next = watch.interval
        elif watch.close and watch.ticked and watch.since > summary.longest:
            summary.longest.next = watch.since

    timer = stopwatch(clock, start, tick, qrs.found, qrs.late, watch, timed)
    return timer, match, measure, join(clock, [timed, shaped], done)
