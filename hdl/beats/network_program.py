"""The network laid out for its engine: a row of constants for each layer, and each lane's ROM."""

import zlib
from functools import reduce
from operator import xor
from typing import NamedTuple

import numpy as np

from ...golden.spec import network as spec
from ...golden.spec.formats import Ints
from ...golden.spec.network import ACTIVATION, WEIGHT, Codes, Layer

MULTIPLIERS = (1, 2, 4, 8)
SIGNATURE_BITS = 16
BIAS_CODE, UNITY = ACTIVATION.code(spec.BIAS_INPUT), WEIGHT.code(1)

# The input layer copies the engine's inputs into its rows.
COPY = spec.INPUT._replace(source=spec.INPUT.name)
# These make a known answer from fixed weights, by every kind of step that the engine has. It takes
# several for each lane to see every bit of a word both ways.
KNOWN = (
    Layer("known0", spec.STEP_FRAMES, spec.WIDTH, "input", taps=0),
    *(
        Layer(f"known{n + 1}", spec.STEP_FRAMES, spec.WIDTH, last, depthwise=True, residual=last)
        for n, last in enumerate(("known0", "known1", "known2", "known3"))
    ),
    Layer("answer", spec.STEP_FRAMES, max(MULTIPLIERS), "known4", relu=True),
)
LAYERS = (COPY, *spec.LAYERS, *KNOWN)
NUMBERS = {layer.name: number for number, layer in enumerate(LAYERS)}
# Each layer's rows are a ring in RAM, whose length is a power of two.
RINGS = {layer.name: 1 << (spec.rows_kept(layer) - 1).bit_length() for layer in LAYERS}
ROWS = sum(RINGS.values())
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
    roms: list[tuple[int, ...]]  # by lane: for each group its bias, its residual's 1, and its taps


def network_program(codes: Codes, lanes: int) -> Program:
    if lanes not in MULTIPLIERS:
        raise ValueError(f"The engine has 1, 2, 4 or 8 multipliers, not {lanes}.")
    known = {layer.name: _known_weights(layer) for layer in KNOWN}
    weights = {**codes, **known, COPY.name: UNITY * np.eye(COPY.width, COPY.width + 1, dtype=int)}
    answers, entries, words = _known_answers(known), [], list[list[int]]()
    longest_first = sorted(RINGS, key=RINGS.__getitem__, reverse=True)  # so each ring is aligned
    for layer in LAYERS:
        first_weight, signature = len(words), 0
        for terms, answer in _groups(layer, weights[layer.name], answers.get(layer.name), lanes):
            words += terms
            for word in [[code % (1 << WEIGHT.bits) for code in term] for term in terms] + answer:
                signature = _signed_on(signature, reduce(xor, word))
        entries.append(
            Entry(
                shift=layer.every.bit_length() - 1,
                first_row=sum(RINGS[x] for x in longest_first[: longest_first.index(layer.name)]),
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
    return Program(entries, list(zip(*words, strict=True)))


def _channels(layer: Layer) -> int:
    return 1 if layer.depthwise else LAYERS[NUMBERS[layer.source]].width


def _groups(
    layer: Layer, weights: Ints, answer: Ints | None, lanes: int
) -> list[tuple[list[list[int]], list[list[int]]]]:
    """Each group's words of weights, and its word of outputs if they are known."""
    residual = np.full((layer.width, 1 if layer.residual else 0), UNITY)
    ordered = np.hstack([weights[:, -1:], residual, weights[:, :-1]])
    padded = np.pad(ordered, ((0, -layer.width % lanes), (0, 0)))
    outputs = [] if answer is None else [answer % (1 << ACTIVATION.bits)]
    return [
        (padded[at : at + lanes].T.tolist(), [x[at : at + lanes].tolist() for x in outputs])
        for at in range(0, layer.width, lanes)
    ]


def _signed_on(signature: int, word: int) -> int:
    """Turn and add. Each step is one to one, so an error in any one word is never cancelled."""
    return ((signature << 1 | signature >> SIGNATURE_BITS - 1) + word) % (1 << SIGNATURE_BITS)


def _known_weights(layer: Layer) -> Ints:
    """Any will do whose bits look random."""
    count = layer.width * (layer.taps * _channels(layer) + 1)
    codes = [zlib.crc32(f"{layer.name} {at}".encode()) % (1 << WEIGHT.bits) for at in range(count)]
    return np.reshape(codes, (layer.width, -1)) + WEIGHT.lowest


def _known_answers(weights: Codes) -> dict[str, Ints]:
    rows: dict[str, Ints] = {}
    for layer in KNOWN:
        own, total = weights[layer.name][:, :-1], weights[layer.name][:, -1] * BIAS_CODE
        if layer.taps:
            total += (own * rows[layer.source].reshape(-1, _channels(layer))).sum(axis=1)
        total += UNITY * rows[layer.residual] if layer.residual else 0
        least = 0 if layer.relu else ACTIVATION.lowest
        rows[layer.name] = np.clip((total + UNITY // 2) >> WEIGHT.frac, least, ACTIVATION.highest)
    return rows
