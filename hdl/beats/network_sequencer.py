"""The order in which the engine goes through the layers, and the words that it addresses."""

from typing import TYPE_CHECKING

from myhdl import always_comb, always_seq, block, intbv

from ...golden.spec import network as spec
from ..signals import Clock, Instances, Wire, counter, flag, flags, inline, unsigned
from . import network_program as program
from .network_program import Entry

IDLE, CHOOSE, BIAS, RESIDUAL, TAPS, DRAIN, WRITE, CHECK = range(8)
# What a lane multiplies its weight by: nothing, the bias's constant, its own word, or the word
# that all the lanes share. Or it adds its own word, with no weight.
NOTHING, CONSTANT, OWN, SHARED, WHOLE = range(5)
DRAIN_CYCLES = 3  # from the last term of a sum to the step that writes it


def _stride(sources: int) -> int:
    """Words from one channel's rows to the next's. Rounded up, they need no adder but more RAM."""
    return program.ROWS if sources > 1 else 1 << (program.ROWS - 1).bit_length()


class Age:
    """The number of this frame. It wraps, and so does each ring of rows."""

    def __init__(self) -> None:
        self.frame, self.wrapped = unsigned(program.FRAME_BITS), flag()


class Step:
    """What the lanes are to do. The members after `write` are a cycle later than those before."""

    def __init__(self, sources: int, lanes: int, weights: int) -> None:
        words = spec.WIDTH // lanes * sources * _stride(sources)
        self.address, self.weight_at = counter(words - 1), counter(weights)
        self.layer, self.group = counter(len(program.LAYERS) - 1), counter(spec.WIDTH // lanes - 1)
        self.relu, self.write = flags(2)
        self.weighed, self.operand = flag(), counter(WHOLE)
        self.has_parity = flag()  # the word that has been read
        self.channel = unsigned(lanes.bit_length() + 1)  # the lane, or after those the input


class _Fields:
    """An `Entry`, as signals."""

    def __init__(self, entries: list[Entry], *names: str) -> None:
        for name in names:
            setattr(self, name, counter(max(1, *(getattr(entry, name) for entry in entries))))

    if TYPE_CHECKING:

        def __getattr__(self, name: str) -> Wire: ...


@block
def _table(number: Wire, fields: _Fields, *, entries: list[Entry]) -> Instances:
    return [
        _look_up(number, wire, tuple(getattr(entry, name) for entry in entries))
        for name, wire in vars(fields).items()
    ]


@inline
@block
def _look_up(number: Wire, field: Wire, table: tuple[int, ...]) -> Instances:
    @always_comb
    def look_up() -> None:
        field.next = table[int(number)]

    return (look_up,)


@block
def network_sequencer(
    clock: Clock,
    start: Wire,
    source: Wire,
    age: Age,
    done: Wire,
    step: Step,
    begun: Wire,
    ended: Wire,
    expected: Wire,
    *,
    entries: list[Entry],
    lanes: int,
    sources: int,
) -> Instances:
    """The word that is read or written is `back` rows before the newest of the layer `ring`."""
    own = _Fields(entries, *(x for x in Entry._fields if x not in ("first_row", "ring_mask")))
    vars(own)["signature"], layer, group = expected, step.layer, counter(step.group.max - 1)
    LAST_LAYER, LAST_WAIT = len(entries) - 1, DRAIN_CYCLES - 1
    state, ring = counter(CHECK), counter(LAST_LAYER)
    back = counter(max(max(entry.taps * entry.gap, entry.lag) for entry in entries))
    tap, channel = counter(max(entry.taps for entry in entries)), counter(spec.WIDTH - 1)
    operand, (weighing, before_reset, positive) = counter(WHOLE), flags(3)
    LANE_BITS, LANE_MASK, BITS = lanes.bit_length() - 1, lanes - 1, program.FRAME_BITS
    SOURCES, STRIDE = sources, _stride(sources)
    held, offered = (
        _Fields(entries, "shift", "first_row", "ring_mask", "relu"),
        unsigned(len(step.channel)),
    )
    ADDRESS_BITS, SPAN = len(step.address), 1 << BITS

    @always_seq(clock.clk.posedge, clock.rst)
    def advance() -> None:
        off_beat = intbv(0)[BITS:]
        off_beat[:] = age.frame >> own.shift
        off_beat[:] = age.frame ^ (off_beat << own.shift)
        finished = (state == CHOOSE and off_beat != 0) or (state == CHECK and ended)
        done.next = finished and layer == LAST_LAYER
        ended.next = state == CHECK and not ended
        if finished:
            state.next = IDLE if layer == LAST_LAYER else CHOOSE
            layer.next = 0 if layer == LAST_LAYER else layer + 1
        elif state == IDLE:
            if start:
                state.next = CHOOSE
        elif state == CHOOSE or (state == WRITE and group != own.last_group):
            state.next = BIAS
            group.next = 0 if state == CHOOSE else group + 1
        elif state == BIAS and own.residual != 0:
            state.next = RESIDUAL
            ring.next = own.residual
            back.next = own.lag
        elif state == BIAS or state == RESIDUAL:
            state.next = DRAIN if own.taps == 0 else TAPS
            ring.next = own.source
            back.next = 0
            tap.next = 1
            channel.next = 0
        elif state == TAPS and channel != own.last_channel:
            channel.next = channel + 1
        elif state == TAPS:
            state.next = DRAIN if tap == own.taps else TAPS
            back.next = back + own.gap
            tap.next = tap if tap == own.taps else tap + 1
            channel.next = 0
        elif state == DRAIN:
            state.next = WRITE if channel == LAST_WAIT else DRAIN
            ring.next = layer
            back.next = 0
            channel.next = channel + 1
        elif state == WRITE:
            state.next = CHECK

    @always_seq(clock.clk.posedge, clock.rst)
    def locate() -> None:
        newest = intbv(0, min=-SPAN, max=SPAN)
        row = intbv(0)[BITS:]
        address = intbv(0)[ADDRESS_BITS:]
        newest[:] = age.frame >> held.shift
        newest[:] = newest - back
        row[:] = held.first_row | (newest[BITS:] & held.ring_mask)
        mixing = state == TAPS and own.depthwise == 0
        address[:] = channel >> LANE_BITS if mixing else group
        address[:] = address * SOURCES + source if SOURCES > 1 else address
        address[:] = address * STRIDE
        step.address.next = address + row if SOURCES > 1 else address | row
        positive.next = held.relu != 0 and (state == RESIDUAL or state == TAPS)
        before_reset.next = newest < 0 and not age.wrapped
        weighing.next = state == BIAS or state == TAPS
        step.write.next = state == WRITE
        step.group.next = group
        if layer == 0:
            offered.next = lanes + channel[0]
        else:
            offered.next = channel & LANE_MASK
        if state == BIAS:
            operand.next = CONSTANT
        elif mixing:
            operand.next = SHARED
        elif state == TAPS:
            operand.next = OWN
        elif state == RESIDUAL:
            operand.next = WHOLE
        else:
            operand.next = NOTHING

    @always_seq(clock.clk.posedge, clock.rst)
    def fetch() -> None:
        begun.next = state == CHOOSE
        step.relu.next = own.relu != 0
        step.weighed.next = weighing
        step.has_parity.next = positive and not before_reset
        step.channel.next = offered
        step.operand.next = NOTHING if before_reset and operand != CONSTANT else operand
        if state == CHOOSE:
            step.weight_at.next = own.first_weight
        elif weighing:
            step.weight_at.next = step.weight_at + 1

    tables = _table(layer, own, entries=entries), _table(ring, held, entries=entries)
    return tables, advance, locate, fetch
