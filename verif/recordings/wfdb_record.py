"""WFDB records, of one segment or many. Their samples stay on disk until they are wanted."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import wfdb

from ...golden.spec.errors import VitalvoteError
from ...golden.spec.formats import Floats
from . import series
from .recording import Recording, Signal, check_length, distinct_names, tidy_name
from .series import buffered
from .units import plain


@dataclass(frozen=True)
class _Segment:
    base: Path
    start: int  # in the record's frames, and so is `length`
    length: int
    header: Any
    names: list[str]
    whole: Any = None  # the samples, if they were all read at once

    def read(self, channel: int, first: int, end: int) -> Floats:
        if self.whole:
            per_frame = self.header.samps_per_frame[channel] or 1
            return self.whole.e_p_signal[channel][first * per_frame : end * per_frame]
        with _reading(self.base):
            record = wfdb.rdrecord(
                str(self.base.absolute()), first, end, [channel], smooth_frames=False
            )
            if len(record.e_p_signal[0]) != (end - first) * record.samps_per_frame[0]:
                raise ValueError("samples are missing")
        return record.e_p_signal[0]


def read_wfdb(base: Path) -> Recording:
    """Each signal keeps its own rate. It is missing in gaps, and in segments that lack it."""
    with _reading(base):
        header = wfdb.rdheader(str(base.absolute()))
        if not 0 < header.fs < np.inf:
            raise ValueError("it has no sampling rate")
    check_length(base, (header.sig_len or 0) / header.fs)
    parts = [(base.name, header.sig_len)]
    if isinstance(header, wfdb.MultiRecord):
        parts = list(zip(header.seg_name, header.seg_len, strict=True))
    segments, length = [], 0
    for name, frames in parts if header.n_sig else ():
        if name != "~" and frames != 0:
            segments.append(_segment(base.with_name(name), length, frames, len(parts) == 1))
        length += segments[-1].length if frames is None else frames
    if not segments or not length:
        raise VitalvoteError(f"{base} holds no samples")
    check_length(base, length / header.fs)
    names = dict.fromkeys(name for segment in segments for name in segment.names)
    return Recording(base.name, tuple(_signal(n, segments, length, header.fs) for n in names))


@contextmanager
def _reading(base: Path) -> Iterator[None]:
    try:
        yield
    except FileNotFoundError as error:
        raise VitalvoteError(f"{base}: its file {error.filename} does not exist") from error
    except Exception as error:  # wfdb reports a damaged record by whatever fails first
        cause = " ".join(str(error).split()) or type(error).__name__
        raise VitalvoteError(
            f"{base}: the header is damaged, or a data file is truncated: shorter than the header "
            f"says ({cause})"
        ) from error


def _segment(base: Path, start: int, length: int | None, alone: bool) -> _Segment:
    with _reading(base):
        header, whole = wfdb.rdheader(str(base.absolute())), None
        # Format 8 holds differences, so it cannot be read from the middle.
        if header.sig_len is None or "8" in header.fmt or (alone and _is_short(header)):
            whole = wfdb.rdrecord(str(base.absolute()), smooth_frames=False)
        names = [tidy_name(name or f"signal {i}") for i, name in enumerate(header.sig_name, 1)]
    length = length or (whole or header).sig_len
    segment = _Segment(base, start, length, header, distinct_names(names), whole)
    for file in dict.fromkeys(header.file_name) if length else ():
        segment.read(header.file_name.index(file), length - 1, length)  # fails if it is truncated
    return segment


def _is_short(header: Any) -> bool:
    return header.sig_len * sum(count or 1 for count in header.samps_per_frame) <= 4 * series.SHORT


def _signal(name: str, segments: list[_Segment], length: int, fs: float) -> Signal:
    own = [(segment, segment.names.index(name)) for segment in segments if name in segment.names]
    forms = [(s.header.samps_per_frame[at] or 1, plain(s.header.units[at] or "")) for s, at in own]
    (segment, at), per_frame = own[0], forms[0][0]
    read = partial(_read, own, per_frame) if len(set(forms)) == 1 else partial(_mixed, own)
    signal = Signal(name, buffered(length * per_frame, read), fs * per_frame)
    fields = _fields(Path(f"{segment.base}.hea").read_text("latin-1"))[1 + at]
    gain = fields[2].split("/")[0].split("(")[0] if len(fields) > 2 else "0"
    return replace(
        signal,
        unit=segment.header.units[at] or "",
        gain=segment.header.adc_gain[at],
        uncalibrated=not gain.strip("0."),
    )


def _read(own: list[tuple[_Segment, int]], per_frame: int, first: int, end: int) -> Floats:
    low, high = first // per_frame, -(-end // per_frame)
    values = np.full((high - low) * per_frame, np.nan)
    for segment, channel in own:
        a, b = max(low, segment.start), min(high, segment.start + segment.length)
        if a < b:
            part = segment.read(channel, a - segment.start, b - segment.start)
            values[(a - low) * per_frame : (b - low) * per_frame] = part
    return values[first - low * per_frame : end - low * per_frame]


def _mixed(own: list[tuple[_Segment, int]], first: int, end: int) -> Floats:
    name = own[0][0].names[own[0][1]]
    raise VitalvoteError(
        f"{name} changes its unit or its rate between segments; replay a segment alone, "
        f"or give --ignore {name}"
    )


def _fields(header: str) -> list[list[str]]:
    """The record's line, and then one for each signal or segment."""
    return [line.split() for line in header.splitlines() if line.strip()[:1] not in ("", "#")]


def files_named(header: str) -> list[str]:
    """The data files in the text of a header, or the headers of its segments."""
    lines = _fields(header)
    ending = ".hea" if lines and "/" in lines[0][0] else ""
    return list(dict.fromkeys(line[0] + ending for line in lines[1:] if line[0] != "~"))
