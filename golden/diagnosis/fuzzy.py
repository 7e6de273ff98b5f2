"""Mamdani inference: minimum for and, maximum for or, and the centroid."""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ..spec import fuzzy as spec
from ..spec.fuzzy import Corners, FuzzyTables
from .measure import Measure

UNIVERSE = np.linspace(0.25, 99.75, 200)


class Inference(NamedTuple):
    patient: float = spec.UNKNOWN_STATUS
    system: float = spec.UNKNOWN_STATUS
    overall: float = spec.UNKNOWN_STATUS
    findings: int = 0


def fuzzy(inputs: Sequence[Measure], tables: FuzzyTables) -> Inference:
    """An input that is absent belongs to none of its sets."""
    truth, first = truths(inputs, tables), spec.FIRST_CONCLUSION
    sets = tables.corners[first], tables.corners[first + 1]
    patient, system, overall = (
        _centroid(*sets, *truth[at : at + 2]) for at in range(first, first + 6, 2)
    )
    found = truth[first + 6 : first + 6 + len(spec.Finding)]
    return Inference(patient, system, overall, sum((x > 0.5) << bit for bit, x in enumerate(found)))


def truths(inputs: Sequence[Measure], tables: FuzzyTables) -> list[float]:
    truth = [0.0] * (spec.NEVER + 1)
    for slot, (a, b, c, d) in tables.corners.items():
        if slot < spec.FIRST_CONCLUSION:
            x, valid = inputs[spec.SLOT_INPUTS[slot]]
            if valid and a < x < d:
                truth[slot] = min((x - a) / (b - a), (d - x) / (d - c), 1)
    for conclusion, terms in tables.parsed:
        if truth[terms[0][0]] or terms[0][1]:  # most rules begin with a set that is empty
            strength = min([1 - truth[at] if negated else truth[at] for at, negated in terms])
            truth[conclusion] = max(truth[conclusion], strength)
    return truth


@lru_cache(maxsize=4096)
def _centroid(abnormal: Corners, normal: Corners, bad: float, good: float) -> float:
    shapes = (np.interp(UNIVERSE, corners, (0, 1, 1, 0)) for corners in (abnormal, normal))
    area = np.maximum(*map(np.minimum, shapes, (bad, good)))
    return float(area @ UNIVERSE / area.sum()) if area.any() else spec.UNKNOWN_STATUS
