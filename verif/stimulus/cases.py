"""A file of alarms that another monitor raised: `record, alarm, at_s`, and perhaps `truth`."""

import math
from pathlib import Path
from typing import NamedTuple

from ...golden.spec.alarm_codes import ALARM_NAMES, Alarm
from ...golden.spec.errors import VitalvoteError
from .text_table import read_rows

# The names in the headers of the 2015 challenge's records.
ALIASES = {"ventricular_tachycardia": "vtach", "ventricular_flutter_fib": "vfib"}
TRUTHS = {"true": True, "1": True, "false": False, "0": False}


class Case(NamedTuple):
    record: str  # as the file gives it, and so is `name`
    name: str
    path: Path
    alarm: Alarm
    at_s: float
    truth: bool | None


def read_cases(path: Path, *, with_truth: bool = False) -> list[Case]:
    """Records lie relative to the file."""
    cases = []
    for line, row in read_rows(path, ["record", "alarm", "at_s", *["truth"] * with_truth]):
        try:
            cases.append(_case(row, path.parent, with_truth))
        except VitalvoteError as error:
            raise VitalvoteError(f"{path}: line {line}: {error}") from None
    return cases


def _case(row: dict[str, str], folder: Path, with_truth: bool) -> Case:
    if not row["record"]:
        raise VitalvoteError("the record is empty")
    name = ALIASES.get(row["alarm"].lower(), row["alarm"].lower())
    if name not in ALARM_NAMES:
        raise VitalvoteError(f"no alarm {row['alarm']!r}; the alarms are {', '.join(ALARM_NAMES)}")
    try:
        at_s = float(row["at_s"].replace(",", "."))
    except ValueError:
        at_s = math.nan
    if not 0 <= at_s < math.inf:
        raise VitalvoteError(f"at_s must be a time in seconds, not {row['at_s']!r}")
    truth = TRUTHS.get(row["truth"].lower()) if with_truth else None
    if with_truth and truth is None:
        raise VitalvoteError(f"truth must be true or false, not {row['truth']!r}")
    record = row["record"]
    return Case(record, row["alarm"], folder / record, Alarm[name.upper()], at_s, truth)
