"""Complexes that two leads both saw."""

from typing import NamedTuple

import numpy as np

from ..spec import monitor as spec
from ..spec.codes import BeatKind
from ..spec.formats import Flags, Ints


class Complexes(NamedTuple):
    found: Flags
    late: Ints
    kind: Ints


def lead_matcher(first: Complexes, second: Complexes) -> Complexes:
    """A pair comes with the later of its two reports; `late` refers to the first lead's complex.

    Its kind is what the leads agree on, or what one says where the other does not know.
    """
    pairs = Complexes._make(map(np.zeros_like, first))
    waiting: list[tuple[int, int] | None] = [None, None]  # each lead's latest: its time and kind
    for frame in np.flatnonzero(first.found | second.found).tolist():
        for index, lead in enumerate((first, second)):
            if lead.found[frame]:
                waiting[index] = (frame - int(lead.late[frame]), int(lead.kind[frame]))
        one, other = waiting
        if not (one and other) or frame - min(one[0], other[0]) >= spec.PAIR_PATIENCE:
            continue
        if abs(one[0] - other[0]) <= spec.PAIR_FRAMES:
            kinds = {one[1], other[1]} - {BeatKind.UNKNOWN}
            pairs.found[frame], pairs.late[frame] = True, frame - one[0]
            pairs.kind[frame] = kinds.pop() if len(kinds) == 1 else BeatKind.UNKNOWN
            waiting = [None, None]
    return pairs
