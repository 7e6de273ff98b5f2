"""Which channels are in service: both schemes of Lakkamraju et al. (2021), Table 2."""

from myhdl import always_comb, always_seq, block, intbv

from ...golden.spec import voting as spec
from ...golden.spec.codes import Mode
from ..part import part
from ..ports import Service
from ..signals import Bit, Clock, Instances, Wire, counter, flags

SAFE, ONE_OF_ONE, ONE_OF_TWO, TWO_OF_TWO = map(int, Mode)


@part()
@block
def degradation(
    clock: Clock,
    start: Bit,
    bad_a: Bit,
    bad_b: Bit,
    related: Bit,
    fault: Bit,
    high_safety: Bit,
    done: Bit,
    service: Service,
) -> Instances:
    """One step for each `start`: down at once, up only after a spell with no fault. One cycle.

    It starts in safe mode. docs/voting.md has the table of changes.
    """
    RECOVERED = spec.RECOVER_TICKS - 1
    well_ticks = counter(RECOVERED)
    fit_a, fit_b, next_a, next_b, next_wary, well = flags(6)

    @always_comb
    def decide() -> None:
        pair = related and not (bad_a or bad_b)
        all_well = pair and not (fault and service.mode == ONE_OF_TWO)
        well.next = all_well
        next_a.next = service.a
        next_b.next = service.b
        next_wary.next = service.mode == ONE_OF_TWO
        if service.mode == TWO_OF_TWO and high_safety:
            next_wary.next = fault or bad_a or bad_b
        elif (service.a and bad_a) or (service.b and bad_b):
            next_a.next = (service.a and not bad_a) or fit_a
            next_b.next = (service.b and not bad_b) or fit_b
        elif service.mode == SAFE:
            next_a.next = (pair and (fit_a or fit_b)) or (fit_a and bad_b)
            next_b.next = (pair and (fit_a or fit_b)) or (fit_b and bad_a)
            next_wary.next = high_safety
        elif all_well and well_ticks == RECOVERED:
            next_a.next = True
            next_b.next = True
            next_wary.next = high_safety and service.mode == ONE_OF_ONE

    @always_seq(clock.clk.posedge, clock.rst)
    def change() -> None:
        mode = intbv(0)[2:]
        done.next = start
        if start:
            if next_a and next_b and next_wary:
                mode[:] = ONE_OF_TWO
            elif next_a and next_b:
                mode[:] = TWO_OF_TWO
            elif next_a or next_b:
                mode[:] = ONE_OF_ONE
            else:
                mode[:] = SAFE
            service.mode.next = mode
            service.a.next = next_a
            service.b.next = next_b
            if not well or mode != service.mode:
                well_ticks.next = 0
            elif well_ticks != RECOVERED:
                well_ticks.next = well_ticks + 1

    return _settle(clock, start, bad_a, fit_a), _settle(clock, start, bad_b, fit_b), decide, change


@block
def _settle(clock: Clock, step: Wire, bad: Wire, fit: Wire) -> Instances:
    """A channel is fit to serve once it has been good for SETTLE_TICKS."""
    SETTLED = spec.SETTLE_TICKS
    good = counter(SETTLED)

    @always_seq(clock.clk.posedge, clock.rst)
    def count() -> None:
        if step and bad:
            good.next = 0
        elif step and good != SETTLED:
            good.next = good + 1

    @always_comb
    def judge() -> None:
        fit.next = good == SETTLED and not bad

    return count, judge
