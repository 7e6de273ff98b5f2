"""The ECG network: its layers, formats, delay and thresholds, and the file of its weights.

Each layer is a series of rows. It makes one in each frame whose number, from 0 at reset, is a
multiple of its `every`, after the layers above it in LAYERS have made theirs. With `x[k]` for the
row of `source` that is k older than its newest, and `r[k]` likewise for `residual`:

    row[o] = sum(w[o, tap, c] * x[tap * gap][c]) + w[o, bias] * BIAS_INPUT + r[lag][o]

The sum is over the taps and the channels c, or in a depthwise layer over the taps with c = o. The
row saturates as an ACTIVATION, and with `relu` at zero too. Rows from before reset are zero. No
layer reads itself or a later one, so whatever is in the rows is flushed in MEMORY_FRAMES.
"""

import json
from collections.abc import Iterator, Mapping
from enum import IntEnum
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

from .errors import VitalvoteError
from .formats import DEFAULT_WORDS, Floats, Ints, Q, WordLengths

# Every layer has the same scales, so an engine needs no shifter. Round each sum to the nearest.
# These are the longest: as the weights are trained and stored, and as the logits are on the ports.
WEIGHT, ACTIVATION = DEFAULT_WORDS.weight, DEFAULT_WORDS.activation
LOGIT_SUM = Q(True, 8, 9)  # of two leads
BIAS_INPUT = 4  # a bias is a weight like any other, on this constant

# The front end takes the rise that `pacer_filter` gives: the ECG's change over 20 ms, in µV. The
# wave is its leaky sum, wave += rise - wave / 2**LEAK_SHIFT: five times the ECG above 0.6 Hz.
LEAK_SHIFT = 6
# Each is compressed to log2(1 + |x| / knee) / 2, with its sign. The logarithm is a straight line
# between powers of two, so it is the place of the leading one and then the bits after it.
RISE_KNEE, WAVE_KNEE = 32, 256
INPUT_PER_OCTAVE = 0.5

STEP_FRAMES = 4  # beats are looked for 62.5 times a second


class Layer(NamedTuple):
    name: str
    every: int  # frames from one row to the next; a power of two
    width: int
    source: str = ""
    taps: int = 1
    gap: int = 1
    depthwise: bool = False
    residual: str = ""
    lag: int = 0
    relu: bool = False


INPUT = Layer("input", 2, 2)  # the compressed rise, then the compressed wave
WIDTH = 20


def _block(
    name: str, every: int, source: str, taps: int, gap: int, lag: int | None = None, join: str = ""
) -> Iterator[Layer]:
    """A filter in time on each channel, plus `join`; then a mix of the channels.

    With a `lag`, the block adds to its source as it was so many rows ago.
    """
    own, residual = f"{name}_taps", "" if lag is None else source
    yield Layer(own, every, WIDTH, source, taps, gap, depthwise=True, residual=join)
    yield Layer(name, every, WIDTH, own, residual=residual, lag=lag or 0, relu=True)


LAYERS = (
    # The shape of the wave, over half a second.
    Layer("bank", 4, WIDTH, "input", taps=10, relu=True),
    *_block("shape1", 4, "bank", taps=5, gap=1, lag=2),
    *_block("shape2", 4, "shape1", taps=5, gap=2, lag=4),
    *_block("shape3", 4, "shape2", taps=5, gap=4, lag=8),
    # What has been usual in this lead, over 16 s.
    *_block("usual1", 32, "shape3", taps=8, gap=1),
    *_block("usual2", 256, "usual1", taps=8, gap=1),
    *_block("usual3", 256, "usual2", taps=16, gap=1),
    # Each wave beside the usual ones, and beside its neighbours.
    *_block("beat1", 4, "shape3", taps=5, gap=3, lag=6, join="usual3"),
    *_block("beat2", 4, "beat1", taps=7, gap=6, lag=6),
    *_block("beat3", 4, "beat2", taps=7, gap=12, lag=0),
    *_block("beat4", 4, "beat3", taps=5, gap=1, lag=0),
    Layer("beats", 4, 2, "beat4"),
    # The last three seconds of that.
    *_block("rhythm1", 32, "beat4", taps=8, gap=1, join="usual3"),
    *_block("rhythm2", 32, "rhythm1", taps=8, gap=3, lag=0),
    Layer("rhythms", 32, 3, "rhythm2"),
)
BY_NAME = {layer.name: layer for layer in (INPUT, *LAYERS)}


class Output(IntEnum):
    """The channels of `beats`, then those of `rhythms`. Each is a logit."""

    BEAT = 0
    VENTRICULAR = 1  # it has a meaning only in the step of a beat
    VT = 2  # or VF: ventricular beats at over 100 a minute, from about the fourth of a run
    VF = 3  # or flutter
    UNREADABLE = 4  # noise would hide a QRS. A quiet lead with no beats is readable.


HEADS = ("beats", "rhythms")
THRESHOLD = 0  # an output is true from here up, so it is a sign bit.
DELAY_FRAMES = 128  # from the ECG to the outputs that tell of it, `pacer_filter` included
# A beat is reported as its logit rises to the threshold, which is steadier in time than its top and
# two steps sooner. A straight line from the last step's logit gives the frame, three frames late.
# The next is at least this much later: 350 a minute is 10.7 steps.
REFRACTORY_STEPS = 9
BEAT_DELAY = DELAY_FRAMES - STEP_FRAMES - 1  # from a QRS to its report


def columns(layer: Layer) -> int:
    """The weights of one output: for each tap from the newest, each channel; then the bias."""
    return layer.taps * (1 if layer.depthwise else BY_NAME[layer.source].width) + 1


def rows_kept(layer: Layer) -> int:
    """How many of its rows are read, the newest included."""
    tapped = ((x.taps - 1) * x.gap for x in LAYERS if x.source == layer.name)
    return 1 + max([0, *tapped, *(x.lag for x in LAYERS if x.residual == layer.name)])


def _memory_frames() -> int:
    reach = {INPUT.name: 0}
    for layer in LAYERS:
        reads = (layer.source, (layer.taps - 1) * layer.gap), (layer.residual, layer.lag)
        reach[layer.name] = max(reach[x] + (k + 1) * BY_NAME[x].every for x, k in reads if x)
    return max(reach[head] + BY_NAME[head].every for head in HEADS)


MEMORY_FRAMES = _memory_frames()
LONGEST_EVERY = max(layer.every for layer in LAYERS)

WIDEST = 0  # for a number of multipliers: one for each weight, which suits only a simulator
WITH_NETWORK = (
    "network",
    "core",
    "monitor",
    "core_axi",
    "monitor_axi",
    "icebreaker",
    "ulx3s",
    "arty",
)

WEIGHTS_FILE = Path(__file__).with_name("network_weights.json")
Codes = Mapping[str, Ints]  # for each layer, its `width` by its `columns`, as codes of WEIGHT
Weights = Mapping[str, Floats]


def load_codes(path: str | Path = WEIGHTS_FILE) -> Codes:
    try:
        content = json.loads(Path(path).read_text(encoding="utf-8"))
    except OSError as error:
        raise VitalvoteError(f"cannot read {path}: {error.strerror}") from error
    except (ValueError, RecursionError) as error:
        raise VitalvoteError(f"{path} is not a file of weights: it is not JSON") from error
    if not isinstance(content, dict) or not isinstance(content.get("codes"), dict):
        raise VitalvoteError(f"{path} is not a file of weights: it has no table of `codes`")
    if content.get("layers") != [list(layer) for layer in LAYERS]:
        raise VitalvoteError(f"{path} is for a network of another shape; train it again")
    return {layer.name: _checked(content["codes"].get(layer.name), layer, path) for layer in LAYERS}


def _checked(rows: object, layer: Layer, path: str | Path) -> Ints:
    lengths = [isinstance(row, list) and len(row) for row in rows] if isinstance(rows, list) else []
    if lengths != [columns(layer)] * layer.width:
        raise VitalvoteError(
            f"{path}: layer {layer.name} must have {layer.width} rows of {columns(layer)} weights"
        )
    for code in np.array(rows, dtype=object).flat:
        if type(code) is not int or not WEIGHT.lowest <= code <= WEIGHT.highest:
            raise VitalvoteError(
                f"{path}: layer {layer.name} has {code!r:.20}, "
                f"where a weight is a whole number from {WEIGHT.lowest} to {WEIGHT.highest}"
            )
    return np.array(rows, dtype=np.int64)


def load_weights(path: str | Path = WEIGHTS_FILE) -> Weights:
    return {name: WEIGHT.values(codes) for name, codes in load_codes(path).items()}


@cache
def own_weights(words: WordLengths = DEFAULT_WORDS) -> Weights:
    return {name: words.weight.values(x) for name, x in shortened(load_codes(), words).items()}


def shortened(codes: Codes, words: WordLengths) -> Codes:
    return {name: words.weight.codes(WEIGHT.values(each)) for name, each in codes.items()}


def weights_text(weights: Weights, origin: str) -> str:
    """The file's content, with a line for each output of each layer."""

    def lines(rows: list) -> str:
        return "[\n" + ",\n".join(json.dumps(row, separators=(",", ":")) for row in rows) + "]"

    codes = (f'"{x.name}": {lines(WEIGHT.codes(weights[x.name]).tolist())}' for x in LAYERS)
    head = f'"origin": {json.dumps(origin)},\n"layers": {lines(list(LAYERS))}'
    return "{" + head + ',\n"codes": {\n' + ",\n".join(codes) + "}}\n"
