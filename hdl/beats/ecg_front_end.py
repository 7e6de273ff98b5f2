"""An ECG lead's rise, without its baseline or its pacer pulses."""

from collections.abc import Sequence

from myhdl import block

from ...golden.spec.beats import ECG
from ..ports import Health, Sample, Waves
from ..signals import Clock, Instances, Wire, flag, flags, signed
from .intake import intake
from .pacer_filter import pacer_filter


@block
def ecg_front_end(
    clock: Clock,
    start: Wire,
    sample: Sample,
    marked: Wire | bool,
    done: Wire,
    rise: Wire,
    waves: Waves,
    health: Health,
    corrupt: Sequence[Wire] = (),
) -> Instances:
    """`rise` is good only in the cycle of `done`. `corrupt` is as for `intake`."""
    slope, (at_rail, upset) = signed(ECG.slope_bits), flags(2)
    return (
        intake(clock, start, sample, flag(), slope, health, [upset, *corrupt], at_rail, sensor=ECG,
               held=False),
        pacer_filter(clock, start, slope, at_rail, marked, done, rise, waves, upset),
    )  # fmt: skip
