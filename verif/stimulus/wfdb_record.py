"""WFDB records."""

from pathlib import Path

import wfdb

from ...golden.spec.errors import VitalvoteError
from .recording import Recording, Signal, distinct_names, tidy_name


def read_wfdb(base: Path) -> Recording:
    """Each signal keeps its own rate."""
    try:
        record = wfdb.rdrecord(str(base.absolute()), smooth_frames=False)
    except FileNotFoundError as error:
        raise VitalvoteError(f"{base}: its file {error.filename} does not exist") from error
    except Exception as error:  # wfdb reports a damaged record by whatever fails first
        cause = " ".join(str(error).split()) or type(error).__name__
        raise VitalvoteError(
            f"{base}: the header is damaged or a data file is shorter than it says ({cause})"
        ) from error
    if not record.n_sig or not record.sig_len:
        raise VitalvoteError(f"{base} holds no samples")
    names = [tidy_name(name or f"signal {i}") for i, name in enumerate(record.sig_name, 1)]
    columns = zip(
        distinct_names(names), record.e_p_signal, record.samps_per_frame, record.units, strict=True
    )
    signals = (
        Signal(name, values, record.fs * per_frame, unit or "")
        for name, values, per_frame, unit in columns
    )
    return Recording(base.name, tuple(signals))


def _fields(header: str) -> list[list[str]]:
    """The record's line, and then one for each signal or segment."""
    return [line.split() for line in header.splitlines() if line.strip()[:1] not in ("", "#")]


def files_named(header: str) -> list[str]:
    """The data files in the text of a header, or the headers of its segments."""
    lines = _fields(header)
    ending = ".hea" if lines and "/" in lines[0][0] else ""
    return list(dict.fromkeys(line[0] + ending for line in lines[1:] if line[0] != "~"))
