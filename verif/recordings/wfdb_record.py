"""WFDB records, of one segment or many. Their samples stay on disk until they are wanted."""

import errno
from bisect import bisect_left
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
from ..scratch import scratch_folder
from . import series
from .recording import Kind, Recording, Signal, check_length, distinct_names, notice
from .series import buffered
from .units import plain
from .wfdb_header import USUAL_GAIN, Channel, Header, read_header


@dataclass(frozen=True)
class _Segment:
    base: Path
    header: Header
    start: int  # in the record's frames, and so is `length`
    length: int
    whole: Any = None  # the samples, if they were all read at once

    @property
    def names(self) -> list[str]:
        channels = enumerate(self.header.channels, 1)
        return distinct_names([channel.name or f"signal {at}" for at, channel in channels])

    def read(self, channel: int, first: int, end: int) -> Floats:
        if self.whole:
            per_frame = self.header.channels[channel].per_frame
            return self.whole[channel][first * per_frame : end * per_frame]
        with _reading(self.base):
            return _decode(self.base, self.header, first, end, [channel]).dac(expanded=True)[0]


def read_wfdb(base: Path, salvage: bool = False, *, strict: bool = False) -> Recording:
    """Each signal keeps its own rate. It is missing in gaps, and in segments that lack it.

    Published headers have wrong checksums too, so one is only a notice, unless `strict`.
    """
    with _reading(base):
        header = read_header(Path(f"{base}.hea"))
    check_length(base, (header.length or 0) / header.fs)
    segments, length = [], 0
    if header.channels:
        segments.append(_segment(base, 0, header.length, True, salvage, strict))
        length = segments[0].length
    for name, frames in header.segments:
        if name != "~" and frames:
            segments.append(_segment(base.parent / name, length, frames, False, salvage, strict))
        length += frames
    if not segments or not length:
        raise VitalvoteError(f"{base} holds no samples")
    check_length(base, length / header.fs)
    names = dict.fromkeys(name for segment in segments for name in segment.names)
    signals = tuple(_signal(name, segments, length, header.fs) for name in names)
    return Recording(base.name, signals, header.start)


@contextmanager
def _reading(base: Path, remedy: str = "") -> Iterator[None]:
    try:
        yield
    except FileNotFoundError as error:
        raise VitalvoteError(f"{base}: its file {error.filename} does not exist") from error
    except Exception as error:  # wfdb reports a damaged record by whatever fails first
        cause = " ".join(str(error).split()) or type(error).__name__
        raise VitalvoteError(
            f"{base}: the header is damaged, or a data file is truncated: shorter than the header "
            f"says ({cause}){remedy}"
        ) from error


def _decode(base: Path, header: Header, first: int, end: int | None, wanted: list[int]) -> Any:
    """The counts of some frames. wfdb gets a header in its own form, beside links to the data."""
    links = {file: f"data{at}.dat" for at, file in enumerate(header.files)}
    lines = [f"record {len(header.channels)} 1 {max(end, header.length or 0) if end else ''}"]
    for x in header.channels:
        scale = f"{x.gain or USUAL_GAIN!r}({x.baseline})"
        lines.append(f"{links.get(x.file, '~')} {x.storage} {scale} 0 0 {x.initial}")
    with scratch_folder() as folder:
        (folder / "record.hea").write_text("\n".join(lines) + "\n")
        for file, link in links.items():
            if not (base.parent / file).is_file():
                raise FileNotFoundError(errno.ENOENT, "", str(base.parent / file))
            (folder / link).symlink_to((base.parent / file).absolute())
        record = wfdb.rdrecord(
            f"{folder}/record", first, end, wanted, physical=False, smooth_frames=False
        )
    for counts, per_frame in zip(record.e_d_signal, record.samps_per_frame, strict=True):
        if end and len(counts) != (end - first) * per_frame:
            raise ValueError("samples are missing")
    return record


def _segment(
    base: Path, start: int, length: int | None, alone: bool, salvage: bool, strict: bool
) -> _Segment:
    with _reading(base):
        header = read_header(Path(f"{base}.hea"))
    every, whole = list(range(len(header.channels))), None
    if salvage and length and (held := _whole_frames(base, header, length)) < length:
        read_s, lost_s = held / header.fs, (length - held) / header.fs
        notice(f"{base} is truncated; read: {read_s:g} s, lost: {lost_s:g} s")
        length, header = held, replace(header, length=held)
        header = replace(header, channels=tuple(replace(x, checksum=0) for x in header.channels))
    if length == 0:
        return _Segment(base, header, start, 0)
    with _reading(base, "; --salvage reads what is whole" * (not salvage and not strict)):
        # Format 8 holds differences, so it cannot be read from the middle.
        differences = any(x.storage.split("x")[0].split("+")[0] == "8" for x in header.channels)
        samples = (length or 0) * sum(channel.per_frame for channel in header.channels)
        if length is None or differences or (alone and samples <= 4 * series.SHORT):
            record = _decode(base, header, 0, length, every)
            length, whole = record.sig_len, record.dac(expanded=True)
            sums = [counts.sum() for counts in record.e_d_signal]
        else:
            _decode(base, header, length - 1, length, every)  # fails if it is truncated
            sums = _sums(base, header, length)
    segment = _Segment(base, header, start, length or 0, whole)
    for name, channel, total in zip(segment.names, header.channels, sums, strict=True):
        comparable = channel.checksum and length == header.length and ":" not in channel.storage
        if comparable and (int(total) - channel.checksum) % 2**16:
            cause = f"{base}: the samples of {name} do not match the checksum in its header"
            if strict:
                raise VitalvoteError(cause)
            notice(f"{cause}, so {channel.file} may be damaged; it is read as it is")
    return segment


def _sums(base: Path, header: Header, length: int) -> list[int]:
    totals, every = np.zeros(len(header.channels), np.int64), list(range(len(header.channels)))
    for first in range(0, length, series.BLOCK) if any(x.checksum for x in header.channels) else ():
        record = _decode(base, header, first, min(first + series.BLOCK, length), every)
        totals += [counts.sum() for counts in record.e_d_signal]
    return totals.tolist()


def _whole_frames(base: Path, header: Header, length: int) -> int:
    """How many can be read, in any storage format."""

    def is_lost(frame: int) -> bool:
        try:
            with _reading(base):
                _decode(base, header, frame, frame + 1, list(range(len(header.channels))))
        except VitalvoteError:
            return True
        return False

    return bisect_left(range(length), True, key=is_lost) if is_lost(length - 1) else length


def _signal(name: str, segments: list[_Segment], length: int, fs: float) -> Signal:
    own = [(segment, segment.names.index(name)) for segment in segments if name in segment.names]
    channels: list[Channel] = [segment.header.channels[at] for segment, at in own]
    first, forms = channels[0], {(x.per_frame, plain(x.unit or "mV")) for x in channels}
    read = partial(_read, own, first.per_frame) if len(forms) == 1 else partial(_mixed, name)
    signal = Signal(name, buffered(length * first.per_frame, read), fs * first.per_frame)
    electric = signal.named_kind in (Kind.ECG, None)  # WFDB's usual unit is mV
    return replace(
        signal,
        unit=first.unit or "mV" * electric,
        gain=first.gain or USUAL_GAIN,
        uncalibrated=not first.gain,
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


def _mixed(name: str, first: int, end: int) -> Floats:
    raise VitalvoteError(
        f"{name} changes its unit or its rate between segments; replay a segment alone, "
        f"or give --ignore {name}"
    )


def files_named(header: Path) -> list[str]:
    """The data files of a header, or the headers of its segments. A damaged one names none."""
    try:
        return read_header(header).files
    except (OSError, ValueError):
        return []
