"""Numbers and times as they are written in a table."""

import re
from collections.abc import Iterable
from functools import lru_cache

import numpy as np
import pandas as pd

from ...golden.spec.errors import VitalvoteError
from ...golden.spec.formats import Floats

MISSING = ("", "na", "n/a", "#n/a", "<na>", "nan", "-nan", "null", "none", "-", "--", "–", "—")  # noqa: RUF001
DAY_S = 24 * 3600

_SPACES = r"[\s'’]"  # noqa: RUF001  These group digits too.
_GROUPED = {mark: rf"[-+]?[1-9]\d{{0,2}}(?:\{mark}\d{{3}})+" for mark in ",."}
_CLOCK = (
    r"^\[?(?:(?P<date>.*?\d)[T ,]+)??(?:(?P<h>\d+):)?(?P<m>\d+):(?P<s>\d\d(?:[.,]\d+)?)"
    r" ?(?P<half>[AP]M)? ?(?:Z|UTC|(?P<zone>[-+]\d\d):?(?P<zone_m>\d\d)?)?"
    r"(?: (?P<after>\d.*?))?\]?$"
)


def decimal_mark(cells: Iterable[str], chosen: str | None = None) -> str:
    """A comma or a point. Commas that could all be marks of thousands need `chosen`."""
    if chosen:
        if chosen not in ("comma", "point"):
            raise VitalvoteError(f"the decimal mark must be comma or point, not {chosen!r}")
        return "," if chosen == "comma" else "."
    doubtful = ""
    for cell in cells:
        if last := re.fullmatch(r"[-+−]?[\d.,' \xa0\u202f]*([.,])\d+([eE][-+]?\d+)?", cell):
            if cell.count(last[1]) > 1:
                return "," if last[1] == "." else "."
            if not re.fullmatch(_GROUPED[last[1]], cell.replace("−", "-")):
                return last[1]
            doubtful = doubtful or cell * (last[1] == ",")
    if doubtful:
        raise VitalvoteError(
            f"{doubtful!r} may be a fraction or thousands; give --decimal comma or --decimal point"
        )
    return "."


def numbers(cells: pd.Series, mark: str) -> tuple[Floats, pd.Series]:
    """NaN where a cell is empty or wrong; and the cells that are wrong."""
    if cells.dtype.kind in "fiu":
        values = cells.to_numpy(np.float64)
        return values, cells[np.isinf(values)]
    text = cells.astype(object).fillna("").astype(str).str.strip().str.replace("−", "-")
    text = text.str.replace(rf"(?<=\d){_SPACES}(?=\d{{3}}(?!\d))", "", regex=True)
    other = "," if mark == "." else "."
    grouped = text.str.fullmatch(rf"{_GROUPED[other]}(?:\{mark}\d*)?")
    plain = text.mask(grouped, text.str.replace(other, ""))
    plain = plain.str.replace(other, "?").str.replace(",", ".")
    values = pd.to_numeric(plain, errors="coerce").to_numpy(np.float64, na_value=np.nan)
    return values, cells[~np.isfinite(values) & ~text.str.lower().isin(MISSING)]


def is_clock(cell: str) -> bool:
    return bool(re.match(_CLOCK, cell.upper()))


class Clock:
    """Reads clock times, dated or not, as seconds. It keeps count of the days from call to call."""

    def __init__(self) -> None:
        self._date, self._day, self._last = "", 0, np.nan

    def seconds(self, cells: pd.Series) -> Floats:
        """NaN where a cell is no time."""
        parts = cells.astype(object).fillna("").astype(str).str.strip().str.upper()
        found = parts.str.extract(_CLOCK)
        h, m, zone, zone_m = (found[key].astype(float) for key in ("h", "m", "zone", "zone_m"))
        s, dates = found.s.str.replace(",", ".").astype(float), found.date.fillna(found.after)
        short = h.isna() & (dates.notna() | found.half.notna())  # these have no seconds
        h, m, s = h.mask(short, m).fillna(0), m.mask(short, s), s.mask(short, 0)
        h = h.mask(found.half.notna(), h % 12 + 12 * (found.half == "PM"))
        east = (3600 * zone + np.copysign(60 * zone_m.fillna(0), zone)).fillna(0)
        seconds = (3600 * h + 60 * m + s - east).to_numpy(np.float64)
        if not len(seconds):
            return seconds
        if dates.notna().any():
            names = np.r_[[self._date or dates.dropna().iloc[0]], dates.ffill().bfill().to_numpy()]
            days = np.zeros(len(seconds), np.int64)
            for at in np.flatnonzero(names[1:] != names[:-1]):
                days[at] = _days_between(names[at], names[at + 1])
            self._date = names[-1]
        else:  # a step back by most of a day is midnight
            days = np.diff(seconds, prepend=self._last) < -0.8 * DAY_S
        days = self._day + np.cumsum(days)
        self._day, self._last = days[-1], seconds[-1]
        return seconds + DAY_S * days


@lru_cache(64)
def _days_between(before: str, after: str) -> int:
    """Whether the day or the month comes first, the next day is the likeliest reading."""
    iso = re.match(r"\d{4}", before)
    readings = {
        (days[1] - days[0]).days
        for first in ((False,) if iso else (False, True))
        if (days := pd.to_datetime([before, after], "coerce", dayfirst=first, format="mixed"))
        .notna()
        .all()
    }
    if 1 not in readings and len(readings) != 1:
        raise VitalvoteError(
            f"cannot tell how far {after!r} is from {before!r}; write dates as 2024-01-31"
        )
    return min(readings, key=lambda days: days != 1)
