"""What is in one ECG lead, by the network of `spec.network`."""

from typing import NamedTuple

import numpy as np
import scipy

from ..series import delayed
from ..spec import network as spec
from ..spec.beats import ECG
from ..spec.formats import Flags, Floats, Ints
from ..spec.network import Layer, Output, Weights
from .intake import Samples, at_rail, intake
from .pacer_filter import pacer_filter

BLOCK_FRAMES = 1 << 16  # a long recording is taken in pieces, to bound the memory


class Reading(NamedTuple):
    """Step k is frame k * STEP_FRAMES, and tells of the ECG DELAY_FRAMES before that."""

    logits: Floats  # a row for each step, and a column for each Output
    beats: Ints  # the frames in which they are reported

    @property
    def beats_frame(self) -> Ints:
        return self.beats - spec.BEAT_DELAY

    @property
    def ventricular(self) -> Flags:
        return self.says(Output.VENTRICULAR)[self.beats // spec.STEP_FRAMES]

    def says(self, output: Output) -> Flags:
        return self.logits[:, output] >= spec.THRESHOLD


def network(samples: Samples, weights: Weights, marked: Flags | None = None) -> Reading:
    """A frame that the front end has `marked` has a pacer pulse."""
    slope, _ = intake(samples, ECG)
    return read_rise(pacer_filter(slope, at_rail(samples, ECG), marked)[0], weights)


def read_rise(rise: Floats, weights: Weights) -> Reading:
    outputs = logits(front_end(rise), weights)
    beats = pick_beats(outputs[:, Output.BEAT])
    return Reading(outputs, beats[beats < len(rise)])


def front_end(rise: Floats) -> Floats:
    """The rows of the input layer."""
    wave = scipy.signal.lfilter([1], [1, 2.0**-spec.LEAK_SHIFT - 1], rise)
    both = np.stack([rise / spec.RISE_KNEE, wave / spec.WAVE_KNEE], axis=1)[:: spec.INPUT.every]
    fraction, exponent = np.frexp(1 + np.abs(both))
    octaves = (exponent - 1) + (2 * fraction - 1)
    return np.sign(both) * octaves * spec.INPUT_PER_OCTAVE


def logits(inputs: Floats, weights: Weights) -> Floats:
    """The memory is finite, so a piece that starts early enough ends as the whole would."""
    run_up = -(-spec.MEMORY_FRAMES // spec.LONGEST_EVERY) * spec.LONGEST_EVERY
    pieces = [np.zeros((0, len(Output)))]
    for start in range(0, len(inputs) * spec.INPUT.every, BLOCK_FRAMES):
        first, end = max(start - run_up, 0), start + BLOCK_FRAMES
        rows = layers(inputs[first // spec.INPUT.every : end // spec.INPUT.every], weights)
        frame = np.arange(start - first, len(rows["input"]) * spec.INPUT.every, spec.STEP_FRAMES)
        pieces.append(np.hstack([rows[x][frame // spec.BY_NAME[x].every] for x in spec.HEADS]))
    return np.concatenate(pieces)


def layers(inputs: Floats, weights: Weights) -> dict[str, Floats]:
    """The rows of every layer, from reset."""
    rows = {spec.INPUT.name: inputs}
    for layer in spec.LAYERS:
        rows[layer.name] = saturated(layer, sums(layer, rows, weights[layer.name]))
    return rows


def sums(layer: Layer, rows: dict[str, Floats], weights: Floats) -> Floats:
    frame = np.arange(0, len(rows[spec.INPUT.name]) * spec.INPUT.every, layer.every)

    def read(name: str, back: int) -> Floats:
        earlier = np.pad(rows[name], ((back, 0), (0, 0)))
        return earlier.take(frame // spec.BY_NAME[name].every, axis=0)

    total = weights[:, -1] * spec.BIAS_INPUT
    for tap, w in enumerate(np.split(weights[:, :-1], layer.taps, axis=1)):
        x = read(layer.source, tap * layer.gap)
        total = total + (x * w.T if layer.depthwise else x @ w.T)
    if layer.residual:
        total += read(layer.residual, layer.lag)
    return total


def saturated(layer: Layer, total: Floats) -> Floats:
    least, most = spec.ACTIVATION.values([spec.ACTIVATION.lowest, spec.ACTIVATION.highest])
    return np.clip(total, 0 if layer.relu else least, most)


def pick_beats(logit: Floats) -> Ints:
    """The frames in which beats are reported."""
    steps: list[int] = []
    over = logit >= spec.THRESHOLD
    for step in np.flatnonzero(over & ~delayed(over, 1)).tolist():
        if not steps or step - steps[-1] >= spec.REFRACTORY_STEPS:
            steps.append(step)
    at, share = np.array(steps, dtype=np.int64), np.arange(1, spec.STEP_FRAMES) / spec.STEP_FRAMES
    between = np.outer(logit[at], share) + np.outer(delayed(logit, 1)[at], 1 - share)
    return at * spec.STEP_FRAMES + np.sum(between < spec.THRESHOLD, axis=1)
