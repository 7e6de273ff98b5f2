"""A patient's signature as a file. docs/diagnosis.md gives the format."""

import json
import math
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from ...golden.spec.errors import VitalvoteError
from ...golden.spec.formats import WAVE
from ...golden.spec.monitor import POINTS
from ...golden.spec.signature import MEAN, MEANS_AT, VARIANCE, VARIANCES_AT
from ...golden.spec.text import decoded
from ...golden.spec.timing import FRAME_HZ

FORMAT, VERSION = "vitalvote signature", 1
UNITS = {"hr_bpm": 1, "systolic_mmhg": 1, "rr_s": FRAME_HZ}  # the hardware's in one of the file's


def signature_of(words: Sequence[float], record: str) -> dict[str, Any]:
    words = list(map(round, words))  # the golden model's are not whole
    signature: dict[str, Any] = {"format": FORMAT, "version": VERSION, "record": record}
    for index, (name, unit) in enumerate(UNITS.items()):
        mean, variance = (
            words[MEANS_AT + index] * MEAN.lsb,
            words[VARIANCES_AT + index] * VARIANCE.lsb,
        )
        learned = {"mean": mean / unit, "deviation": math.sqrt(variance) / unit}
        signature[name] = learned if mean else None
    return signature | {"template": words[:POINTS]}


def read_signature(path: Path) -> list[int]:
    """As the words that the hardware takes."""
    try:
        signature = json.loads(decoded(path.read_bytes()))
        if not isinstance(signature, dict) or signature.get("format") != FORMAT:
            raise ValueError("this is not a signature")
        if signature.get("version") != VERSION:
            raise ValueError(
                f"its version is {signature.get('version')!r}; this release reads {VERSION}"
            )
        template = signature.get("template")
        if not (isinstance(template, list) and len(template) == POINTS) or not all(
            type(point) is int and WAVE.lowest <= point <= WAVE.highest for point in template
        ):
            raise ValueError(f"its template must be {POINTS} whole numbers of {WAVE.bits} bits")
        means, variances = zip(*(_codes(signature, name) for name in UNITS), strict=True)
    except OSError as error:
        raise VitalvoteError(f"cannot read {path}: {error.strerror}") from error
    except RecursionError:
        raise VitalvoteError(f"{path}: its values are nested too deeply") from None
    except ValueError as error:
        raise VitalvoteError(f"{path}: {error}") from error
    return [*template, *means, 1, *variances]


def _codes(signature: dict[str, Any], name: str) -> tuple[int, int]:
    learned, most = signature.get(name, ()), MEAN.highest * MEAN.lsb / UNITS[name]
    if learned is None:
        return 0, 0
    pair = [
        learned.get(key) if isinstance(learned, dict) else None for key in ("mean", "deviation")
    ]
    numbers = [x * UNITS[name] for x in pair if isinstance(x, int | float) and 0 <= x <= most]
    if len(numbers) < 2:
        raise ValueError(f"{name} must be null, or have a mean and a deviation from 0 to {most:g}")
    return MEAN.code(numbers[0]), VARIANCE.code(numbers[1] ** 2)
