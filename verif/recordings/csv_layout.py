"""Where the header, the times and the samples are in a CSV recording."""

import re
from dataclasses import dataclass

import numpy as np

from ...golden.spec.errors import VitalvoteError
from . import units
from .cells import MISSING, is_clock
from .recording import Kind, Signal
from .text_table import HEADER_WITHIN, Dialect, is_units_row, labels_of, name_and_unit

_TIME = r"(ELAPSED[ _]?|DATE[ _/]?|CLOCK[ _]?)?TIME([ _]?STAMP)?S?|TIME AND DATE|ELAPSED|CLOCK|T"


@dataclass(frozen=True)
class Layout:
    dialect: Dialect
    labels: list[tuple[str, str]]  # each column's name and unit
    skipped: int  # lines before the samples
    time: int | None  # which column


def time_unit(name: str, unit: str = "") -> str | None:
    """Empty if a column of times does not say its unit; None if it is no column of times."""
    if len(name) > 1 and units.plain(name) in ("s", "ms", "us"):
        return units.plain(name)
    parts = re.fullmatch(rf"(?:{_TIME})(?:[ _/]?(?P<unit>S|MS|H))?", name.upper())
    if not parts or (name.upper() in ("T", "TS") and units.plain(unit) in units.TENTHS_C):
        return None
    return units.plain(unit or parts["unit"] or "")


def is_known(name: str) -> bool:
    return Signal(name, np.empty(0), 1).kind != Kind.OTHER


def find_layout(lines: list[str]) -> Layout:
    """The header is the line of words, or the one above a line of units, that samples follow."""
    filled = [at for at, line in enumerate(lines[:HEADER_WITHIN]) if any(_tokens(line))]
    words = {at: not _is_samples(lines[at]) for at in filled}
    found = [
        _layout(lines, filled[max(k - 1, 0)], at, filled[k + 1] if at != filled[-1] else at)
        for k, at in enumerate(filled)
        if words[at] and (at == filled[-1] or not words[filled[k + 1]])
    ]
    for layout in found:
        named = [name for name, _ in layout.labels if name]
        if any(map(is_known, named)) or (layout.time is not None and len(named) > 1):
            return layout
    if not found or (filled and not words[filled[0]] and len(found) == 1 and len(filled) > 9):
        raise VitalvoteError("the first line must name the columns, as in time_s,II,PLETH")
    return found[0]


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
    labels = labels_of(headings, under)
    times = [at for at, label in enumerate(labels) if time_unit(*label) is not None]
    # Of two columns of times, one that says its unit is the finer.
    time = min(times, key=lambda at: time_unit(*labels[at]) not in units.SECONDS, default=None)
    return Layout(dialect, labels, last + 1, time)


def _tokens(line: str) -> list[str]:
    return [token.strip("\"' \t\r\n\xa0\ufeff") for token in re.split(r"[,;\t|]", line)]


def _is_samples(line: str) -> bool:
    tokens = [token for token in _tokens(line) if token]
    numeric = [
        all(re.fullmatch(r"[-+−]?\.?\d[\d.]*([eE][-+]?\d+)?", word) for word in token.split())
        or is_clock(token)
        or token.lower() in MISSING
        for token in tokens
    ]
    if time_unit(*name_and_unit(tokens[0])) is not None or is_units_row(tokens):
        return False
    return numeric[0] or 2 * sum(numeric) > len(numeric)
