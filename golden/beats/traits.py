"""A beat's shape in a few numbers, which the alarm rules compare from beat to beat."""

from collections.abc import Sequence
from typing import Any, NamedTuple, TypeVar

import numpy as np

from ..series import held
from ..spec.formats import OCTAVE
from ..spec.monitor import UNLIKENESS


class Traits(NamedTuple):
    """Each field is a whole number, or an array of them: in sixteenths of an octave unless said."""

    size: Any = 0  # of its energy, so twice the height is two octaves
    width: Any = 0
    unlikeness: Any = 0  # from the template, as a code of UNLIKENESS


class QrsTraits(NamedTuple):
    size: Any = 0
    width: Any = 0
    unlikeness: Any = 0
    novelty: Any = 0  # the lesser of that and its unlikeness from the last odd beat
    growth: Any = 0  # its size over the normal beat's
    widening: Any = 0
    timing: Any = 0  # its interval over the usual one


Kind = TypeVar("Kind", Traits, QrsTraits)


def held_traits(kind: type[Kind], at: Sequence[int], rows: Sequence[Kind], length: int) -> Kind:
    """The latest beat's in each frame, from rows in octaves."""
    codes = ("unlikeness", "novelty")
    scales = [1 / UNLIKENESS.lsb if name in codes else OCTAVE for name in kind._fields]
    table = np.floor(np.reshape(rows, (-1, len(scales))) * scales).astype(np.int16)
    return kind._make(held(at, column, length) for column in table.T)
