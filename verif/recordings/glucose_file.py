"""Glucose readings: a `time` column, and a column for each sensor."""

from pathlib import Path

import numpy as np
import pandas as pd

from ...golden.spec.errors import VitalvoteError
from ...golden.spec.formats import Floats
from .cells import Clock, decimal_mark, is_clock, numbers
from .csv_layout import time_unit
from .numbers import to_mmol_l
from .recording import distinct_names, notice
from .text_table import read_table, reading


def read_glucose(path: Path) -> pd.DataFrame:
    """In mmol/L, with the times as they are written for an index."""
    with reading(path) as encoding:
        table = read_table(path, encoding, _is_header)
        if not table:
            raise VitalvoteError("there is no time column")
        if not table.rows:
            raise VitalvoteError("it needs a header and a row for each reading")
        labels = {at: label for at, label in enumerate(table.labels) if label[0]}
        time = next(at for at, (name, _) in labels.items() if time_unit(name) is not None)
        del labels[time]
        unnamed_first = not table.labels[0][0]  # row numbers, as pandas and R write them
        for line, cells in table.rows:
            if any(
                cells[at] for at in range(unnamed_first, len(cells)) if at not in (time, *labels)
            ):
                raise VitalvoteError(f"line {line} has a value under no heading")
            cells.extend([""] * (len(table.labels) - len(cells)))
            if not any(map(str.isdigit, cells[time])):
                raise VitalvoteError(f"line {line}: {cells[time]!r} is not a time")
        written = pd.DataFrame([cells for _, cells in table.rows], [n for n, _ in table.rows])
        _check_order(written[time])
        names = distinct_names([name for name, _ in labels.values()])
        readings = {}
        for name, (at, (_, unit)) in zip(names, labels.items(), strict=True):
            if _is_remarks(written[at]) and not unit:
                notice(f"{path}: {name} holds no number, so it is not taken for a sensor")
                continue
            values = _readings(written[at], name)
            readings[name] = values * to_mmol_l(name, values, unit)
    return pd.DataFrame(readings, index=pd.Index(written[time], name="time"))


def _is_header(names: list[str]) -> bool:
    """A title may say `Time, 10:00` too."""
    worded = [name for name in names if name and not is_clock(name)]
    return len(worded) > 1 and any(time_unit(name) is not None for name in names)


def _is_remarks(cells: pd.Series) -> bool:
    """Words alone, and not those of a sensor that is out of its range."""
    values, words = numbers(cells.str.replace(",", "."), ".")
    ranged = words.str.fullmatch("(?i)low?|hi(gh)?").any()
    return len(words) > 0 and not (ranged or np.isfinite(values).any())


def _readings(cells: pd.Series, name: str) -> Floats:
    """No reading is in thousands, so a comma is decimal."""
    values, wrong = numbers(cells.str.replace(",", "."), ".")
    wrong = cells[cells.index.isin(wrong.index) | (values < 0)]
    if len(wrong):
        raise VitalvoteError(
            f"line {wrong.index[0]}: {wrong.iloc[0]!r} under {name} is not a reading"
        )
    return values


def _check_order(cells: pd.Series) -> None:
    """The readout learns as it goes. Times that cannot be read are taken on trust."""
    try:
        clock = is_clock(cells.iloc[0])
        times = Clock().seconds(cells) if clock else numbers(cells, decimal_mark(cells))[0]
    except VitalvoteError:
        return
    steps = np.diff(times)
    # A clock is put back by an hour in autumn, and one without dates each midnight.
    if (steps < 0).sum() > (steps > 0).sum() or (not clock and (steps < 0).any()):
        line = cells.index[(steps < 0).argmax() + 1]
        raise VitalvoteError(f"line {line}: time runs backwards; put the oldest reading first")
