"""An example as the fit takes it: the network's input, and what each output should be."""

from typing import NamedTuple

import numpy as np
import scipy
from numpy.random import Generator
from numpy.typing import NDArray

from ...golden.beats.intake import at_rail, intake
from ...golden.beats.network import front_end
from ...golden.beats.pacer_filter import pacer_filter
from ...golden.series import delayed
from ...golden.spec import network as spec
from ...golden.spec.beats import ECG
from ...golden.spec.formats import Flags
from ...golden.spec.pacing import PACER_DELAY, RISE_FRAMES
from ...golden.spec.timing import FRAMES_PER_MINUTE, frames
from ..scoring.annotations import RUN_BEATS
from .examples import Example, still
from .strip import Kind, Known, Strip

MOST_BEATS = 256
SLACK_STEPS, MOST_SLACK_STEPS = 3, 12  # how far from its label a beat may be put
STILL_COST = 3  # a false beat in a standstill hides it, and is worse than one among true beats
UNKNOWN = -1
ONSET_COST = 3  # the first moments of a VT are all that a short run has
RHYTHM_FRAMES = spec.BY_NAME["rhythms"].every
SETTLING = frames(1.5)  # a rhythm's output may take this long to follow it
VT_BPM = 92  # under any limit that is likely to be set: the alarm measures the rate itself
FLUTTER_BPM = 170  # a VT this fast may be called VF


class Targets(NamedTuple):
    """Labels are 1 or more, 0 or UNKNOWN, and already delayed as the outputs are."""

    inputs: NDArray[np.float16]
    counted: NDArray[np.uint8]  # what each step counts for; 0 if it may have a beat not in `beats`
    beats: NDArray[np.int16]  # for each: its step, its slack (0 for padding), if it is ventricular
    rhythms: NDArray[np.int8]  # for each row of the layer: VT, VF, unreadable
    vt_near: Flags  # rows of which at least one has VT


def targets(random: Generator, example: Example) -> Targets:
    samples, truth = example
    slope, _ = intake(samples, ECG)
    if random.random() < 0.85:
        rise, _ = pacer_filter(slope, at_rail(samples, ECG))
    else:  # so that a pulse which escapes the blanking is known too
        rise = delayed(np.convolve(slope, np.ones(RISE_FRAMES))[: len(slope)], PACER_DELAY)
    known = delayed(truth.known, spec.DELAY_FRAMES)
    known[: spec.DELAY_FRAMES - frames(0.1)] = Known.COUNTED
    known[spec.DELAY_FRAMES - frames(0.1) : spec.DELAY_FRAMES + frames(0.16)] = 0
    labels = np.vstack([np.full((spec.DELAY_FRAMES, 3), UNKNOWN), rhythm_labels(truth)])
    counted = (known & Known.COUNTED) * np.where(
        delayed(still(truth), spec.DELAY_FRAMES), STILL_COST, 1
    )
    return Targets(
        front_end(rise).astype(np.float16),
        counted[:: spec.STEP_FRAMES].astype(np.uint8),
        _beats(truth),
        labels[: len(truth) : RHYTHM_FRAMES].astype(np.int8),
        known[::RHYTHM_FRAMES] & Known.VT_NEAR != 0,
    )


def _beats(truth: Strip) -> NDArray[np.int16]:
    step = np.round((truth.beats + spec.DELAY_FRAMES) / spec.STEP_FRAMES)
    room = np.minimum(np.diff(step, prepend=-len(truth)), np.diff(step, append=len(truth))) // 2
    slack = np.where(truth.kinds == Kind.WAVE, room, SLACK_STEPS + (truth.kinds != Kind.NORMAL))
    label = np.array([0, 1, 0, UNKNOWN, 1])[truth.kinds]
    rows = np.stack([step, slack.clip(1, MOST_SLACK_STEPS), label], axis=1)
    rows = rows[step < len(truth) // spec.STEP_FRAMES][:MOST_BEATS]
    return np.pad(rows, ((0, MOST_BEATS - len(rows)), (0, 0))).astype(np.int16)


def rhythm_labels(truth: Strip) -> NDArray[np.int64]:
    """For each frame: VT, VF and unreadable."""

    def has(bits: int) -> Flags:
        return truth.known & bits != 0

    def lately(flags: Flags) -> Flags:
        origin = (SETTLING - 1) // 2
        return scipy.ndimage.maximum_filter1d(flags, SETTLING, mode="constant", origin=origin)

    ventricular = (truth.kinds == Kind.VENTRICULAR) | (truth.kinds == Kind.WAVE)
    doubtful = ventricular | (truth.kinds == Kind.UNKNOWN)
    vf, told = has(Known.VF) & ~lately(~has(Known.VF)), has(Known.VT | Known.VF)
    vt = _runs(truth, ventricular, RUN_BEATS, 4, VT_BPM) | (told & ~lately(~told))
    maybe_vt = lately(_runs(truth, doubtful, RUN_BEATS - 1, 2, 0.85 * VT_BPM) | told)
    no_vt = has(Known.NO_VT) & ~lately(told) | has(Known.COUNTED) & ~maybe_vt
    maybe_vf = lately(_runs(truth, doubtful, RUN_BEATS - 1, 2, FLUTTER_BPM) | has(Known.VF))
    no_vf = has(Known.NO_VF | Known.COUNTED) & ~maybe_vf
    swamped = has(Known.UNREADABLE)
    readable = has(Known.READABLE) & ~lately(swamped)
    pairs = (vt, no_vt), (vf, no_vf), (swamped & ~maybe_vt, readable)
    labels = np.stack([np.where(yes, 1, np.where(no, 0, UNKNOWN)) for yes, no in pairs], axis=1)
    labels[vt & lately(~vt), 0] = ONSET_COST
    return labels


def _runs(truth: Strip, chosen: Flags, least: int, from_beat: int, over_bpm: float) -> Flags:
    """The frames of runs of at least so many chosen beats, from such a beat to the last."""
    flags, intervals = np.zeros(len(truth), bool), np.diff(truth.beats)
    linked = chosen[1:] & chosen[:-1] & (intervals < 1.25 * FRAMES_PER_MINUTE / over_bpm)
    for first, last in np.flatnonzero(np.diff(linked, prepend=False, append=False)).reshape(-1, 2):
        if (
            last - first + 1 >= least
            and intervals[first:last].mean() < FRAMES_PER_MINUTE / over_bpm
        ):
            flags[truth.beats[first + from_beat - 1] : truth.beats[last] + frames(0.4)] = True
    return flags
