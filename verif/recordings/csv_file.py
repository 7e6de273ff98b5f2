"""CSV recordings: a header of signal names, then a row a sample. They are read in chunks."""

import re
from bisect import bisect_right
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from ...golden.spec.errors import VitalvoteError
from ...golden.spec.formats import Floats
from . import series, units
from .cells import Clock, decimal_mark, is_clock, numbers
from .csv_layout import Layout, find_layout, is_known, time_unit
from .csv_times import Timeline, check_span
from .recording import Recording, Signal, distinct_names
from .series import Lazy, Spool
from .text_table import LONGEST_LINE, first_lines, reading

SAMPLED_LINES = 2000  # from which the layout and the decimal mark are told
CHUNK_CELLS = 400_000
MOST_COLUMNS = 200


def read_csv(path: Path, fs: float | None, decimal: str | None = None) -> Recording:
    with reading(path) as encoding:
        lines = first_lines(path, encoding, SAMPLED_LINES)
        layout = find_layout(lines)
        if layout.time is None and fs is None:
            raise VitalvoteError("there is no time_s column; add one, or give --fs")
        if len(layout.labels) > MOST_COLUMNS:
            raise VitalvoteError(f"it has more than {MOST_COLUMNS} columns")
        sample = [layout.dialect.cells(line) for line in lines[layout.skipped :]]
        sample = [cells for cells in sample if any(cells)]
        if not sample:
            raise VitalvoteError("there are no samples under the header")
        rows = _Rows(layout, sample, decimal_mark((c for row in sample for c in row), decimal))
        rows.check_end(_last_lines(path, encoding), sample[0])
        for chunk in _chunks(path, encoding, layout, rows.mark):
            rows.add(chunk)
            if fs and layout.time is None:
                check_span(rows.count / fs, f"at {fs:g} Hz, it")
        return Recording(path.stem, rows.signals(fs))


def _last_lines(path: Path, encoding: str) -> list[str]:
    with path.open("rb") as raw:
        mark = raw.read({"utf-16": 2, "utf-32": 4}.get(encoding, 0))
        raw.seek(max(path.stat().st_size - 2 * LONGEST_LINE, len(mark) // 4 * 4) // 4 * 4)
        return (mark + raw.read()).decode(encoding, "replace").splitlines(keepends=True)[-2:]


def _chunks(path: Path, encoding: str, layout: Layout, mark: str) -> Iterator[pd.DataFrame]:
    """Indexed by line. A spare last column catches a row with too many cells."""
    separator, width = layout.dialect.separator, len(layout.labels)
    with path.open(encoding=encoding) as text:
        for _ in range(layout.skipped):
            text.readline()
        first = layout.skipped + 1
        try:
            for chunk in pd.read_csv(
                text,
                sep=r"\s+" if separator == " " else separator,
                quotechar=layout.dialect.quote,
                decimal=mark,
                names=range(width + 1),
                skipinitialspace=True,
                skip_blank_lines=False,  # with no times, a blank line is a missing sample
                low_memory=False,
                chunksize=CHUNK_CELLS // (width + 1),
            ):
                if not isinstance(chunk.index, pd.RangeIndex):  # pandas found cells to spare
                    raise _too_many(first)
                chunk.index = pd.RangeIndex(first, first + len(chunk))
                first += len(chunk)
                yield chunk
        except pd.errors.ParserError as error:
            if line := re.search(r"fields in line (\d+)", str(error)):
                raise _too_many(layout.skipped + int(line[1])) from error
            if "inside string" in str(error):
                raise VitalvoteError("a quotation mark is never closed") from error
            raise


def _too_many(line: int) -> VitalvoteError:
    return VitalvoteError(f"line {line} has more cells than the header")


class _Rows:
    """Takes the rows as they are read, and keeps each column on disk."""

    def __init__(self, layout: Layout, sample: list[list[str]], mark: str) -> None:
        self.layout, self.mark, self.count = layout, mark, 0
        self.names = distinct_names([name for name, _ in layout.labels])
        self.spools = {
            at: Spool()
            for at, label in enumerate(layout.labels)
            if label[0] and (at == layout.time or time_unit(*label) is None)
        }
        self.numeric: set[int] = set()  # the columns that have had a number
        self.skips = [(0, layout.skipped + 1)]  # from each row on, what to add to get its line
        self.clock, self.unit = None, ""
        if layout.time is not None:
            self.unit = time_unit(*layout.labels[layout.time]) or ""
            if any(map(is_clock, sample[0][layout.time : layout.time + 1])):
                self.clock, self.unit = Clock(), "s"

    def check_end(self, last_lines: list[str], first_row: list[str]) -> None:
        """What the end of the file shows is refused at once, however long the file is."""
        before, last = (self.layout.dialect.cells(line) for line in (last_lines * 2)[-2:])
        short = 0 < len(last) < len(before) == len(first_row) and re.match(r"[-+.]?\d", last[0])
        if short and last_lines[-1][-1] not in "\r\n":
            raise VitalvoteError("its last line is cut short, so the file is truncated")
        time = self.layout.time
        if time is not None and time < min(len(first_row), len(last)) and not self.clock:
            ends = numbers(pd.Series([first_row[time], last[time]]), self.mark)[0]
            check_span((ends[1] - ends[0]) * units.SECONDS.get(self.unit, 0), self.names[time])

    def add(self, chunk: pd.DataFrame) -> None:
        chunk = self._without_notes(chunk)
        spare = chunk.pop(len(self.names)).dropna()
        if len(spare := spare[spare.astype(str).str.strip() != ""]):
            raise _too_many(spare.index[0])
        for at in list(self.spools):
            if at == self.layout.time:
                self.spools[at].write(self._times(chunk[at], self.names[at]))
                continue
            values, wrong = numbers(chunk[at], self.mark)
            if np.isfinite(values).any():
                self.numeric.add(at)
            if not len(wrong):
                self.spools[at].write(values)
            elif at in self.numeric or is_known(self.names[at]):
                raise _wrong(wrong, self.names[at], "a number")
            else:
                del self.spools[at]  # a column of remarks
        offsets = chunk.index.to_numpy() - self.count - np.arange(len(chunk))
        changes = np.flatnonzero(np.diff(offsets, prepend=self.skips[-1][1]))
        self.skips += zip((self.count + changes).tolist(), offsets[changes].tolist(), strict=True)
        self.count += len(chunk)

    def _without_notes(self, chunk: pd.DataFrame) -> pd.DataFrame:
        """Drops comments, and empty rows where there are times to go by."""
        if chunk[0].dtype.kind not in "fiu":
            first = chunk[0].astype(object).fillna("").astype(str).str.strip()
            chunk[0] = chunk[0].mask(first.isin(["", "\x1a"]))
            chunk = chunk[~first.str.match(r"#(?![A-Z/0]+[!?]|N/A)")]
        if self.layout.time is not None and chunk[self.layout.time].hasnans:
            chunk = chunk[chunk.notna().any(axis=1)]
        return chunk

    def _times(self, cells: pd.Series, name: str) -> Floats:
        times = self.clock.seconds(cells) if self.clock else numbers(cells, self.mark)[0]
        wrong = cells[~np.isfinite(times)]
        if len(wrong) and pd.isna(wrong.iloc[0]):
            raise VitalvoteError(f"line {wrong.index[0]}: {name} is empty")
        if len(wrong):
            raise _wrong(wrong, name, "a time")
        return times

    def line(self, row: int) -> int:
        return row + self.skips[bisect_right(self.skips, (row, np.inf)) - 1][1]

    def signals(self, fs: float | None) -> tuple[Signal, ...]:
        columns = {at: spool.values() for at, spool in self.spools.items()}
        self.spools.clear()
        if not self.numeric:
            raise VitalvoteError("there are no samples under the header")
        if (time := self.layout.time) is not None:
            timeline = Timeline(columns.pop(time), self.names[time], self.unit, fs, self.line)
            fs = timeline.fs
            if timeline.length > self.count:
                for at in columns:
                    columns[at] = _with_gaps(columns[at], timeline)
        assert fs is not None
        return tuple(
            Signal(self.names[at], values, fs, self.layout.labels[at][1])
            for at, values in columns.items()
        )


def _wrong(cells: pd.Series, name: str, wanted: str) -> VitalvoteError:
    cell = str(cells.iloc[0])
    return VitalvoteError(f"line {cells.index[0]}: {cell[:40]!r} under {name} is not {wanted}")


def _with_gaps(rows: Lazy, timeline: Timeline) -> Lazy:
    spool = Spool()
    for first, slots in timeline.slots():
        values = rows[first : first + len(slots)]
        cuts = np.flatnonzero(np.diff(slots // series.BLOCK)) + 1
        for places, given in zip(np.split(slots, cuts), np.split(values, cuts), strict=True):
            spread = np.full(places[-1] - places[0] + 1, np.nan)
            spread[places - places[0]] = given
            spool.write(spread, int(places[0]))
    return spool.values()
