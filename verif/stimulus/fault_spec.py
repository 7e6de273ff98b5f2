"""The text of `--fault`: SIGNAL:KIND:START[-END][:KEY=VALUE...]."""

import re
from pathlib import Path

from ...golden.spec.errors import VitalvoteError
from .faults import Fault

NUMBER = r"\d+\.?\d*|\.\d+"
SPEC = re.compile(rf"(.+?):([\w-]+):({NUMBER})(?:-({NUMBER})?)?((?::\w+=.+)?)")

# Each key's field of Fault, its type, and the kinds that it applies to if not all.
KEYS = {
    "every": ("every_s", float, ()),
    "amount": (
        "amount",
        float,
        ("lead_off", "missing", "gain", "mains", "drift", "delay", "motion"),
    ),
    "hz": ("hz", float, ("mains",)),
    "record": ("record", Path, ("motion",)),
    "seed": ("seed", int, ()),
}


def parse_fault(text: str) -> Fault:
    try:
        parts = SPEC.fullmatch(text)
        if not parts:
            raise VitalvoteError("write it as SIGNAL:KIND:START[-END], as in II:lead_off:60-90")
        signal, kind, start, end, rest = parts.groups()
        kind, options = kind.lower().replace("-", "_"), {}
        for key, value in re.findall(r":(\w+)=(.+?)(?=:\w+=|$)", rest):
            if key not in KEYS:
                raise VitalvoteError(f"unknown key {key!r}; the keys are {', '.join(KEYS)}")
            name, convert, kinds = KEYS[key]
            if kinds and kind not in kinds:
                raise VitalvoteError(f"{key}= applies only to {', '.join(kinds)}")
            try:
                options[name] = convert(value)
            except ValueError:
                raise VitalvoteError(f"{key}= needs a number, not {value!r}") from None
        return Fault(signal, kind, float(start), float(end) if end else None, **options)
    except VitalvoteError as error:
        raise VitalvoteError(f"--fault {text}: {error}") from error
