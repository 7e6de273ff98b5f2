"""Beats and alarms as WFDB annotation files."""

import re
from collections.abc import Iterator, Sequence
from operator import itemgetter
from pathlib import Path

import numpy as np
import pandas as pd
import wfdb

from ..verif.replay.results import Results

COMMENT, RHYTHM, VF_START, VF_END = '"', "+", "[", "]"
# Of two alarms that stand together, the earlier here names the rhythm.
RHYTHMS = {"vfib": "(VF", "asystole": "(ASYS", "vtach": "(VT", "afib": "(AFIB", "bigeminy": "(B"}
OTHER_RHYTHM = "(N"
LONGEST_NOTE = 255
END_OF_FILE = b"\0\0"

Note = tuple[float, str, str]  # its time, symbol and text


def write_annotations(results: Results, fs: float, folder: Path) -> None:
    """RECORD.beatsa, RECORD.beatsb and RECORD.alarms, counted in samples at `fs`."""
    record = re.sub(r"[^-\w]", "_", results.summary["record"], flags=re.ASCII)[:100] or "record"
    for channel in "ab":
        beats = results.beats.loc[results.beats.channel == channel, ["time_s", "kind"]]
        _write(folder / f"{record}.beats{channel}", fs, beats.time_s, beats.kind.tolist())
    notes = sorted([*_comments(results.alarms), *_episodes(results.alarms)], key=itemgetter(0))
    texts = [text.encode("ascii", "replace").decode()[:LONGEST_NOTE] for *_, text in notes]
    # At sample 0 a comment defines something, and epicmp sees no episode.
    times = [max(time_s, 1 / fs) for time_s, *_ in notes]
    _write(folder / f"{record}.alarms", fs, times, [symbol for _, symbol, _ in notes], texts)


def _comments(alarms: pd.DataFrame) -> Iterator[Note]:
    for row in alarms.itertuples():
        yield row.start_s, COMMENT, f"({row.alarm} {row.verdict}: {row.reason}"
        yield row.end_s, COMMENT, f"{row.alarm})"


def _episodes(alarms: pd.DataFrame) -> Iterator[Note]:
    """Each change of rhythm that the kept alarms show. Fibrillation is also in brackets."""
    kept = alarms[(alarms.verdict == "kept") & alarms.alarm.isin(RHYTHMS)]
    names, starts, ends = (kept[column].to_numpy() for column in ("alarm", "start_s", "end_s"))
    before = OTHER_RHYTHM
    for time_s in sorted({*starts, *ends}):
        standing = set(names[(starts <= time_s) & (time_s < ends)])
        rhythm = next((RHYTHMS[name] for name in RHYTHMS if name in standing), OTHER_RHYTHM)
        if rhythm != before:
            if before == RHYTHMS["vfib"]:
                yield time_s, VF_END, ""
            yield time_s, RHYTHM, rhythm
            if rhythm == RHYTHMS["vfib"]:
                yield time_s, VF_START, ""
        before = rhythm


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
