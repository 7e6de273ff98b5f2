"""Values from other devices lapse unless they are renewed."""

from myhdl import always_comb, always_seq, block

from ...golden.spec.inputs import LIFE_TICKS
from ..alarms.ports import Oximetry
from ..clock_enable import enable
from ..signals import Clock, Instances, Wire, counter, flag, inline
from .ports import Slow


def aged_copies(slow: Slow, host: Oximetry) -> tuple[Slow, Oximetry]:
    """Groups that share the readings, and have valid bits of their own."""
    live, oximetry = Slow(), Oximetry()
    for name, measure in vars(live).items():
        measure.reading = getattr(slow, name).reading
    oximetry.spo2, oximetry.pi = host.spo2, host.pi
    return live, oximetry


def _valid_bits(slow: Slow, host: Oximetry) -> list[Wire]:
    """In the order of the bits of `renewed`."""
    own = {name: measure.valid for name, measure in vars(slow).items()}
    return [own[name] if name in own else getattr(host, f"{name}_valid") for name in LIFE_TICKS]


@block
def ageing(
    clock: Clock,
    take: Wire,
    taken: Wire,
    tick: Wire,
    renewed: Wire,
    given: tuple[Slow, Oximetry],
    masks: tuple[Slow, Oximetry],
) -> Instances:
    """`renewed` is read at `take`, which `taken` follows."""
    before, after = _valid_bits(*given), _valid_bits(*masks)
    lapsed = [flag() for _ in LIFE_TICKS]
    timers = [
        _lifetime(clock, take, taken, tick, renewed, lapsed[bit], bit=bit, life=life)
        for bit, life in enumerate(LIFE_TICKS.values())
    ]
    gates = [_unless(*wires) for wires in zip(lapsed, before, after, strict=True)]
    return enable(clock, take, taken, timers), gates


@block
def _lifetime(
    clock: Clock,
    take: Wire,
    taken: Wire,
    tick: Wire,
    renewed: Wire,
    lapsed: Wire,
    *,
    bit: int,
    life: int,
) -> Instances:
    LAST = life - 1
    waited = counter(LAST)

    @always_seq(clock.clk.posedge, clock.rst)
    def count() -> None:
        if take and renewed[bit]:
            waited.next = 0
            lapsed.next = False
        elif taken and tick:
            if waited == LAST:
                lapsed.next = True
            else:
                waited.next = waited + 1

    return (count,)


@inline
@block
def _unless(lapsed: Wire, valid: Wire, stands: Wire) -> Instances:
    @always_comb
    def gate() -> None:
        stands.next = valid and not lapsed

    return (gate,)
