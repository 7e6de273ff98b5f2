"""A beat's shape in a few numbers, which the alarm rules compare from beat to beat."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from ..series import held
from ..spec.formats import OCTAVE
from ..spec.monitor import UNLIKENESS


class Traits(NamedTuple):
    """Each field is a whole number, or an array of them: in sixteenths of an octave unless said."""

    size: Any = 0  # of its energy, so twice the height is two octaves
    width: Any = 0
    unlikeness: Any = 0  # from the template, as a code of UNLIKENESS


def held_traits(at: Sequence[int], rows: Sequence[Traits], length: int) -> Traits:
    """The latest beat's in each frame, from rows in octaves."""
    scales = OCTAVE, OCTAVE, 1 / UNLIKENESS.lsb
    table = np.floor(np.reshape(rows, (-1, len(scales))) * scales).astype(np.int16)
    return Traits._make(held(at, column, length) for column in table.T)
