"""Small tables of text, as spreadsheets save them."""

import csv
import io
import re
from pathlib import Path

from ...golden.spec.errors import VitalvoteError
from .recording import tidy_name

SEPARATORS = ",;\t"


def encoding_of(path: Path) -> str:
    with path.open("rb") as raw:
        return "utf-16" if raw.read(2) in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig"


def read_cells(path: Path) -> list[tuple[int, list[str]]]:
    """Each line that is not empty, with its number."""
    try:
        text = path.read_text(encoding=encoding_of(path))
        separator = max(SEPARATORS, key=text.lstrip().partition("\n")[0].count)
        reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
        rows = [(reader.line_num, [cell.strip() for cell in row]) for row in reader]
    except OSError as error:
        raise VitalvoteError(f"cannot read {path}: {error.strerror}") from error
    except (UnicodeError, csv.Error) as error:
        raise VitalvoteError(f"{path} is not a table in UTF-8 or UTF-16: {error}") from error
    return [(line, cells) for line, cells in rows if any(cells)]


def read_rows(path: Path, wanted: list[str]) -> list[tuple[int, dict[str, str]]]:
    """Each row's line number, and its cells under the `wanted` headings, of any letter case."""
    rows = read_cells(path)
    headings = [cell.lower() for cell in rows[0][1]] if rows else []
    if any(headings.count(name) != 1 for name in wanted):
        raise VitalvoteError(f"{path}: the first line must name once each of {', '.join(wanted)}")
    if len(rows) < 2:
        raise VitalvoteError(f"{path}: there are no rows under the header")
    columns = {name: headings.index(name) for name in wanted}
    for line, cells in rows:
        if len(cells) <= max(columns.values()) or any(cells[len(headings) :]):
            raise VitalvoteError(f"{path}: line {line} has {len(cells)} cells, not {len(headings)}")
    return [(line, {name: cells[i] for name, i in columns.items()}) for line, cells in rows[1:]]


def name_and_unit(heading: str) -> tuple[str, str]:
    with_unit = re.fullmatch(r"(.*?)\s*[(\[](.*)[)\]]\s*", heading)
    name, unit = with_unit.groups() if with_unit else (heading, "")
    return tidy_name(name), unit.strip()
