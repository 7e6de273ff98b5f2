"""From the rows of a table to its signals, which are kept on disk."""

import re
from bisect import bisect_right
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from ...golden.spec.errors import VitalvoteError
from ...golden.spec.formats import Floats
from . import series, units
from .cells import Clock, is_clock, numbers
from .csv_layout import Layout, is_known
from .csv_times import Stamps, Timeline, check_span, fit_timeline
from .recording import Signal, distinct_names, notice
from .series import Lazy, Series, Spool

_COMMENT = r"#(?![A-Z/0]+[!?]|N/A)"  # a spreadsheet's errors begin alike


class Damage:
    """The lines that are not whole. The first is refused, unless the rest is to be salvaged."""

    TOO_MANY = " has more cells than the header"

    def __init__(self, salvage: bool) -> None:
        self.salvage = salvage
        self.lines: set[int] = set()

    @staticmethod
    def refusal(line: int, cause: str) -> VitalvoteError:
        return VitalvoteError(f"line {line}{cause}; --salvage reads the lines that are whole")

    def note(self, lines: Iterable[int], cause: str) -> None:
        self.lines.update(lines)
        if self.lines and not self.salvage:
            raise self.refusal(min(self.lines), cause)

    def report(self, path: Path, count: int) -> None:
        if self.lines:
            notice(
                f"{path}: {len(self.lines)} of {count} lines could not be read, and are missing "
                f"samples; the first is line {min(self.lines)}"
            )


class Rows:
    """Takes the rows as they are read. `lines` are the file's first."""

    def __init__(self, layout: Layout, lines: list[str], mark: str, damage: Damage) -> None:
        self.layout, self.mark, self.damage, self.count = layout, mark, damage, 0
        self.names = distinct_names([name for name, _ in layout.labels])
        self.spools = {at: Spool() for at, (name, _) in enumerate(layout.labels) if name}
        self.numeric: set[int] = set()  # the columns that have had a number
        self.skips = [(0, layout.skipped + 1)]  # from each row on, what to add to get its line
        sample = layout.rows(lines)
        widths = [len(row) for row in sample]
        usual = max(set(widths), key=widths.count)
        self.least_cells = usual if widths.count(usual) > 0.75 * len(widths) else 1
        blank = [not line.strip() for line in lines[layout.skipped :]]
        # A terminal that doubles each carriage return leaves every other line blank.
        self.double_spaced = len(blank) > 9 and any(all(blank[odd::2]) for odd in (0, 1))
        self.clock, self.unit, self.each_stamped = None, "", False
        if (time := layout.time) is not None:
            stamps = [row[time] for row in sample if row[time:] and row[time]]
            self.unit, self.each_stamped = layout.labels[time][1], len(stamps) > 0.6 * len(sample)
            if any(map(is_clock, stamps[:2])):
                self.clock, self.unit = Clock(), "s"

    def check_end(self, last_lines: list[str], first_row: list[str], fs: float | None) -> None:
        """What the end of the file shows is refused at once, however long the file is."""
        before, last = (self.layout.dialect.cells(line) for line in (last_lines * 2)[-2:])
        short = 0 < len(last) < len(before) == len(first_row) and re.match(r"[-+.]?\d", last[0])
        if short and last_lines[-1][-1] not in "\r\n":
            raise VitalvoteError(
                "its last line is cut short, so the file is truncated; --salvage reads the rest"
            )
        time = self.layout.time
        if time is not None and time < min(len(first_row), len(last)) and not (self.clock or fs):
            ends = numbers(pd.Series([first_row[time], last[time]]), self.mark)[0]
            check_span((ends[1] - ends[0]) * units.SECONDS.get(self.unit, 0), self.names[time])

    def whole(self, line: str, number: int) -> str:
        """The line as a row of the table, or an empty row if it is garbled."""
        row = (self.layout.rewrite or str)(line)
        if row and self.damage.salvage and row.strip() and not re.match(_COMMENT, row):
            dialect, width = self.layout.dialect, len(self.names)
            cells = [] if row.count(dialect.quote) % 2 else dialect.cells(row)
            if not self.least_cells <= len(cells) <= width + 1 or any(cells[width:]):
                row = None
        if row is None:
            self.damage.note([number], f": {line.strip()[:40]!r} is not like the other lines")
        return row or "\n"

    def add(self, chunk: pd.DataFrame) -> None:
        chunk = self._without_notes(chunk)
        spare = chunk.pop(len(self.names)).dropna()
        self.damage.note(spare.index[spare.astype(str).str.strip() != ""], Damage.TOO_MANY)
        for at in list(self.spools):
            if at == self.layout.time:
                self.spools[at].write(self._times(chunk[at], self.names[at]))
                continue
            values, wrong = numbers(chunk[at], self.mark)
            if np.isfinite(values).any():
                self.numeric.add(at)
            if len(wrong) and not (at in self.numeric or is_known(self._signal(at).usual_name)):
                del self.spools[at]  # a column of remarks
                continue
            self._note(wrong, self.names[at], "a number")
            self.spools[at].write(np.where(np.isinf(values), np.nan, values))
        offsets = chunk.index.to_numpy() - self.count - np.arange(len(chunk))
        changes = np.flatnonzero(np.diff(offsets, prepend=self.skips[-1][1]))
        self.skips += zip((self.count + changes).tolist(), offsets[changes].tolist(), strict=True)
        self.count += len(chunk)

    def _without_notes(self, chunk: pd.DataFrame) -> pd.DataFrame:
        """Drops comments, and empty rows where there are times to go by."""
        if chunk[0].dtype.kind not in "fiu":
            first = chunk[0].astype(object).fillna("").astype(str).str.strip()
            chunk[0] = chunk[0].mask(first.isin(["", "\x1a"]))
            chunk = chunk[~first.str.match(_COMMENT)]
        time = self.layout.time
        if self.double_spaced or (time is not None and chunk[time].hasnans):
            chunk = chunk[chunk.notna().any(axis=1) | chunk.index.isin(self.damage.lines)]
        return chunk

    def _times(self, cells: pd.Series, name: str) -> Floats:
        times = self.clock.seconds(cells) if self.clock else numbers(cells, self.mark)[0]
        absent = cells[~np.isfinite(times)]
        self._note(absent.dropna(), name, "a time")
        if self.each_stamped:
            self.damage.note(absent.index, f": {name} is empty")
        return times

    def _note(self, wrong: pd.Series, name: str, wanted: str) -> None:
        if len(wrong):
            cause = f": {str(wrong.iloc[0])[:40]!r} under {name} is not {wanted}"
            self.damage.note(wrong.index, cause)

    def _line(self, row: int) -> int:
        return row + self.skips[bisect_right(self.skips, (row, np.inf)) - 1][1]

    def _signal(self, at: int) -> Signal:
        unit, alias = self.layout.labels[at][1], self.layout.aliases.get(at, "")
        return Signal(self.names[at], np.empty(0), 1, unit, alias=alias)

    def signals(self, fs: float | None) -> tuple[Signal, ...]:
        columns = {at: spool.values() for at, spool in self.spools.items()}
        self.spools.clear()
        if not self.numeric:
            raise VitalvoteError("there are no samples under the header")
        if (time := self.layout.time) is not None:
            stamps = Stamps(columns.pop(time), self.names[time], self.unit, self._line)
            timeline = fit_timeline(stamps, fs, self.layout.fs, self.damage.salvage)
        else:
            assert fs
            timeline = Timeline(fs)
        filled = (
            _at_its_own_rate(replace(self._signal(at), values=values, fs=timeline.fs))
            for at, values in columns.items()
        )
        return tuple(replace(x, values=with_gaps(x.values, timeline)) for x in filled)


def _at_its_own_rate(signal: Signal) -> Signal:
    """A slower signal fills only every few rows. A wave is drawn straight from one to the next."""
    given = signal.values
    steps = np.diff(np.flatnonzero(np.isfinite(given[: series.BLOCK])))
    if len(steps) < 8 or (stride := int(np.median(steps))) < 2:
        return signal
    signal = replace(signal, stride=stride)
    if not signal.kind.row.waves or np.mean(np.abs(steps - stride) <= 1) < 0.95:
        return signal

    def read(first: int, end: int) -> Floats:
        low = max(first - stride - 1, 0)
        values = pd.Series(given[low : end + stride + 1])
        places = pd.Series(values.index).where(values.notna())
        near = places.bfill() - places.ffill() <= stride + 1
        return values.interpolate().where(near).to_numpy()[first - low : end - low]

    return replace(signal, values=Lazy(len(given), read))


def with_gaps(rows: Series, timeline: Timeline) -> Series:
    if not len(timeline.gap_rows):
        return rows
    spool = Spool()
    for first in range(0, len(rows), series.BLOCK):
        values = rows[first : first + series.BLOCK]
        slots = timeline.slots(first + np.arange(len(values)))
        cuts = np.flatnonzero(np.diff(slots // series.BLOCK)) + 1
        for places, given in zip(np.split(slots, cuts), np.split(values, cuts), strict=True):
            spread = np.full(places[-1] - places[0] + 1, np.nan)
            spread[places - places[0]] = given
            spool.write(spread, int(places[0]))
    return spool.values()
