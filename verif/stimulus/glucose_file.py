"""Glucose readings: a `time` column, and a column for each sensor."""

import math
from pathlib import Path

import numpy as np
import pandas as pd

from ...golden.spec.errors import VitalvoteError
from .numbers import in_mmol_l
from .recording import distinct_names
from .text_table import name_and_unit, read_cells

MISSING = ("", "na", "n/a", "nan", "null", "-")


def read_glucose(path: Path) -> pd.DataFrame:
    """In mmol/L, with the times as they are written for an index."""
    rows = read_cells(path)
    try:
        if len(rows) < 2:
            raise VitalvoteError("it needs a header and a row for each reading")
        (_, headings), *body = rows
        labels = {i: name_and_unit(heading) for i, heading in enumerate(headings) if heading}
        time = next(
            (i for i, (name, _) in labels.items() if name.lower() in ("time", "time_s")), None
        )
        if time is None:
            raise VitalvoteError("there is no time column")
        del labels[time]
        for line, cells in body:
            if any(cell and i != time and i not in labels for i, cell in enumerate(cells)):
                raise VitalvoteError(f"line {line} has a value under no heading")
            cells.extend([""] * (len(headings) - len(cells)))
            if not any(map(str.isdigit, cells[time])):
                raise VitalvoteError(f"line {line}: {cells[time]!r} is not a time")
        table = {}
        names = distinct_names([name for name, _ in labels.values()])
        for name, (i, (_, unit)) in zip(names, labels.items(), strict=True):
            values = np.array([_number(cells[i], line, name) for line, cells in body])
            table[name] = in_mmol_l(name, values, unit)
    except VitalvoteError as error:
        raise VitalvoteError(f"{path}: {error}") from None
    return pd.DataFrame(table, index=pd.Index([cells[time] for _, cells in body], name="time"))


def _number(cell: str, line: int, name: str) -> float:
    if cell.lower() in MISSING:
        return math.nan
    try:
        value = float(cell.replace(",", "."))
    except ValueError:
        value = math.nan
    if not 0 <= value < math.inf:
        raise VitalvoteError(f"line {line}: {cell!r} under {name} is not a reading")
    return value
