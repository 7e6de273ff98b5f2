"""Opening a recording by its path."""

import glob
import os
from contextlib import suppress
from pathlib import Path

from ...golden.spec.errors import VitalvoteError
from .csv_file import read_csv
from .recording import Recording
from .wfdb_record import files_named, read_wfdb


def read_recording(path: str | Path, fs: float | None = None) -> Recording:
    """Read a CSV file, or a WFDB record with or without `.hea`. `fs` is for a CSV with no times."""
    path = Path(path)
    if path.is_dir():
        raise VitalvoteError(f"{path} is a folder; name one record in it")
    if path.suffix.lower() in (".csv", ".tsv", ".txt"):
        return read_csv(path, fs)
    base = path.with_suffix("") if path.suffix == ".hea" else path
    if not Path(f"{base}.hea").is_file():
        if path.exists():
            raise VitalvoteError(f"{path} is neither a .csv file nor a WFDB header (.hea)")
        raise VitalvoteError(f"no such record: {base}.hea does not exist")
    if fs is not None:
        raise VitalvoteError(f"--fs is for CSV files; {base}.hea states its own sampling rate")
    return read_wfdb(base)


def files_of(path: Path) -> set[Path]:
    """Every file that reading `path` may open: its namesakes, and what their headers name."""
    if path.is_dir():
        return {file for file in path.rglob("*") if file.is_file()}
    found: set[Path] = set()
    stem = glob.escape(path.name.removesuffix(".hea"))
    waiting = [path, *path.parent.glob(f"{stem}.*"), *path.parent.glob(f"{stem}n.*")]
    while waiting:
        file = waiting.pop()
        if file not in found and os.path.isfile(file):  # noqa: PTH113  It never raises.
            found.add(file)
            with suppress(OSError):
                text = file.read_text("latin-1") if file.suffix == ".hea" else ""
                waiting += [file.parent / name for name in files_named(text)]
    return found
