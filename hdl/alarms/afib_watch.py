"""Atrial fibrillation in the beats of whichever lead gives the rhythm."""

from myhdl import always_comb, always_seq, block

from ...golden.spec.codes import BeatKind
from ..arith.choose import choose
from ..part import part
from ..ports import Complex
from ..signals import Bit, Clock, Instances, flag, flags
from .afib_detector import afib_detector
from .stopwatch import Watch, stopwatch


@part()
@block
def afib_watch(
    clock: Clock,
    start: Bit,
    chosen: Bit,
    qrs1: Complex,
    qrs2: Complex,
    done: Bit,
    fibrillating: Bit,
) -> Instances:
    """One frame for each `start`, in one cycle, and at most 26 on a beat.

    `chosen` is high while the second lead is the one.
    """
    NORMAL = int(BeatKind.NORMAL)
    qrs, watch, (normal, beatless, judged) = Complex(), Watch(), flags(3)

    @always_seq(clock.clk.posedge, clock.rst)
    def note() -> None:
        beatless.next = start and not qrs.found
        if start:
            normal.next = qrs.kind == NORMAL

    @always_comb
    def finish() -> None:
        done.next = beatless or judged

    return (
        choose(chosen, qrs1, qrs2, qrs),
        stopwatch(clock, start, False, qrs.found, qrs.late, watch, flag()),
        afib_detector(clock, watch.judge, watch.interval, normal, judged, fibrillating),
        note,
        finish,
    )
