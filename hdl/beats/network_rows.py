"""The network's layers with a multiplier for each weight: for no FPGA, but quick to simulate."""

from myhdl import always, always_seq, block, intbv, modbv

from ...golden.spec import network as spec
from ...golden.spec.formats import WordLengths
from ...golden.spec.network import Codes, Layer
from ..io.wiring import tie
from ..signals import Clock, Instances, Wire, flags, inline, signed
from .network_program import RINGS, constants
from .network_sequencer import Age

Rings = dict[str, list[Wire]]  # for each layer: by source, then row, then channel
WORD = 31  # bits, of which a simulator makes a machine's word


@block
def network_rows(
    clock: Clock,
    start: Wire,
    source: Wire,
    age: Age,
    inputs: list[Wire],
    done: Wire,
    logits: list[list[Wire]],
    miscalculated: Wire,
    *,
    codes: Codes,
    words: WordLengths,
) -> Instances:
    """As `network_engine`, but with a cycle for each layer and no checks of its own."""
    rings = {
        x.name: [signed(WORD + 1) for _ in range(len(logits) * RINGS[x.name] * x.width)]
        for x in spec.BY_NAME.values()
    }
    ROWS, EVERY, OFF_BEAT = RINGS[spec.INPUT.name], spec.INPUT.every, spec.STEP_FRAMES - 1
    (rise, wave), first, starts = inputs, rings[spec.INPUT.name], flags(len(spec.LAYERS) + 1)
    begun, ended = starts[0], starts[-1]

    @always(clock.clk.posedge)
    def copy() -> None:
        if start:
            at = 2 * (source * ROWS + age.frame // EVERY % ROWS)
            first[at].next = rise
            first[at + 1].next = wave

    @always_seq(clock.clk.posedge, clock.rst)
    def advance() -> None:
        stepped = (age.frame & OFF_BEAT) == 0
        begun.next = start and stepped
        done.next = ended or (start and not stepped)

    heads = [(x, at) for x in spec.HEADS for at in range(spec.BY_NAME[x].width)]
    return (
        copy,
        advance,
        tie(miscalculated, 0),
        [
            _layer(clock, *starts[n : n + 2], source, age, rings, layer=x, codes=codes, words=words)
            for n, x in enumerate(spec.LAYERS)
        ],
        [
            _keep(clock, ended, source, rings[x], logit, n, at=n * spec.BY_NAME[x].width + at)
            for n, outputs in enumerate(logits)
            for (x, at), logit in zip(heads, outputs, strict=True)
        ],
    )


@inline
@block
def _layer(
    clock: Clock,
    start: Wire,
    done: Wire,
    source: Wire,
    age: Age,
    rings: Rings,
    *,
    layer: Layer,
    codes: Codes,
    words: WordLengths,
) -> Instances:
    BIAS_CODE, UNITY = constants(words)
    tapped, added = spec.BY_NAME[layer.source], spec.BY_NAME[layer.residual or layer.source]
    own, taps, residual = (rings[x.name] for x in (layer, tapped, added))
    WEIGHTS = tuple(codes[layer.name][:, :-1].ravel().tolist())
    BIASES = tuple((codes[layer.name][:, -1] * BIAS_CODE + UNITY // 2).tolist())
    WIDTH, TAPS, GAP, LAG, FRAC = layer.width, layer.taps, layer.gap, layer.lag, words.weight_frac
    # The terms of each output lie side by side in a window on the tapped rows.
    TAP_STEP, CHANNEL_STEP, OUT_STEP = (1, TAPS, TAPS) if layer.depthwise else (tapped.width, 1, 0)
    TERMS, ROOM = len(WEIGHTS) // WIDTH, 1 << (TAPS * tapped.width).bit_length()
    TAPPED_WIDTH, ADDS, ONE = tapped.width, bool(layer.residual), UNITY
    OWN_ROWS, TAPPED_ROWS, ADDED_ROWS = (RINGS[x.name] for x in (layer, tapped, added))
    EVERY, TAPPED_EVERY, ADDED_EVERY = (x.every for x in (layer, tapped, added))
    LEAST, MOST = 0 if layer.relu else words.activation.lowest, words.activation.highest

    @always_seq(clock.clk.posedge, clock.rst)
    def follow() -> None:
        done.next = start

    @always(clock.clk.posedge)
    def make() -> None:
        """Sums wrap as a machine's words do, and have no sign until they are whole."""
        window = [modbv(0)[WORD + 1 :] for _ in range(ROOM)]
        total = modbv(0)[WORD + 1 :]
        weight = modbv(0)[WORD + 1 :]
        result = intbv(0, min=-(1 << WORD), max=1 << WORD)
        if start:
            frame = int(age.frame)
            number = int(source)
            if frame % EVERY == 0:
                for tap in range(TAPS):
                    row = frame // TAPPED_EVERY - tap * GAP
                    known = row >= 0 or age.wrapped
                    row = (number * TAPPED_ROWS + (row & TAPPED_ROWS - 1)) * TAPPED_WIDTH
                    for channel in range(TAPPED_WIDTH):
                        total[:] = taps[row + channel]
                        window[tap * TAP_STEP + channel * CHANNEL_STEP][:] = total if known else 0
                for out in range(WIDTH):
                    total[:] = BIASES[out]
                    for term in range(TERMS):
                        weight[:] = WEIGHTS[out * TERMS + term]
                        total[:] = total + weight * window[out * OUT_STEP + term]
                    result[:] = total.signed()
                    row = frame // ADDED_EVERY - LAG
                    if ADDS and (row >= 0 or age.wrapped):
                        row = number * ADDED_ROWS + (row & ADDED_ROWS - 1)
                        result[:] = result + ONE * residual[row * WIDTH + out]
                    result[:] = result >> FRAC
                    if result < LEAST:
                        result[:] = LEAST
                    elif result > MOST:
                        result[:] = MOST
                    row = number * OWN_ROWS + frame // EVERY % OWN_ROWS
                    own[row * WIDTH + out].next = result

    return follow, make


@inline
@block
def _keep(
    clock: Clock, ended: Wire, source: Wire, row: list[Wire], logit: Wire, number: int, *, at: int
) -> Instances:
    @always_seq(clock.clk.posedge, clock.rst)
    def keep() -> None:
        if ended and source == number:
            logit.next = row[at]

    return (keep,)
