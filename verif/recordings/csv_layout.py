"""Where the header, the times and the samples are in a CSV recording."""

import re
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from datetime import datetime
from itertools import pairwise

from ...golden.spec.errors import VitalvoteError
from . import units
from .cells import MISSING, is_clock
from .naming import kind_named, without_device
from .recording import Kind
from .text_table import HEADER_WITHIN, SEPARATORS, Dialect, is_units_row, labels_of, name_and_unit

_TIME = r"(ELAPSED[ _]?|DATE[ _/]?|CLOCK[ _]?)?TIME([ _]?STAMP)?S?|TIME AND DATE|ELAPSED|CLOCK|T"
_TIME_AMONG_WORDS = r"(?i)time(?!out)|(?<![a-z])(epoch|unix|utc|ts)(?![a-z])"
_COUNTERS = {"MILLIS": "ms", "MILLIS()": "ms", "MICROS": "us", "MICROS()": "us"}
_RATE = (
    r"(?i)(?<![a-z])(?:sampl\w*[ _]?(?:rate|freq\w*)|srate|fs)(?: (?:for|of|in) [a-z ]+)?"
    r"[\s_]*[(\[]?(?P<named>k?hz)?[)\]]?"
    r"[\s\"':=,;]+(?P<rate>\d+(?:[.,]\d+)?)\s*(?P<after>k?hz)?"
)
_IN_SPS = r"(?i)(?P<rate>\d+) ?(?P<named>k?)(?P<after>sps|samples/s)\b"
_LISTING = (
    r"(?i)\W*(data |log )?(format|columns?|channels?|fields?|labels?|names?|signals?) *[:=]+ *"
)
_BANNER = r":\s|=|\.\.\.|!|^\W*\[\w+\] "
NO_HEADER = "no line names the columns; add a first line such as time_s,II,PLETH, or give --columns"

Label = tuple[str, str]  # a column's name and unit. One with no name is left out.


@dataclass(frozen=True)
class Layout:
    dialect: Dialect
    labels: list[Label]
    skipped: int  # lines before the samples
    time: int | None = None  # which column
    fs: float | None = None  # if the file states it
    aliases: Mapping[int, str] = field(default_factory=dict)  # by column; see `Signal.alias`
    decimal: str | None = None  # if the family of files settles it
    rewrite: Callable[[str], str | None] | None = None  # makes a row of a line; None if it cannot
    start: datetime | None = None  # if its title gives it

    def rows(self, lines: list[str]) -> list[list[str]]:
        """The cells of the samples among a file's first lines."""
        written = map(self.rewrite or str, lines[self.skipped :])
        return [cells for line in written if line and any(cells := self.dialect.cells(line))]

    def timed(self, lines: list[str]) -> "Layout":
        """With its column of times. Of several, the best says its unit, and changes most often."""
        rows, ranks = self.rows(lines), {}
        for at, (name, unit) in enumerate(self.labels):
            stamps = [row[at] for row in rows if at < len(row) and row[at]]
            stated = time_unit(name, unit)
            if stated is None and re.search(_TIME_AMONG_WORDS, name) and _rise(stamps):
                stated = units.plain(unit)
            if stated is not None:
                ranks[at] = (stated not in units.SECONDS, -len(set(stamps)), at, stated)
        if not ranks:
            return self
        *_, time, unit = min(ranks.values())
        labels = [("", "") if at in ranks else label for at, label in enumerate(self.labels)]
        labels[time] = (self.labels[time][0], unit)
        return replace(self, labels=labels, time=time)


def time_unit(name: str, unit: str = "") -> str | None:
    """Empty if a column of times does not say its unit; None if it is no column of times."""
    if len(name) > 1 and units.plain(name) in ("s", "ms", "us", "ns"):
        return units.plain(name)
    if name.upper() in _COUNTERS:
        return _COUNTERS[name.upper()]
    parts = re.fullmatch(rf"(?:{_TIME})(?:[ _/]?(?P<unit>S|MS|H))?", name.upper())
    if not parts or (name.upper() in ("T", "TS") and units.plain(unit) in units.TENTHS_C):
        return None
    return units.plain(unit or parts["unit"] or "")


def _rise(stamps: list[str]) -> bool:
    """A transit time goes up and down."""
    if stamps and is_clock(stamps[0]):
        return True
    plain = (stamp.replace(",", ".") for stamp in stamps)
    values = [float(stamp) for stamp in plain if re.fullmatch(r"\d+(\.\d*)?([eE].?\d+)?", stamp)]
    steps = [after - before for before, after in pairwise(values)]
    return sum(step > 0 for step in steps) > 5 * sum(step < 0 for step in steps)


def is_known(name: str) -> bool:
    return kind_named(without_device(name)) not in (None, Kind.OTHER)


def stated_rate(preamble: list[str]) -> float | None:
    """From a line such as `Sampling rate: 250 Hz`."""
    for found in filter(None, (re.search(form, x) for form in (_RATE, _IN_SPS) for x in preamble)):
        kilo = (found["named"] or found["after"] or "").lower().startswith("k")
        return float(found["rate"].replace(",", ".")) * (1000 if kilo else 1) or None
    return None


def first_samples(lines: list[str]) -> int | None:
    """The first of three lines of numbers in a row. A date in a title stands alone."""
    filled = [at for at, line in enumerate(lines[: HEADER_WITHIN + 3]) if any(_tokens(line))]
    runs = (filled[k : k + 3] for k in range(len(filled)))
    return next((run[0] for run in runs if all(_is_samples(lines[at]) for at in run)), None)


def layout_given(lines: list[str], columns: Sequence[str]) -> Layout:
    """`columns` are the headings, in place of any that the file has."""
    first = first_samples(lines)
    if first is None:
        raise VitalvoteError("it has no rows of numbers")
    labels, widths = labels_of([name.strip("- ") for name in columns], []), []
    rows = [line.rstrip(f"{SEPARATORS} \r\n") for line in lines[first : first + 50] if line.strip()]
    for mark in f"{SEPARATORS} ":
        dialect = Dialect(mark, "'" if rows[0].lstrip().startswith("'") else '"')
        counts = [len(dialect.cells(row)) for row in rows]
        widths.append(max(counts, key=counts.count))
        if widths[-1] == len(labels) > 1:
            cut = counts[0] != len(labels)  # a serial log may begin in the middle of a line
            return Layout(dialect, labels, first + cut, fs=stated_rate(lines[:first])).timed(lines)
    if len(labels) == 1 and all(re.fullmatch(r'"?[^,;|\s]+(,\d+)?"?', x.strip()) for x in rows[:3]):
        return Layout(Dialect(";"), labels, first, fs=stated_rate(lines[:first]))
    raise VitalvoteError(f"--columns names {len(labels)}, but its rows have {max(widths)} cells")


def find_layout(lines: list[str]) -> Layout:
    """The header is the line of words, or the one above a line of units, that samples follow."""
    if listed := _listed_in_title(lines):
        return listed
    filled = [at for at, line in enumerate(lines[:HEADER_WITHIN]) if any(_tokens(line))]
    words = {at: not _is_samples(lines[at]) for at in filled}
    found = [
        _layout(lines, filled[max(k - 1, 0)], at, filled[k + 1] if at != filled[-1] else at)
        for k, at in enumerate(filled)
        if words[at] and (at == filled[-1] or not words[filled[k + 1]])
    ]
    found = [layout for layout in found if _is_header(layout, lines)]
    for layout in found:
        named = [name for name, _ in layout.labels if name]
        if any(map(is_known, named)) or (layout.time is not None and len(named) > 1):
            return layout
    first = first_samples(lines)
    found = [layout for layout in found if not _is_banner(layout, lines)]
    if not (above := [x for x in found if first is None or x.skipped <= first]):
        raise VitalvoteError(NO_HEADER)
    return above[-1]


def _listed_in_title(lines: list[str]) -> Layout | None:
    """From a line such as `Format: ECG, PPG`, above samples that have no header of their own."""
    title = lines[: first_samples(lines) or 0]
    for line in reversed(title):
        if key := re.match(_LISTING, line):
            names = Dialect.of(line[key.end() :]).cells(line[key.end() :])
            with suppress(VitalvoteError):
                if any(is_known(name_and_unit(name)[0]) for name in names):
                    return layout_given(lines, names)
        elif line.strip() and not re.search(_BANNER, line):
            break
    return None


def _is_banner(layout: Layout, lines: list[str]) -> bool:
    """Of a line with no known name: it reads as a message, or is one cell over rows of several."""
    cells = [row[0] for row in layout.rows(lines)[:20] if len(layout.labels) == 1]
    several = sum(
        bool(re.search(r",\s*-|\..*,.*\.|,.*,(?!\d{3}\b)|\d[ ;|\t]+[-\d]", cell)) for cell in cells
    )
    return bool(re.search(_BANNER, lines[layout.skipped - 1])) or 2 * several > len(cells) > 0


def _is_header(layout: Layout, lines: list[str]) -> bool:
    """The last line of a preamble is a key and its value, or names more than the rows hold."""
    last = lines[layout.skipped - 1]
    if re.search(_RATE, last) or re.match(r"(?i)\W*(units?\s*[,;:=\t]|=~=)", last):
        return False
    width = max(map(len, layout.rows(lines)), default=len(layout.labels))
    names = [name for name, _ in layout.labels]
    return not any(names[width:]) or any(map(is_known, names[:width])) or layout.time is not None


def _layout(lines: list[str], above: int, last: int, first_row: int) -> Layout:
    dialect = Dialect.of(lines[last])
    if len(dialect.cells(lines[last])) == 1 < len(lines[first_row].split()) and first_row != last:
        dialect = Dialect(" ", dialect.quote)
    headings, under = dialect.cells(lines[last].lstrip("#% ")), []
    if above != last:
        upper = Dialect.of(lines[above]) if dialect.separator == ";" else dialect
        names = upper.cells(lines[above].lstrip("#% "))
        lower = upper.cells(lines[last])
        known = [any(is_known(name_and_unit(c)[0]) for c in row) for row in (names, lower)]
        lone_lead = [cell for cell in lower if cell] == ["V"] and not known[0]
        if all(names[at] if at < len(names) else False for at, c in enumerate(lower) if c) and (
            (is_units_row(lower) and not lone_lead) or known == [True, False]
        ):
            dialect, headings, under = upper, names, lower
    stated = stated_rate(lines[:last])
    return Layout(dialect, labels_of(headings, under), last + 1, fs=stated).timed(lines)


def _tokens(line: str) -> list[str]:
    return [token.strip("\"' \t\r\n\xa0\ufeff") for token in re.split(r"[,;\t|]", line)]


def _is_samples(line: str) -> bool:
    tokens = [token for token in _tokens(line) if token]
    numeric = [
        all(re.fullmatch(r"[-+−]?\.?\d[\d.]*([eE][-+]?\d+)?", word) for word in token.split())
        or is_clock(token)
        or token.lower() in (*MISSING, "!")  # an Arduino's sign for leads off
        for token in tokens
    ]
    if time_unit(*name_and_unit(tokens[0])) is not None or is_units_row(tokens):
        return False
    return numeric[0] or 2 * sum(numeric) > len(numeric)
