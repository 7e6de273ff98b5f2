"""A file of alarms that another monitor raised: `record, alarm, at_s`, and perhaps `truth`."""

import math
import re
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from ...golden.spec.alarm_codes import ALARM_NAMES, Alarm
from ...golden.spec.errors import VitalvoteError
from .cells import decimal_mark, numbers
from .text_table import read_table, reading
from .units import plain

# The names in the headers of the 2015 challenge's records.
ALIASES = {"ventricular_tachycardia": "vtach", "ventricular_flutter_fib": "vfib"}
TRUTHS = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}


class Case(NamedTuple):
    record: str  # as the file gives it, and so is `name`
    name: str
    path: Path
    alarm: Alarm
    at_s: float
    truth: bool | None


def read_cases(path: Path, *, with_truth: bool = False, decimal: str | None = None) -> list[Case]:
    """Records lie relative to the file."""
    wanted = ["record", "alarm", "at_s", *["truth"] * with_truth]
    with reading(path) as encoding:
        table = read_table(path, encoding, lambda names: {"record", "alarm"} <= {*map(_key, names)})
        headings = [_heading(*label) for label in table.labels] if table else []
        if not table or any(headings.count(name) != 1 for name in wanted):
            raise VitalvoteError(f"the header must name once each of {', '.join(wanted)}")
        if not table.rows:
            raise VitalvoteError("there are no rows under the header")
        columns = {name: headings.index(name) for name in wanted}
        for line, cells in table.rows:
            if len(cells) <= max(columns.values()) or any(cells[len(headings) :]):
                raise VitalvoteError(f"line {line} has {len(cells)} cells, not {len(headings)}")
        rows = [{name: cells[at] for name, at in columns.items()} for _, cells in table.rows]
        written = pd.Series([row["at_s"] for row in rows])
        times = numbers(written, decimal_mark(written, decimal))[0].tolist()
        cases = []
        for (line, _), row, at_s in zip(table.rows, rows, times, strict=True):
            try:
                cases.append(_case(row, at_s, path.parent))
            except VitalvoteError as error:
                raise VitalvoteError(f"line {line}: {error}") from None
        return cases


def _key(text: str) -> str:
    return re.sub(r"[\s_-]+", "_", text.lower())


def _heading(name: str, unit: str) -> str:
    """`at (s)` is `at_s`, and `at_s (ms)` is not."""
    if _key(name) in ("at", "at_s") and unit:
        return f"at_{plain(unit)}"
    return _key(name)


def _case(row: dict[str, str], at_s: float, folder: Path) -> Case:
    if not row["record"]:
        raise VitalvoteError("the record is empty")
    name = ALIASES.get(_key(row["alarm"]), _key(row["alarm"]))
    if name not in ALARM_NAMES:
        raise VitalvoteError(f"no alarm {row['alarm']!r}; the alarms are {', '.join(ALARM_NAMES)}")
    if clock := re.fullmatch(r"(\d+):([0-5]\d):([0-5]\d(?:\.\d+)?)", row["at_s"]):
        at_s = 3600 * int(clock[1]) + 60 * int(clock[2]) + float(clock[3])
    if not 0 <= at_s < math.inf:
        raise VitalvoteError(f"at_s must be a time in seconds, not {row['at_s']!r}")
    truth = TRUTHS.get(row["truth"].lower()) if "truth" in row else None
    if "truth" in row and truth is None:
        raise VitalvoteError(f"truth must be true or false, not {row['truth']!r}")
    path = folder / row["record"].replace("\\", "/")
    return Case(row["record"], row["alarm"], path, Alarm[name.upper()], at_s, truth)
