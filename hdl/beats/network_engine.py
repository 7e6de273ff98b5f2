"""The engine that works out the network's layers, for one source at a time."""

from myhdl import always, always_comb, always_seq, block, concat, intbv, modbv

from ...golden.spec import network as spec
from ...golden.spec.formats import WordLengths
from ...golden.spec.network import Codes
from ..arith.listing import Listed
from ..arith.parity import odd
from ..arith.pick import pick
from ..arith.saturate import saturate
from ..io.wiring import any_of, tie
from ..signals import Clock, Instances, Wire, fixed, flags, inline, signed, unsigned
from . import network_program as program
from .network_program import SIGNATURE_BITS
from .network_sequencer import CONSTANT, OWN, SHARED, WHOLE, Age, Step, network_sequencer


@block
def network_engine(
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
    multipliers: int,
    words: WordLengths,
) -> Instances:
    """Each `start` makes the rows that are due in this frame, for one `source`.

    `source`, `age` and the input layer's `inputs` hold until `done`. `logits` has each source's
    outputs. `miscalculated` pulses after a layer that read a wrong weight or word, or gave a wrong
    answer to a known sum. The sum of a group of outputs takes a cycle a term, and four more.
    """
    entries, roms = program.network_program(codes, multipliers, words)
    step, shared = Step(len(logits), multipliers, len(roms[0])), unsigned(words.activation.bits)
    read, results = ([fixed(words.activation) for _ in roms] for _ in range(2))
    folded, (begun, ended) = [unsigned(SIGNATURE_BITS) for _ in range(multipliers + 1)], flags(2)
    expected = unsigned(SIGNATURE_BITS)
    *spoiled, missigned = flags(multipliers + 1)
    lanes = [
        _lane(
            clock,
            step,
            shared,
            read[n],
            results[n],
            *folded[n : n + 2],
            spoiled[n],
            weights=rom,
            words=words,
        )
        for n, rom in enumerate(roms)
    ]
    heads = [(x, at) for x in spec.HEADS for at in range(spec.BY_NAME[x].width)]
    keepers = [
        _keep(clock, step, source, results[at % multipliers], logit, number,
              layer=program.NUMBERS[name], group=at // multipliers)
        for number, outputs in enumerate(logits)
        for (name, at), logit in zip(heads, outputs, strict=True)
    ]  # fmt: skip
    return (
        network_sequencer(clock, start, source, age, done, step, begun, ended, expected,
                          entries=entries, lanes=multipliers, sources=len(logits)),
        lanes,
        pick(clock, step.weighed, step.channel, [*read, *inputs], shared),
        tie(folded[0], 0),
        _signature(clock, step, folded[-1], begun, ended, expected, missigned),
        any_of([missigned, *spoiled], miscalculated),
        keepers,
    )  # fmt: skip


@block
def _lane(
    clock: Clock,
    step: Step,
    shared: Wire,
    word: Wire,
    result: Wire,
    folded_in: Wire,
    folded: Wire,
    spoiled: Wire,
    *,
    weights: Listed,
    words: WordLengths,
) -> Instances:
    """One multiplier, with its weights and its share of the channels of every row.

    `folded` is `folded_in`, XORed with the weight that is read or the result that is written.
    `spoiled` pulses if a word has the wrong parity.
    """
    CONSTANT_CODE, UNITY = program.constants(words)
    BITS, HALF, WEIGHT_BITS = words.activation.bits, UNITY // 2, words.weight.bits
    WEIGHTS = Listed([*zip(weights, weights.notes, strict=True), (0, "fetched, and not used")])
    most_terms = max(spec.columns(layer) for layer in spec.LAYERS) + 1
    ram, kept, fetched = (
        [unsigned(BITS) for _ in range(step.address.max)],
        unsigned(BITS),
        unsigned(BITS),
    )
    SIGN = BITS - 1
    weight, factor = unsigned(WEIGHT_BITS), signed(WEIGHT_BITS + 1)
    own, nearest = fixed(words.activation), fixed(words.activation)
    x, total = fixed(words.activation), signed(BITS + WEIGHT_BITS - 1 + most_terms.bit_length())
    sharing, clearing = flags(2)

    @always(clock.clk.posedge)
    def remember() -> None:
        if step.write:
            ram[step.address].next = kept
        else:
            fetched.next = ram[step.address]

    @always_comb
    def sign() -> None:
        bare = intbv(0)[BITS:]
        bare[:] = concat(fetched[SIGN] and not step.has_parity, fetched[SIGN:])
        word.next = bare.signed()
        kept.next = concat(result[SIGN] or (step.relu and odd(result)), result[SIGN:])

    @always(clock.clk.posedge)
    def fetch() -> None:
        weight.next = WEIGHTS[int(step.weight_at)]

    @always_seq(clock.clk.posedge, clock.rst)
    def choose() -> None:
        if step.operand == WHOLE:
            factor.next = UNITY
        else:
            factor.next = weight.signed()
        spoiled.next = step.has_parity and odd(fetched)
        sharing.next = step.operand == SHARED
        clearing.next = step.operand == CONSTANT
        if step.operand == OWN or step.operand == WHOLE:
            own.next = word
        elif step.operand == CONSTANT:
            own.next = CONSTANT_CODE
        else:
            own.next = 0

    @always_comb
    def connect() -> None:
        if sharing:
            x.next = shared.signed()
        else:
            x.next = own
        if step.write:
            folded.next = folded_in ^ result[BITS:]
        else:
            folded.next = folded_in ^ weight

    @always_seq(clock.clk.posedge, clock.rst)
    def add() -> None:
        carried = intbv(0, min=total.min, max=total.max)
        if clearing:
            carried[:] = HALF
        else:
            carried[:] = total
        total.next = carried + x * factor
        if step.relu and nearest < 0:
            result.next = 0
        else:
            result.next = nearest

    rounding = saturate(total, nearest, shift=words.weight_frac)
    return remember, sign, fetch, choose, connect, add, rounding


@block
def _signature(
    clock: Clock, step: Step, folded: Wire, begun: Wire, ended: Wire, expected: Wire, wrong: Wire
) -> Instances:
    """Of each layer's weights as they are used, and of the known layers' results."""
    TOP, FIRST_KNOWN = SIGNATURE_BITS - 1, program.NUMBERS[program.KNOWN[0].name]
    signature = unsigned(SIGNATURE_BITS)

    @always_seq(clock.clk.posedge, clock.rst)
    def sign() -> None:
        turned = modbv(0)[SIGNATURE_BITS:]
        turned[:] = concat(signature[TOP:], signature[TOP])
        turned[:] = turned + folded
        wrong.next = ended and signature != expected
        if begun:
            signature.next = 0
        elif step.weighed or (step.write and step.layer >= FIRST_KNOWN):
            signature.next = turned

    return (sign,)


@inline
@block
def _keep(
    clock: Clock,
    step: Step,
    source: Wire,
    result: Wire,
    logit: Wire,
    number: int,
    *,
    layer: int,
    group: int,
) -> Instances:
    @always_seq(clock.clk.posedge, clock.rst)
    def keep() -> None:
        if step.write and source == number and step.layer == layer and step.group == group:
            logit.next = result

    return (keep,)
