"""Whether a lead's rate is to be believed, by how familiar its latest beats are."""

from typing import Annotated

from myhdl import always_seq, block, intbv

from ...golden.spec import monitor as spec
from ...golden.spec.codes import Shape
from ..arith.compare import at_least
from ..part import part
from ..ports import Level, ShapeCode
from ..signals import Bit, Clock, Instances, Wire, counter


@part()
@block
def lead_grade(
    clock: Clock,
    start: Bit,
    found: Bit,
    shape: ShapeCode,
    novelty: Annotated[Wire, spec.UNLIKENESS],
    level: Level,
    done: Bit,
    poor: Bit,
    suspect: Bit,
) -> Instances:
    """One frame for each `start`, in one cycle.

    `suspect` says that its beat may be noise, in a lead that is not yet `poor`. A poor lead must
    recover well before it is believed again, not just in a lull of the noise.
    """
    UNFAMILIAR, MOST = spec.UNLIKENESS.code(spec.UNFAMILIAR_QRS), spec.UNFAMILIAR_MOST
    POOR, POOR_LEVEL, STRANGE = spec.POOR, spec.ECG_LEVELS[spec.POOR], int(Shape.STRANGE)
    LINGERING, run = spec.RECOVERED + 1, counter(MOST)

    @always_seq(clock.clk.posedge, clock.rst)
    def grade() -> None:
        count = intbv(0, min=0, max=MOST + 1)
        done.next = start
        if start:
            count[:] = run
            if found and at_least(novelty, UNFAMILIAR):
                if run != MOST:
                    count[:] = run + 1
            elif found and at_least(run, 2):
                count[:] = run - 2
            elif found:
                count[:] = 0
            swamped = at_least(level, POOR_LEVEL) or at_least(count, POOR)
            lingers = poor and (at_least(level, LINGERING) or at_least(count, LINGERING))
            run.next = count
            poor.next = swamped or lingers
            suspect.next = found and shape == STRANGE and not (swamped or lingers)

    return (grade,)
