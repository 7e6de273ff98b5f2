"""Tables of text as people save them: the separator, and where the header is."""

import csv
import re
import unicodedata
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

from ...golden.spec.errors import VitalvoteError
from ...golden.spec.text import SAMPLED_BYTES, encoding_of
from .naming import kind_named
from .recording import notice, tidy_name
from .units import is_unit

SEPARATORS = "\t;|,"  # of two that give as many columns, the earlier
HEADER_WITHIN = 200  # lines
LONGEST_LINE = 1 << 16
NOT_READ: tuple[
    tuple[str, tuple[bytes, ...], str], ...
] = (  # by its name's end, or its first bytes
    (
        ".vital",
        (b"VITA",),
        "Vital Recorder's own format is not read; export it from there as CSV or EDF",
    ),
    (".acq", (), "AcqKnowledge's own format is not read; save it from there as text or .mat"),
    (".adicht .adidat", (), "LabChart's own format is not read; export it from there as text"),
    (
        ".npy .npz .pkl",
        (),
        "Python's own files are not read; load it, and give the arrays to `run` in Python",
    ),
    (
        ".dcm .scp .mwf",
        (b"<?xml",),
        "DICOM, SCP, MFER and XML are not read; convert it to EDF, WFDB or CSV",
    ),
    ("", (b"\x89HDF",), "HDF5 is not read; write its signals as CSV or EDF"),
    (
        "",
        (b"%PDF", b"\x89PNG", b"\xff\xd8\xff"),
        "it is a picture, and has no samples; export those",
    ),
    (
        "",
        (b"PK\3\4", b"\xd0\xcf\x11\xe0", b"\x1f\x8b"),
        "it is a workbook or an archive; unpack it, or save it as CSV",
    ),
)


@dataclass(frozen=True)
class Dialect:
    """It is told from the header alone. Sniffers that read a whole file are misled by preambles."""

    separator: str  # a space stands for any run of spaces
    quote: str = '"'

    @classmethod
    def of(cls, header: str) -> "Dialect":
        """With one column the separator is a semicolon, which leaves a comma to be decimal."""
        quote = "'" if header.lstrip().startswith("'") else '"'
        bare = re.sub(r"\([^()]*\)|\[[^][]*\]", "", header)
        best = max((cls(mark, quote) for mark in SEPARATORS), key=lambda d: len(d.cells(bare)))
        return best if len(best.cells(bare)) > 1 else cls(";", quote)

    def rows(self, lines: list[str]) -> Iterator[tuple[int, list[str]]]:
        """Each row, with the number of its last line."""
        reader = csv.reader(
            lines, delimiter=self.separator, quotechar=self.quote, skipinitialspace=True
        )
        return ((reader.line_num, [tidy_cell(cell) for cell in row]) for row in reader)

    def cells(self, line: str) -> list[str]:
        return next(self.rows([line.strip() if self.separator == " " else line]), (0, []))[1]


def tidy_cell(cell: str) -> str:
    return cell.replace("\ufeff", "").replace("\u200b", "").strip()


@contextmanager
def reading(path: Path) -> Iterator[str]:
    """Gives the file's encoding. Whatever goes wrong is said in one line, with the file's name."""
    try:
        with path.open("rb") as raw:
            start = raw.read(SAMPLED_BYTES)
        for endings, openings, cause in NOT_READ:
            if path.suffix.lower() in endings.split() or start.startswith(openings):
                raise VitalvoteError(cause)
        encoding = encoding_of(start)
        if encoding == "cp1252" and not start.isascii():
            notice(f"{path} is not in UTF-8, so it is read as Windows-1252")
        yield encoding
    except OSError as error:
        raise VitalvoteError(f"cannot read {path}: {error.strerror}") from error
    except UnicodeDecodeError as error:
        raise VitalvoteError(f"{path}: its encoding is unknown; save it as UTF-8") from error
    except (VitalvoteError, ValueError, csv.Error) as error:
        raise VitalvoteError(f"{path}: {' '.join(str(error).split())}") from error


def first_lines(path: Path, encoding: str, count: int) -> list[str]:
    with path.open(encoding=encoding, errors="replace") as text:
        return list(islice(iter(lambda: text.readline(LONGEST_LINE), ""), count))


def name_and_unit(heading: str) -> tuple[str, str]:
    """From `II (mV)`, `II [mV]`, `II_mV`, `II/mV` or `II mV`."""
    heading = unicodedata.normalize("NFKC", heading)
    bracketed = re.fullmatch(r"(.*?)[\s_]*[(\[](.*)[)\]]\s*", heading, re.DOTALL)
    if bracketed:
        return tidy_name(bracketed[1]), bracketed[2].strip()
    for mark in re.finditer(r"(?<=\S)( in |[\s_/]+)", heading):
        name, unit = heading[: mark.start()], heading[mark.end() :]
        # One letter is a name, as in `ECG V`. `ECG_Raw` is only unfiltered.
        if len(unit) > 1 and is_unit(unit) and unit.lower() != "raw":
            return tidy_name(name), unit
        if unit.lower() == "v" and not re.fullmatch(r"(?i)E[CK]G|LEAD", name):
            return tidy_name(name), unit
    return tidy_name(heading), ""


def labels_of(headings: list[str], units: list[str]) -> list[tuple[str, str]]:
    """Each column's name and unit. `units` is the row under the header, if there is one."""
    given = [re.sub(r"^[(\[](.*)[)\]]$", r"\1", unit).strip("- ") for unit in units]
    pairs = zip(map(name_and_unit, headings), given + [""] * len(headings), strict=False)
    return [(name, unit or under) for (name, unit), under in pairs]


def is_units_row(cells: list[str]) -> bool:
    """Most cells are units, in brackets or not. None is a value or the name of a signal."""
    named = [cell for cell in cells if cell.strip("-")]
    others = [c for c in named if not (re.fullmatch(r"[(\[]\D*[)\]]", c) or is_unit(c))]
    if any(re.match(r"[-+.]?\d", cell) or kind_named(name_and_unit(cell)[0]) for cell in others):
        return False
    return bool(named) and 2 * len(others) <= len(named)


@dataclass(frozen=True)
class Table:
    labels: list[tuple[str, str]]  # each column's name and unit
    rows: list[tuple[int, list[str]]]  # with their line numbers


def read_table(path: Path, encoding: str, is_header: Callable[[list[str]], bool]) -> Table | None:
    """A small table, without its title, comments and empty rows. `is_header` is given the names."""
    with path.open(encoding=encoding) as text:
        lines = list(text)
    for at, line in enumerate(lines[:HEADER_WITHIN]):
        dialect = Dialect.of(line)
        headings = dialect.cells(line.lstrip("# "))
        if is_header([name_and_unit(heading)[0] for heading in headings]):
            rows = [
                (at + 1 + number, cells)
                for number, cells in dialect.rows(lines[at + 1 :])
                if "".join(cells).strip("-") and cells != headings and not cells[0].startswith("# ")
            ]
            units = rows.pop(0)[1] if rows and is_units_row(rows[0][1]) else []
            return Table(labels_of(headings, units), rows)
    return None
