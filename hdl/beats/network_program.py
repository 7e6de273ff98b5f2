"""The network laid out for its engine: a row of constants for each layer, and each lane's ROM."""

import zlib
from functools import reduce
from itertools import accumulate
from operator import xor
from typing import NamedTuple

import numpy as np

from ...golden.spec import network as spec
from ...golden.spec.formats import Ints, WordLengths
from ...golden.spec.network import Codes, Layer
from ..arith.listing import Listed

MULTIPLIERS = (1, 2, 4)
SIGNATURE_BITS = 16

# The input layer copies the engine's inputs into its rows, as two halves: a weight is under 1.
COPY = spec.INPUT._replace(source=spec.INPUT.name, taps=2, gap=0)
# These make a known answer from fixed weights, by every kind of step that the engine has. It takes
# several for each lane to see every bit of a word both ways.
KNOWN = (
    Layer("known0", spec.STEP_FRAMES, spec.WIDTH, "input", taps=0),
    *(
        Layer(f"known{n + 1}", spec.STEP_FRAMES, spec.WIDTH, last, 3, 0, True, residual=last)
        for n, last in enumerate(("known0", "known1", "known2", "known3"))
    ),
    Layer("answer", spec.STEP_FRAMES, 2 * max(MULTIPLIERS), "known4", relu=True),
)
LAYERS = (COPY, *spec.LAYERS, *KNOWN)
NUMBERS = {layer.name: number for number, layer in enumerate(LAYERS)}
# Each layer's rows are a ring in RAM, whose length is a power of two.
RINGS = {layer.name: 1 << (spec.rows_kept(layer) - 1).bit_length() for layer in LAYERS}
# A row that is never negative has parity in place of its signs. Those that only the next layer
# reads share one row with the known answers, which so test its words.
PASSING = [layer.name for layer in LAYERS if layer.depthwise or not layer.taps]
_OWN = sorted(
    RINGS.keys() - set(PASSING), key=lambda name: (-RINGS[name], name)
)  # so each is aligned
FIRST_ROWS = dict(zip(_OWN, accumulate((RINGS[name] for name in _OWN), initial=0), strict=False))
ROWS = sum(RINGS[name] for name in _OWN) + 1
FRAME_BITS = max(layer.every * RINGS[layer.name] - 1 for layer in LAYERS).bit_length()


class Entry(NamedTuple):
    """What the sequencer needs of one layer. A group is as many outputs as there are lanes."""

    shift: int  # from a frame's number to that of this layer's newest row
    first_row: int
    ring_mask: int
    last_group: int
    source: int
    taps: int
    gap: int
    last_channel: int  # of each tap
    depthwise: int
    residual: int  # or 0, since nothing has the input layer for one
    lag: int
    relu: int
    first_weight: int
    signature: int  # of its weights, and in a known layer of its outputs too


class Program(NamedTuple):
    entries: list[Entry]
    roms: list[Listed]  # by lane: for each group its bias, and then its taps


def constants(words: WordLengths) -> tuple[int, int]:
    """The activation that a bias weighs, and a weight of one."""
    return words.activation.code(spec.BIAS_INPUT), 1 << words.weight_frac


def network_program(codes: Codes, lanes: int, words: WordLengths) -> Program:
    if lanes not in MULTIPLIERS:
        raise ValueError(f"The engine has 1, 2 or 4 multipliers, not {lanes}.")
    known = {layer.name: _known_weights(layer, words) for layer in KNOWN}
    halves = (
        np.pad(np.tile(np.eye(COPY.width, dtype=int), 2), ((0, 0), (0, 1))) << words.weight_frac - 1
    )
    weights = {**codes, **known, COPY.name: halves}
    answers, entries, rows = _known_answers(known, words), [], list[list[int]]()
    notes: list[str] = []
    for layer in LAYERS:
        first_weight, signature = len(rows), 0
        for terms, answer in _groups(layer, weights[layer.name], answers.get(layer.name), lanes):
            rows += [[code % (1 << words.weight.bits) for code in term] for term in terms]
            notes += [f"{layer.name}: a bias, and then its weights", *[""] * (len(terms) - 1)]
            for word in rows[-len(terms) :] + answer:
                signature = _signed_on(signature, reduce(xor, word))
        entries.append(
            Entry(
                shift=layer.every.bit_length() - 1,
                first_row=FIRST_ROWS.get(layer.name, ROWS - 1),
                ring_mask=RINGS[layer.name] - 1,
                last_group=(layer.width - 1) // lanes,
                source=NUMBERS[layer.source],
                taps=layer.taps,
                gap=layer.gap,
                last_channel=_channels(layer) - 1,
                depthwise=int(layer.depthwise),
                residual=NUMBERS.get(layer.residual, 0),
                lag=layer.lag,
                relu=int(layer.relu),
                first_weight=first_weight,
                signature=signature,
            )
        )
    roms = [Listed(zip(lane, notes, strict=True)) for lane in zip(*rows, strict=True)]
    return Program(entries, roms)


def _channels(layer: Layer) -> int:
    return 1 if layer.depthwise else LAYERS[NUMBERS[layer.source]].width


def _groups(
    layer: Layer, weights: Ints, answer: Ints | None, lanes: int
) -> list[tuple[list[list[int]], list[list[int]]]]:
    """Each group's words of weights, and its word of outputs if they are known."""
    padded = np.pad(np.roll(weights, 1, axis=1), ((0, -layer.width % lanes), (0, 0)))
    outputs = [] if answer is None else [answer]
    return [
        (padded[at : at + lanes].T.tolist(), [x[at : at + lanes].tolist() for x in outputs])
        for at in range(0, layer.width, lanes)
    ]


def _signed_on(signature: int, word: int) -> int:
    """Turn and add. Each step is one to one, so an error in any one word is never cancelled."""
    return ((signature << 1 | signature >> SIGNATURE_BITS - 1) + word) % (1 << SIGNATURE_BITS)


def _known_weights(layer: Layer, words: WordLengths) -> Ints:
    """Any will do whose bits look random."""
    count = layer.width * (layer.taps * _channels(layer) + 1)
    codes = [
        zlib.crc32(f"{layer.name} {at}".encode()) % (1 << words.weight.bits) for at in range(count)
    ]
    return np.reshape(codes, (layer.width, -1)) + words.weight.lowest


def _known_answers(weights: Codes, words: WordLengths) -> dict[str, Ints]:
    """As the bits of their words."""
    (bias, unity), q = constants(words), words.activation
    rows: dict[str, Ints] = {}
    for layer in KNOWN:
        own, total = weights[layer.name][:, :-1], weights[layer.name][:, -1] * bias
        if layer.taps:
            total += (own * rows[layer.source].reshape(-1, _channels(layer))).sum(axis=1)
        total += unity * rows[layer.residual] if layer.residual else 0
        least = 0 if layer.relu else q.lowest
        rows[layer.name] = np.clip((total + unity // 2) >> words.weight_frac, least, q.highest)
    return {name: row % (1 << q.bits) for name, row in rows.items()}
