"""The records that a design may be tuned on, and the third that is held out from that."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any

from ...golden.spec.errors import VitalvoteError
from ..recordings.cases import Case

TUNING, HELD_OUT = "tuning", "held out"
SPLITS = {"both": (TUNING, HELD_OUT), "tuning": (TUNING,), "held_out": (HELD_OUT,)}


def parts(names: Iterable[str]) -> dict[str, str]:
    """Every third record in sorted order is held out: the third, the sixth, and so on."""
    return {name: HELD_OUT if at % 3 == 2 else TUNING for at, name in enumerate(sorted(set(names)))}


def record_name(case: Any) -> str:
    if isinstance(case, Path):
        return case.name
    if isinstance(case, Case):
        return case.record
    raise VitalvoteError("--split is for the suites that score a folder's records one by one")
