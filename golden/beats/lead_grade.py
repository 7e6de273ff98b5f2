"""Whether a lead's rate is to be believed, by how familiar its latest beats are."""

from typing import NamedTuple

import numpy as np

from ..series import held, since_last
from ..spec import monitor as spec
from ..spec.codes import Shape
from ..spec.formats import Flags, Ints


class Grade(NamedTuple):
    poor: Flags
    suspect: Flags  # where there is a beat: it may be noise, in a lead that is not yet poor


def lead_grade(found: Flags, shape: Ints, novelty: Ints, level: Ints) -> Grade:
    """A poor lead is believed again once it has recovered well, not in a lull of the noise.

    `novelty` is a code, as in the traits.
    """
    count, counts = 0, []
    for unfamiliar in (novelty[found] >= spec.UNLIKENESS.code(spec.UNFAMILIAR_QRS)).tolist():
        count = min(count + 1, spec.UNFAMILIAR_MOST) if unfamiliar else max(count - 2, 0)
        counts.append(count)
    run = held(np.flatnonzero(found), np.array(counts, np.int64), len(found))
    swamped = (level >= spec.ECG_LEVELS[spec.POOR]) | (run >= spec.POOR)
    poor = since_last(swamped | (np.maximum(level, run) <= spec.RECOVERED), swamped)
    return Grade(poor, found & (shape == Shape.STRANGE) & ~poor)
