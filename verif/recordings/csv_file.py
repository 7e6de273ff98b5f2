"""Recordings in text: a row for each sample. They are read in chunks of lines."""

import io
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import UTC, datetime
from functools import partial
from itertools import islice
from pathlib import Path

import numpy as np
import pandas as pd

from ...golden.spec.errors import VitalvoteError
from . import exports, serial_log
from .cells import decimal_mark, numbers
from .csv_layout import Layout, find_layout, layout_given
from .csv_rows import Damage, Rows
from .csv_times import check_span
from .recording import Recording
from .start import start_in
from .text_table import LONGEST_LINE, first_lines, labels_of, reading

SAMPLED_LINES = 2000  # from which the layout and the decimal mark are told
CHUNK_CELLS = 400_000
MOST_COLUMNS = 200
UNIX_S = (1e9, 4e9)  # from 2001. Under that, a count may be from the year 2000, as Polar's is.
LONGEST_CELL = 100  # lines, of a remark in quotation marks


def read_csv(
    path: Path,
    fs: float | None,
    decimal: str | None = None,
    columns: Sequence[str] = (),
    salvage: bool = False,
) -> Recording:
    with reading(path) as encoding:
        lines = first_lines(path, encoding, SAMPLED_LINES)
        find = partial(_layout, columns=columns)
        layout = serial_log.after_time_prefix(lines, find) or find(lines)
        if len(layout.labels) > MOST_COLUMNS:
            raise VitalvoteError(f"it has more than {MOST_COLUMNS} columns")
        if not (sample := layout.rows(lines)):
            raise VitalvoteError("there are no samples under the header")
        if layout.time is None and not (fs := fs or layout.fs):
            raise VitalvoteError("there is no time_s column; add one, or give --fs")
        mark = decimal_mark((cell for row in sample for cell in row), decimal or layout.decimal)
        rows = Rows(layout, lines, mark, Damage(salvage))
        if not (salvage or layout.rewrite):
            rows.check_end(_last_lines(path, encoding), sample[0], fs)
        for chunk in _chunks(path, encoding, rows):
            rows.add(chunk)
            if fs and layout.time is None:
                check_span(rows.count / fs, f"at {fs:g} Hz, it")
        signals = rows.signals(fs)
    rows.damage.report(path, rows.count)
    return Recording(path.stem, signals, layout.start or _start(layout, sample[0], mark))


def _start(layout: Layout, row: list[str], mark: str) -> datetime | None:
    """The first stamp, if it is a clock's or a Unix time."""
    stamp = row[layout.time] if layout.time is not None and row[layout.time :] else ""
    (count,), _ = numbers(pd.Series([stamp]), mark)
    unix = [x for x in count / 1000.0 ** np.arange(4) if UNIX_S[0] < x < UNIX_S[1]]
    return datetime.fromtimestamp(unix[0], UTC) if unix else start_in(stamp)


def _layout(lines: list[str], columns: Sequence[str]) -> Layout:
    """The families of exports come first, and then the general reader."""
    readers = (*exports.READERS, serial_log.labelled)
    layout = next(filter(None, (reader(lines) for reader in readers)), None)
    if not layout:
        return layout_given(lines, columns) if columns else find_layout(lines)
    if columns and len(columns) != len(layout.labels):
        raise VitalvoteError(f"--columns names {len(columns)}, but it has {len(layout.labels)}")
    if columns:
        stated = [unit for _, unit in layout.labels]
        labels = labels_of([name.strip("- ") for name in columns], stated)
        return replace(layout, labels=labels, aliases={}, time=None).timed(lines)
    return layout


def _last_lines(path: Path, encoding: str) -> list[str]:
    """The file's start is decoded with them, since it may give the order of the bytes."""
    with path.open("rb") as raw:
        start = raw.read(LONGEST_LINE)
        raw.seek(max((path.stat().st_size - 2 * LONGEST_LINE) // 4 * 4, len(start)))
        return (start + raw.read()).decode(encoding, "replace").splitlines(keepends=True)[-2:]


def _chunks(path: Path, encoding: str, rows: Rows) -> Iterator[pd.DataFrame]:
    """Indexed by line. A spare last column catches a row with too many cells."""
    layout = rows.layout
    first, quote = layout.skipped + 1, layout.dialect.quote
    with path.open(encoding=encoding, errors="replace") as file:
        for _ in range(layout.skipped):
            file.readline()
        while lines := list(islice(file, CHUNK_CELLS // (len(layout.labels) + 1))):
            if layout.rewrite or rows.damage.salvage:
                lines = [rows.whole(line, number) for number, line in enumerate(lines, first)]
            text = "".join(lines)
            for _ in range(LONGEST_CELL):
                if text.count(quote) % 2 == 0 or not (more := file.readline()):
                    break
                text += more
                lines.append(more)
            chunk = _table(text.replace("\0", "\ufffd"), first, rows)
            yield chunk.set_axis(pd.RangeIndex(first, first + len(chunk)))
            first += len(lines)


def _table(text: str, first: int, rows: Rows) -> pd.DataFrame:
    dialect, width = rows.layout.dialect, len(rows.layout.labels)
    try:
        chunk = pd.read_csv(
            io.StringIO(text),
            sep=r"\s+" if dialect.separator == " " else dialect.separator,
            quotechar=dialect.quote,
            decimal=rows.mark,
            names=range(width + 1),
            skipinitialspace=True,
            skip_blank_lines=False,  # with no times, a blank line is a missing sample
            low_memory=False,
        )
    except pd.errors.ParserError as error:
        if line := re.search(r"fields in line (\d+)", str(error)):
            raise Damage.refusal(first - 1 + int(line[1]), Damage.TOO_MANY) from error
        if row := re.search(r"inside string starting at row (\d+)", str(error)):
            cause = ": a quotation mark is never closed"
            raise Damage.refusal(first + int(row[1]), cause) from error
        raise
    if not isinstance(chunk.index, pd.RangeIndex):  # pandas found cells to spare
        raise Damage.refusal(first, Damage.TOO_MANY)
    return chunk
