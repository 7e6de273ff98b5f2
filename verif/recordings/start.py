"""When a recording began, and the clock times that follow from that."""

import re
from contextlib import suppress
from datetime import date, datetime, time

import numpy as np
from numpy.typing import ArrayLike, NDArray

UNDATED = date(1900, 1, 1)  # stands for the day, where a file gives only the time
_DATES = {r"\d{4}-\d\d-\d\d": "%Y-%m-%d", r"\d\d?/\d\d?/\d{4}": "%d/%m/%Y"}


def start_at(day: date | None, clock: time) -> datetime | None:
    """Midnight with no date is what a file has when it does not know."""
    return datetime.combine(day or UNDATED, clock) if day or clock != time() else None


def start_in(text: str, *, day_first: bool = False) -> datetime | None:
    """From a stamp. A date that could be read in two ways is left out, unless it is `day_first`."""
    clock = re.search(r"(?i)(\d\d?):(\d\d):(\d\d)(?:[.,](\d{1,6})\d*)? ?([AP]M)?", text)
    day = None
    for pattern, form in [*_DATES.items()][: 1 + day_first]:
        with suppress(TypeError, ValueError):
            day = datetime.strptime(re.search(pattern, text)[0], form).date()  # type: ignore[index]
    if not clock or int(clock[1]) > 23 or max(int(clock[2]), int(clock[3])) > 59:
        return None
    hour = int(clock[1]) % 12 + 12 * (clock[5].upper() == "PM") if clock[5] else int(clock[1])
    fraction = int((clock[4] or "").ljust(6, "0"))
    return start_at(day, time(hour, int(clock[2]), int(clock[3]), fraction))


def clock_times(start: datetime, seconds: ArrayLike) -> NDArray:
    """As in ISO 8601, to the second below. An undated start gives the time of day alone."""
    elapsed = np.round(np.asarray(seconds, float) * 1e6).astype("timedelta64[us]")
    stamps = np.datetime64(start.replace(tzinfo=None)) + elapsed
    texts = np.datetime_as_string(stamps, "s", "UTC" if start.tzinfo else "naive")
    return texts if start.date() != UNDATED else np.array([text[11:] for text in texts.tolist()])
