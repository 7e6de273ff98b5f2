"""A raw sample's slope, and the state of its sensor."""

from myhdl import always_comb, always_seq, block, intbv

from ...golden.spec import beats as spec
from ...golden.spec.formats import Q
from ..arith.checked_register import checked_register
from ..arith.compiler import State
from ..arith.instructions import Size
from ..arith.processor import processor
from ..part import part
from ..ports import Health, Sample
from ..signals import Bit, Clock, Instances, Wire, flag, flags

INTAKE_BITS = 26  # hold the difference of two samples


class Intake(State):
    """The saturated first difference, which has no baseline. It is zero at the edges of a gap.

    A run that has failed its checks counts as a gap, so the channel is out until it is flushed.
    """

    def __init__(self, sensor: spec.Sensor) -> None:
        self.RAIL, self.STEEPEST = sensor.rail, 1 << sensor.slope_bits - 1
        self.BLANKED = sensor.blanked
        self.sample, (self.at_rail, self.spoilt) = Sample(), flags(2)  # from `sensor_port`
        self.health = Health()  # in which a railed sensor is also missing
        self.last = self.slope = self.losses = self.unchanged = self.was_valid = 0

    def step(self) -> None:
        SAMPLE, HEALTH = self.sample, self.health
        change = SAMPLE.valid and self.was_valid and SAMPLE.value - self.last
        self.slope = min(max(change, -self.STEEPEST), self.STEEPEST - 1)
        self.unchanged = 0 if self.slope else min(self.unchanged + 1, spec.FLAT_FRAMES)
        HEALTH.flat.next = self.unchanged == spec.FLAT_FRAMES
        if self.spoilt:
            self.losses = spec.GAP_LIMIT
            HEALTH.missing.next = HEALTH.corrupt.next = True
        self.last = SAMPLE.value
        self.was_valid = SAMPLE.valid
        if not self.was_valid or (self.BLANKED and self.clips()):
            self.losses = min(self.losses + spec.GAP_WEIGHT, spec.GAP_LIMIT)
            if self.losses == spec.GAP_LIMIT:
                HEALTH.missing.next = True
            HEALTH.railed.next = (self.at_rail + (self.BLANKED and self.was_valid)) & HEALTH.missing
        elif self.losses > 1:
            self.losses -= 1
        else:
            self.losses = HEALTH.missing.next = HEALTH.railed.next = HEALTH.corrupt.next = 0

    def clips(self) -> bool:
        return self.slope == -self.STEEPEST or self.slope == self.STEEPEST - 1


@block
def sensor_port(
    clock: Clock, start: Wire, sample: Sample, failed: Wire, own: Intake, health: Health
) -> Instances:
    """Holds `sample`, which is read in the cycle of `start` only, for the program `own`.

    One at the rails is not valid. `failed` is its processor's `corrupt`. The program's `health`
    is not believed after that.
    """
    COARSE = (own.RAIL & -own.RAIL).bit_length() - 1  # it is round, so the top bits are compared
    RAIL, SPAN = own.RAIL >> COARSE, sample.value.max >> COARSE
    held, told, at_rail, spoilt = own.sample, own.health, own.at_rail, own.spoilt
    bad, lately = flags(2)

    @always_seq(clock.clk.posedge, clock.rst)
    def note() -> None:
        coarse = intbv(0, min=-SPAN, max=SPAN)
        lately.next = bad or (lately and not start)
        if start:
            coarse[:] = sample.value >> COARSE
            inside_rails = coarse >= -RAIL and coarse < RAIL
            held.valid.next = sample.valid and inside_rails
            at_rail.next = sample.valid and not inside_rails
            spoilt.next = lately or bad

    @always_comb
    def vouch() -> None:
        health.missing.next = (told.missing and not told.railed) or failed or bad or lately
        health.corrupt.next = told.corrupt or failed or bad or lately
        health.railed.next = told.railed
        health.flat.next = told.flat

    return (
        checked_register(clock, start, sample.value, flag(), held.value, failed, bad),
        note,
        vouch,
    )


@part(slope=Q(True, spec.ECG.slope_bits), wide=False)
@block
def intake(
    clock: Clock,
    start: Bit,
    sample: Sample,
    done: Bit,
    slope: Wire,
    health: Health,
    *,
    wide: bool = False,
) -> Instances:
    """One frame of an ECG for each `start`."""
    own, failed = Intake(spec.ECG), flag()

    def step() -> None:
        own.step()
        slope.next = own.slope

    return (
        sensor_port(clock, start, sample, failed, own, health),
        processor(clock, start, done, failed, programs=[step], size=Size(INTAKE_BITS), wide=wide),
    )
