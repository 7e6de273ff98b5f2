"""Runs made of a patient's own labelled beats. Real runs are too few to learn every kind from."""

from typing import NamedTuple

import numpy as np

from ...golden.spec.formats import Floats, Ints
from ...golden.spec.timing import FRAME_HZ, frames

LEAD_IN, LEAD_OUT = frames(30), frames(4)
BEFORE, AFTER = frames(0.12), frames(0.52)  # of a beat's label, in the piece that is cut out
QRS_FRAMES = frames(0.28)  # of that piece, by which its shape is known
MOST_PIECES, LIKE_PIECES = 200, 4


class Spliced(NamedTuple):
    leads: Floats  # a column a lead
    beats_s: Floats  # of the run


def splice_run(
    leads: Floats,
    around: tuple[int, int],
    donors: Ints,
    random: np.random.Generator,
    *,
    beats: int,
    bpm: float,
    gain: float = 1,
    alternating: bool = False,
) -> Spliced:
    """A run between the two beats at `around`, of like beats from among the frames `donors`."""
    pieces = np.array([leads[at - BEFORE : at + AFTER] for at in donors[:MOST_PIECES]])
    pieces = gain * (pieces - pieces[:, :1])
    shapes = np.diff(pieces[:, :QRS_FRAMES], axis=1).reshape(len(pieces), -1)
    shapes /= np.linalg.norm(shapes, axis=1, keepdims=True) + 1e-9

    def like_ones() -> Ints:
        likeness = shapes @ shapes[random.integers(len(shapes))]
        return random.choice(np.argsort(-likeness)[:LIKE_PIECES], beats)

    chosen, (last, following) = like_ones(), around
    if alternating:
        chosen[1::2] = like_ones()[1::2]
    interval = frames(60 / bpm)
    parts, at = [leads[last - LEAD_IN : min(last + interval, following) - BEFORE]], []
    for index in chosen:
        piece = pieces[index, : round(interval * random.uniform(0.95, 1.03))]
        piece = piece - np.linspace(0, 1, len(piece))[:, None] ** 2 * piece[-1]  # back to the line
        at.append(sum(map(len, parts)) + BEFORE)
        parts.append(piece + parts[-1][-1])
    rest = leads[following - 2 * BEFORE : following + LEAD_OUT]
    return Spliced(
        np.concatenate([*parts, rest - rest[0] + parts[-1][-1]]), np.divide(at, FRAME_HZ)
    )
