"""Beats and alarms as WFDB annotation files."""

import re
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import wfdb

from ..verif.replay.results import Results

COMMENT = '"'
LONGEST_NOTE = 255
END_OF_FILE = b"\0\0"


def write_annotations(results: Results, fs: float, folder: Path) -> None:
    """RECORD.beatsa, RECORD.beatsb and RECORD.alarms, counted in samples at `fs`."""
    record = re.sub(r"[^-\w]", "_", results.summary["record"], flags=re.ASCII)[:100] or "record"
    for channel in "ab":
        beats = results.beats.loc[results.beats.channel == channel, ["time_s", "kind"]]
        _write(folder / f"{record}.beats{channel}", fs, beats.time_s, beats.kind.tolist())
    notes = []
    for at, row in enumerate(results.alarms.itertuples()):
        notes.append((row.start_s, at, f"({row.alarm} {row.verdict}: {row.reason}"))
        notes.append((row.end_s, at, f"{row.alarm})"))
    notes.sort()
    texts = [text.encode("ascii", "replace").decode()[:LONGEST_NOTE] for *_, text in notes]
    times = [max(time_s, 1 / fs) for time_s, *_ in notes]  # a comment at 0 defines something
    _write(folder / f"{record}.alarms", fs, times, [COMMENT] * len(notes), texts)


def _write(
    path: Path,
    fs: float,
    time_s: Sequence[float],
    symbols: list[str],
    notes: list[str] | None = None,
) -> None:
    if not symbols:  # which wfdb refuses to write
        path.write_bytes(END_OF_FILE)
        return
    samples = np.round(np.asarray(time_s) * fs).astype(np.int64)
    wfdb.wrann(
        path.stem, path.suffix[1:], samples, symbols, aux_note=notes, fs=fs, write_dir=path.parent
    )
