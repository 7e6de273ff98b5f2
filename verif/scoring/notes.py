"""A recording's annotations: in a WFDB file beside it, or within it if it is EDF+."""

from collections.abc import Iterator
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

import edfio
import numpy as np
import wfdb
from numpy.typing import NDArray

from ...golden.spec.errors import VitalvoteError
from ...golden.spec.formats import Floats
from ..recordings.edf_file import is_edf
from ..recordings.readers import read_recording

RHYTHM, COMMENT = "+", '"'
RHYTHMS = ("AFIB", "AFL", "ASYS", "B", "SBR", "SVTA", "VF", "VFIB", "VFL", "VT")
SYMBOLS = {
    name: label.symbol
    for label in wfdb.io.annotation.ann_labels
    for name in (label.description.lower(), label.symbol)
}


class Notes(NamedTuple):
    time_s: Floats
    symbol: NDArray
    text: list[str]
    subtype: NDArray
    fs: float


def companion(record: Path, ending: str) -> Path | None:
    """The file named as the record is, with `ending` after its own suffix or in place of that."""
    stems = (record, record.with_suffix("")) if record.is_file() else (record,)
    return next(filter(Path.is_file, (Path(f"{stem}{ending}") for stem in stems)), None)


def has_notes(record: Path, ending: str = ".atr") -> bool:
    return bool(companion(record, ending) or (ending == ".atr" and _within(record)))


def read_notes(record: Path, ending: str = ".atr") -> Notes:
    if not (path := companion(record, ending)) and (notes := _within(record)):
        return notes
    path = path or Path(f"{record}{ending}")
    try:
        read = wfdb.rdann(str(path.absolute()).removesuffix(ending), ending[1:])
    except Exception as error:  # wfdb reports a damaged file by whatever fails first
        raise VitalvoteError(f"{path} cannot be read ({error})") from error
    try:
        fs = read.fs or read_recording(record).signals[0].fs
    except VitalvoteError as error:
        raise VitalvoteError(f"neither {path} nor its recording states a sampling rate") from error
    return Notes(read.sample / fs, np.array(read.symbol), read.aux_note, read.subtype, fs)


def _within(record: Path) -> Notes | None:
    return (
        _of_edf(record, record.stat().st_mtime_ns) if record.is_file() and is_edf(record) else None
    )


@lru_cache(2)
def _of_edf(path: Path, _changed: int) -> Notes | None:
    with path.open("rb") as raw:
        start = raw.read(256)
    if start[192:196] not in (b"EDF+", b"BDF+"):
        return None
    try:
        edf = (edfio.read_bdf if start[0] == 255 else edfio.read_edf)(
            path, header_encoding="latin-1"
        )
        found = sorted(note for each in edf.annotations for note in _as_wfdb(*each))
        fs = max(signal.sampling_frequency for signal in edf.signals)
    except Exception as error:  # edfio reports a damaged file by whatever fails first
        raise VitalvoteError(f"{path}: its annotations cannot be read ({error})") from error
    if not found:
        return None
    time_s, symbols, texts = zip(*found, strict=True)
    return Notes(np.array(time_s), np.array(symbols), list(texts), np.zeros(len(found), int), fs)


def _as_wfdb(onset: float, duration: float | None, text: str) -> Iterator[tuple[float, str, str]]:
    """A beat is its symbol or WFDB's words for it. A rhythm is `(VT`, or `VT` with a duration."""
    text = text.strip()
    rhythm = text.removeprefix(RHYTHM).strip()
    if rhythm.startswith("(") or (duration and text.upper() in RHYTHMS):
        yield onset, RHYTHM, f"({rhythm.lstrip('(').upper()}"
        yield from [(onset + duration, RHYTHM, "(N")] if duration else ()
    elif symbol := SYMBOLS.get(text) or SYMBOLS.get(text.lower()):
        yield onset, symbol, ""
    else:
        yield onset, COMMENT, text
