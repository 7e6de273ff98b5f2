"""An ECG lead's rise, without its baseline or its pacer pulses."""

from myhdl import always_seq, block

from ...golden.spec.beats import ECG
from ..arith.compiler import Program, State
from ..arith.instructions import Size
from ..arith.processor import processor
from ..ports import Health, Sample, Waves
from ..signals import Clock, Instances, Wire, flag
from .intake import Intake, sensor_port
from .pacer_filter import PacerFilter


class EcgFrontEnd(State):
    def __init__(self) -> None:
        self.intake, self.filter, self.marked = Intake(ECG), PacerFilter(), flag()

    def step(self, waves: Waves) -> int:
        INTAKE = self.intake
        INTAKE.step()
        self.filter.step(INTAKE.slope, INTAKE.at_rail, self.marked, waves)
        return self.filter.rise


@block
def ecg_front_end(
    clock: Clock,
    start: Wire,
    sample: Sample,
    marked: Wire | bool,
    done: Wire,
    health: Health,
    *,
    own: EcgFrontEnd,
    program: Program,
    size: Size,
    wide: bool,
) -> Instances:
    """A lead's processor, whose `program` begins with `own`. Inputs are read at `start` only."""
    failed, held = flag(), own.marked

    @always_seq(clock.clk.posedge, clock.rst)
    def hold() -> None:
        if start:
            held.next = marked

    return (
        hold,
        sensor_port(clock, start, sample, failed, own.intake, health),
        processor(clock, start, done, failed, programs=[program], size=size, wide=wide),
    )
