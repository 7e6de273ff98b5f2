"""Matching one list of beats with another."""

from typing import NamedTuple

import numpy as np

from ...golden.spec.formats import Floats, Ints

WINDOW_S = 0.15  # AAMI EC57
ROUNDING_S = 1e-9  # floating point alone may part two equal times by this, a week into a record


class Pairs(NamedTuple):
    """Indices of the beats that match, in step."""

    reference: Ints
    found: Ints


def match_beats(reference_s: Floats, found_s: Floats, window_s: float = WINDOW_S) -> Pairs:
    """Pair each beat at most once, as bxb does. It gives way to a successor that is as close."""
    reference, found = [*reference_s.tolist(), np.inf], [*found_s.tolist(), np.inf]
    pairs, i, j = [], 0, 0
    window_s += ROUNDING_S
    while i < len(reference_s) and j < len(found_s):
        apart = abs(reference[i] - found[j])
        following = abs(reference[i + 1] - found[j + 1])
        found_first = found[j] < reference[i]
        rival = abs(found[j + 1] - reference[i] if found_first else reference[i + 1] - found[j])
        if apart <= window_s and min(apart, following) < rival - ROUNDING_S:
            pairs.append((i, j))
            i, j = i + 1, j + 1
        elif found_first:
            j += 1
        else:
            i += 1
    return Pairs(*np.array(pairs, dtype=np.int64).reshape(-1, 2).T)


def unmatched(first_s: Floats, second_s: Floats) -> int:
    return len(first_s) + len(second_s) - 2 * len(match_beats(first_s, second_s).found)
